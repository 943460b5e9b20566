"""What a flop shove that can never win a showdown takes from a bot that has no time for a live solve.

python -m benchmarks.strength.shoves
"""

import random
import statistics
from dataclasses import replace

import typer

from benchmarks.helpers.report import report
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.poker.betting import CALL, FOLD, raise_to
from bot.poker.game import BIG_BLIND, Game
from offline.evaluation.streets.ranges import Table
from offline.evaluation.streets.subjects import BotSubject

MOST_GAIN_PCT = 6
_OPEN = 250


def gains_pct(bot: Bot, stack: int, flops: int, seed: int) -> list[float]:
    """Of the pot, on each flop, after the bot has called an open and checked. `stack` is in big blinds."""
    game, rng = Game(stacks=(100 * stack,) * 2), random.Random(seed)
    called = Table.start([BotSubject(bot)] * 2, game)[BIG_BLIND].after(raise_to(_OPEN)).moves()[CALL]
    risk, gains = (game.effective_stack - _OPEN) / called.betting.pot, []
    for _ in range(flops):
        checked = replace(called, cards=tuple(rng.sample(range(52), 5))).moves()[CALL]
        answers = checked.after(raise_to(game.effective_stack)).moves()
        folds = answers[FOLD].reach.sum() / checked.reach.sum()
        gains.append(100 * (folds - (1 - folds) * risk))
    return gains


def main(flops: int = 100, seed: int = 1) -> None:
    bot = Bot(BotSettings(endgame=False, seed=1))
    gains = {stack: gains_pct(bot, stack, flops, seed) for stack in (100, 200, 400)}
    figures = {
        f"{stack} big blinds": {
            "mean_pct": round(statistics.mean(each), 1),
            "ci95": round(1.96 * statistics.stdev(each) / flops**0.5, 1),
            "most_pct": round(max(each), 1),
        }
        for stack, each in gains.items()
    }
    report(figures, small_gain=all(statistics.mean(each) <= MOST_GAIN_PCT for each in gains.values()))


if __name__ == "__main__":
    typer.run(main)
