"""Three-way rivers and turns with narrow ranges, by exact best response with card removal.

python -m benchmarks.seats.postflop --rivers 20 --turns 6 --flops 10

A figure is the most that one seat gains by deviating within the solve's bets, in percent of the pot. After a
turn, each river is solved afresh from the ranges that reach it, with one bet size and a raise, and the best
response deviates there too.

No flop can be judged so. Its figure is the exploitability with two seats, where the value model judges.
"""

import random
import time
from dataclasses import replace
from statistics import mean

import typer

from benchmarks.helpers.report import report
from benchmarks.helpers.three_way import exact_gains, narrow_spot
from benchmarks.strength.flop.situations import SETS, Situation
from bot.blueprint.library import SHIPPED
from bot.endgame.endgame import Endgame, Horizon
from bot.endgame.solver import Solver as HeadsUp
from bot.endgame.values.model import load_model
from bot.multiway.postflop import solve_postflop, warm_up
from bot.poker.game import FLOP, RIVER, TURN
from bot.poker.tree import build_tree


def main(rivers: int = 20, turns: int = 6, flops: int = 10, iterations: int = 170, seed: int = 1) -> None:
    """170 iterations are what the default second allows, and 70 what 200 ms do."""
    warm_up()
    figures: dict[str, object] = {}
    means = {}
    for name, street, count in (("river", RIVER, rivers), ("turn", TURN, turns)):
        losses, seconds = [], []
        for index in range(count):
            root, board, ranges = narrow_spot(street, random.Random(f"{seed} {name} {index}"))
            began = time.process_time()
            node = solve_postflop(root, board, list(ranges), iterations=iterations)
            seconds.append(time.process_time() - began)
            losses.append(round(100 * max(exact_gains(node, board, ranges)) / root.pot, 2))
        if count:
            means[name] = mean(losses)
            figures[name] = {
                "mean_pct": round(means[name], 2),
                "each_pct": losses,
                "mean_ms": round(1000 * mean(seconds)),
            }
    if flops:
        losses = [round(flop_loss(each, iterations), 2) for each in SETS["judged"][:flops]]
        figures["flop"] = {"mean_pct": round(mean(losses), 2), "each_pct": losses}
    report(figures, river=means.get("river", 0) <= 1, turn=means.get("turn", 0) <= 2.5)


def flop_loss(situation: Situation, iterations: int) -> float:
    root, network, values = situation.root, load_model(SHIPPED / "nolimit-values").flop, []
    solved = solve_postflop(root, situation.board, situation.ranges, iterations=iterations)
    street = solved.solution.tree
    nodes = {state.streets[FLOP]: node for node, state in enumerate(street.states)}
    tree = build_tree(root, lambda betting: street.actions(nodes[betting.streets[FLOP]]), last_street=FLOP)
    for seat in (0, 1):
        judge = HeadsUp(
            Endgame(tree, situation.board, situation.ranges, root.pot, horizon=Horizon(network, root.game))
        )
        for line, node in nodes.items():
            if street.nodes.actor[node] == seat and (twin := tree.follow(line)) is not None:
                judge.lock(twin, replace(solved, index=node).policy().astype(float))
        judge.iterate(40)
        values.append(judge.evaluate()[0])
    return 50 * (values[1] - values[0]) / root.pot


if __name__ == "__main__":
    typer.run(main)
