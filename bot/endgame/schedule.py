"""The CFR+ family, as the constants that each iteration and each action apply.

`cfr+` is Tammelin's algorithm. `dcfr` discounts its regrets and its average (Brown and Sandholm 2019), plays
actions in proportion to the squares of their regrets, and takes the careful step of regrets.py. The constants
were chosen by trial. docs/solver.md has the reasons.
"""

from functools import cache
from typing import Literal

import numpy as np

from bot.jit import Array
from bot.poker.game import RIVER
from bot.poker.tree import CUT_OFF, Tree

Algorithm = Literal["dcfr", "cfr+"]

POWER: dict[Algorithm, int] = {"dcfr": 2, "cfr+": 1}
"""Actions are played in proportion to this power of their regrets."""

HALF_PRECISION_ITERATIONS = 2000
"""Beyond this, an iteration's share of the average is lost to 16-bit rounding, and the result gets worse."""

AGE, GROWTH, SQUARED = range(3)
"""A step's columns: what `forgetting` is set against, how many times more the iteration weighs in the
average than the one before, and 1 if regrets are squared."""

TEMPER = np.dtype([("forgetting", np.float32), ("caution", np.float32), ("foresight", np.float32)])
"""Old regrets keep age / (age + forgetting) of their size. For the other two, see `learn` in regrets.py."""

_LAST_STREET = (3.2, 1.5, 0.55)
# With betting to come, steps as bold as the last street's make whole ranges swing in and out of all-ins.
_EARLIER_STREET = (1.65, 1.5, 0.65)
# A model's values lag behind the ranges, and so swing sooner still.
_BEFORE_A_MODEL = (0.9, 1.5, 0.65)
_PACE_POWER = 0.36


def steps(algorithm: Algorithm, done: int, count: int) -> Array:
    """A row for each of the next `count` iterations."""
    return _table(algorithm, max(10, (done + count).bit_length()))[done : done + count]


@cache
def _table(algorithm: Algorithm, bits: int) -> Array:
    past = np.maximum(np.arange(2.0**bits), 1)
    growth = ((past + 1) / past) ** (3 if algorithm == "dcfr" else 1)
    return np.column_stack([past**1.5, growth, np.full_like(past, POWER[algorithm] - 1)])


def tempers(algorithm: Algorithm, tree: Tree) -> Array:
    """One for each street."""
    if algorithm == "cfr+":
        return np.zeros(RIVER + 1, TEMPER)
    if (tree.kind == CUT_OFF).any():
        return np.array([_BEFORE_A_MODEL] * (RIVER + 1), TEMPER)
    last = tree.street[tree.child_count > 1].max(initial=0)
    return np.array([_EARLIER_STREET] * last + [_LAST_STREET] * (RIVER + 1 - last), TEMPER)


def paces(tree: Tree, stakes: Array) -> Array:
    """For each node, how fast `dcfr` lets the regret of the action that leads there move.

    A little more of a large bet changes the opponent's values as much as a lot more of a small one. So the
    more an action puts at stake, the slower it goes. The first action is the cheapest, and has pace 1.
    """
    parent = np.maximum(tree.parent, 0)
    at_stake = np.maximum(stakes, stakes[0].sum() / 1000)
    mover = tree.seat[parent]
    cheapest, own = at_stake[tree.first_child[parent], mover], at_stake[np.arange(tree.size), mover]
    return np.asarray(np.minimum(cheapest / own, 1) ** _PACE_POWER, np.float32)
