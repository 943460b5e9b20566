"""`python -m bot` with a solver that breaks once it is warmed up. The first argument: exception or nan."""

import math
import sys

from bot.agent.bot import Bot
from bot.cli.common import run
from bot.endgame.solver import Solver


def break_after_warm_up(fault: str) -> None:
    warm_up, strategy = Bot.warm_up, Solver.strategy

    def fail(*_: object) -> None:
        raise RuntimeError("broken on purpose")

    def warm_up_and_break(bot: Bot) -> None:
        warm_up(bot)
        if fault == "exception":
            Solver.iterate = fail
        else:
            Solver.strategy = lambda *arguments, **options: strategy(*arguments, **options) * math.nan

    Bot.warm_up = warm_up_and_break


if __name__ == "__main__":
    break_after_warm_up(sys.argv.pop(1))
    run("bot.cli")
