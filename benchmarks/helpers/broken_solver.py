"""`python -m bot` with a solver that breaks once it is warmed up. The first argument: exception or nan."""

import sys

import numpy as np

from bot.agent.bot import Bot
from bot.cli.common import run
from bot.endgame.solver import Solver


def break_after_warm_up(fault: str) -> None:
    warm_up, iterate = Bot.warm_up, Solver.iterate

    def fail(*_: object) -> None:
        raise RuntimeError("broken on purpose")

    def poison(solver: Solver, *arguments: object) -> None:
        iterate(solver, *arguments)
        for numbers in (solver._state.regrets, solver._state.sums):
            numbers.view(f"f{numbers.itemsize}").fill(np.nan)

    def warm_up_and_break(bot: Bot) -> None:
        warm_up(bot)
        Solver.iterate = {"exception": fail, "nan": poison}[fault]

    Bot.warm_up = warm_up_and_break


if __name__ == "__main__":
    break_after_warm_up(sys.argv.pop(1))
    run("bot.cli")
