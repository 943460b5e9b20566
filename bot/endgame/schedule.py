"""The CFR+ family, as the discounts that each iteration applies.

`cfr+` is Tammelin's algorithm. `dcfr` discounts its regrets and its average (Brown and Sandholm 2019), and
plays actions in proportion to the squares of their regrets, which takes a quarter fewer iterations.
"""

from functools import cache
from typing import Literal

import numpy as np

from bot.jit import Array

Algorithm = Literal["dcfr", "cfr+"]

POWER: dict[Algorithm, int] = {"dcfr": 2, "cfr+": 1}
"""Actions are played in proportion to this power of their regrets."""

KEEP, GROWTH, SQUARED = range(3)
"""A step's columns: the share of old regrets that is kept, how many times more the iteration weighs in the
average than the one before, and 1 if regrets are squared."""


def steps(algorithm: Algorithm, done: int, count: int) -> Array:
    """A row for each of the next `count` iterations."""
    return _table(algorithm, max(10, (done + count).bit_length()))[done : done + count]


@cache
def _table(algorithm: Algorithm, bits: int) -> Array:
    past = np.maximum(np.arange(2.0**bits), 1)
    growth, squared = (past + 1) / past, np.full_like(past, POWER[algorithm] - 1)
    if algorithm == "cfr+":
        return np.column_stack([np.ones_like(past), growth, squared])
    return np.column_stack([past**1.5 / (past**1.5 + 2), growth**4, squared])
