"""Three-way rivers and turns with narrow ranges, by exact best response with card removal.

python -m benchmarks.seats.postflop --rivers 20 --turns 6

A figure is the most that one seat gains by deviating within the solve's bets, in percent of the pot. After a
turn, each river is solved afresh from the ranges that reach it, with one bet size and a raise, and the best
response deviates there too.
"""

import random
import time
from statistics import mean

import numpy as np
import typer

from benchmarks.helpers.report import report
from benchmarks.helpers.three_way import Deals, Reach, Values, add, gains, walk
from bot.formats.ranges import parse_range
from bot.jit import Array
from bot.multiway.classes import find_classes
from bot.multiway.menus import Menu, street_tree
from bot.multiway.node import Node
from bot.multiway.postflop import solve_postflop, warm_up
from bot.multiway.solver import Leaves, Solver
from bot.poker.betting import CALL, Betting, raise_to
from bot.poker.cards import PREFLOP_CLASS, live_hands
from bot.poker.game import BOARD_SIZES, RIVER, TURN, Game

PLAYABLE = np.unique(
    PREFLOP_CLASS[parse_range("55+,A9s+,A5s,KTs+,QTs+,JTs,T9s,98s,87s,76s,AJo+,KQo") > 0]
).tolist()
RIVER_MENU = Menu((0.75,), 2, 2)
# As at the table, a range keeps a floor under every hand that it began with.
FLOOR = 0.02
# Where no two seats come together more often than this, the river is checked down.
UNREACHED = 1e-5


def main(rivers: int = 20, turns: int = 6, iterations: int = 300, seed: int = 1) -> None:
    """300 iterations are what the default second allows, and 130 what 200 ms do."""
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
    report(figures, river=means.get("river", 0) <= 1, turn=means.get("turn", 0) <= 2.5)


def narrow_spot(street: int, rng: random.Random) -> tuple[Betting, tuple[int, ...], Array]:
    """Each seat has seven kinds of hand, and from one to six pots behind."""
    root = Betting.start(Game.table([600 + rng.randrange(1800, 10_800) for _ in range(3)])).after(
        raise_to(600)
    )
    while root.street < street:
        root = root.after(CALL)
    board = tuple(rng.sample(range(52), BOARD_SIZES[street]))
    ranges = np.array([np.isin(PREFLOP_CLASS, rng.sample(PLAYABLE, 7)) & live_hands(board) for _ in range(3)])
    return root, board, ranges / ranges.sum(axis=1, keepdims=True)


def exact_gains(node: Node, board: tuple[int, ...], ranges: Array) -> list[float]:
    hands = [np.flatnonzero(each) for each in ranges]
    reach = [weights[each] for weights, each in zip(ranges, hands, strict=True)]
    if len(board) == 5:
        deals = Deals(hands, board)
        return gains(walk(node, hands, reach, deals.settle), reach, deals.count(reach))
    rivers = [River(hands, (*board, card), ranges) for card in range(52) if card not in board]
    values = walk(node, hands, reach, lambda betting, now: add([each.play(betting, now) for each in rivers]))
    return gains(values, reach, sum(each.deals.count(reach) for each in rivers))


class River:
    def __init__(self, hands: list[Array], board: tuple[int, ...], ranges: Array) -> None:
        self.deals, self.classes = Deals(hands, board), find_classes(board, ranges * live_hands(board), 64, 1)

    def play(self, betting: Betting, reach: Reach) -> Values:
        chances = sorted(each.sum() for each in reach)
        if betting.is_over or chances[1] * chances[2] < UNREACHED:
            return self.deals.settle(betting, reach)
        classes, hands, ranges = self.classes, self.deals.hands, np.zeros((3, len(self.classes.meets)))
        for seat in betting.in_hand:
            weights = (reach[seat] + FLOOR * reach[seat].mean() + 1e-15) * self.deals.live[seat]
            ranges[seat] = np.bincount(classes.of_hands[hands[seat]], weights, len(classes.meets))
        tree = street_tree(betting, (), RIVER_MENU, RIVER_MENU)
        solver = Solver(
            tree, Leaves(classes.meets, [classes.shares], bunching=len(betting.in_hand) > 2), ranges
        )
        solver.iterate(100)
        return walk(Node(solver.solution(), classes.of_hands), hands, reach, self.deals.settle)


if __name__ == "__main__":
    typer.run(main)
