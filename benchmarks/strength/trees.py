"""Street loss by the tree's level and the count of iterations, as the cost model's table needs it.

python -m benchmarks.strength.trees turn --levels 0,1,2 --iterations 16,32,64

A level is worth its cost from the count at which it loses less than the level before does in the same time.
Every cell has the same situations, which the blueprint reaches against itself, and none depends on the clock.
"""

import statistics
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import typer

from benchmarks.helpers.report import report
from bot.agent.bot import Bot
from bot.agent.search import bet_abstraction
from bot.agent.search.cost_model import WORTHWHILE_ITERATIONS, work
from bot.agent.settings import BotSettings
from bot.poker.game import STREET_NAMES, Game
from offline.evaluation.streets import estimate
from offline.evaluation.streets.judge import Judge
from offline.evaluation.streets.subjects import BotSubject


def main(
    street: str,
    levels: str = "0,1,2",
    iterations: str = "8,16,32,64,128",
    situations: int = 6,
    stack: int = 200,
    seed: int = 11,
) -> None:
    """`stack` is in big blinds."""
    number, game = STREET_NAMES.index(street), Game(stacks=(100 * stack,) * 2)
    counts, blueprint = _numbers(iterations), BotSubject(Bot(BotSettings(endgame=False, seed=1)))
    seats = [each.seat for each in estimate.situations(blueprint, game, situations, seed, [number])]
    judges = [Judge(seat) for seat in seats]

    def loss(subject: BotSubject) -> float:
        pairs = zip(judges, seats, strict=True)
        return round(
            statistics.mean(judge.loss(replace(seat, subject=subject)).pct for judge, seat in pairs), 2
        )

    figures = {"blueprint_pct": loss(blueprint)}
    rival, rival_work = [figures["blueprint_pct"]] * len(counts), 1
    for level in _numbers(levels):
        with patch.object(bet_abstraction, "STANDARD_LEVEL", level):
            losses = [loss(BotSubject(Bot(BotSettings(iterations=count, seed=1)))) for count in counts]
        cost = statistics.mean(work(bet_abstraction.live_tree(seat.betting, (), level)) for seat in seats)
        in_same_time = np.interp(np.log(counts) + np.log(cost / rival_work), np.log(counts), rival)
        ahead = [count for count, own, other in zip(counts, losses, in_same_time, strict=True) if own < other]
        figures[f"level {level}"] = {
            "work": round(cost),
            "loss_pct": dict(zip(counts, losses, strict=True)),
            "ahead_from": min(ahead, default=None),
            "in_the_table": WORTHWHILE_ITERATIONS[number][level],
        }
        rival, rival_work = losses, cost
    report(figures)


def _numbers(text: str) -> list[int]:
    return sorted(map(int, text.split(",")))


if __name__ == "__main__":
    typer.run(main)
