"""The CFR+ family, as the discounts that each iteration applies.

`cfr+` is Tammelin's algorithm. `dcfr` discounts its regrets and its average (Brown and Sandholm 2019), and
plays actions in proportion to the squares of their regrets. docs/solver.md has the reasons.
"""

from functools import cache
from typing import Literal

import numpy as np

from bot.jit import Array

Algorithm = Literal["dcfr", "cfr+"]

POWER: dict[Algorithm, int] = {"dcfr": 2, "cfr+": 1}
"""Actions are played in proportion to this power of their regrets."""

HALF_PRECISION_ITERATIONS = 2000
"""Beyond this, an iteration's share of the average is lost to 16-bit rounding, and the result gets worse."""

KEEP, GROWTH, SQUARED = range(3)
"""A step's columns: the share of old regrets that is kept, how many times more the iteration weighs in the
average than the one before, and 1 if regrets are squared."""


def steps(algorithm: Algorithm, is_river: bool, done: int, count: int) -> Array:
    """A row for each of the next `count` iterations."""
    return _table(algorithm, is_river, max(10, (done + count).bit_length()))[done : done + count]


@cache
def _table(algorithm: Algorithm, is_river: bool, bits: int) -> Array:
    past = np.maximum(np.arange(2.0**bits), 1)
    growth, squared = (past + 1) / past, np.full_like(past, POWER[algorithm] - 1)
    if algorithm == "cfr+":
        return np.column_stack([np.ones_like(past), growth, squared])
    # With cards to come, forgetting as fast as on the river makes whole ranges swing in and out of all-ins.
    forgetting = 1.8 if is_river else 1.3
    return np.column_stack([past**1.5 / (past**1.5 + forgetting), growth**3, squared])
