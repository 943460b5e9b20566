"""The CFR+ family, as the discounts that each iteration applies (Brown and Sandholm 2019)."""

from functools import cache
from typing import Literal

import numpy as np

from bot.jit import Array

Algorithm = Literal["dcfr", "cfr+"]


def steps(algorithm: Algorithm, done: int, count: int) -> Array:
    """A row for each of the next iterations.

    It has the share of positive and of negative regrets that is kept, and how many times more the
    iteration weighs in the average than the one before.
    """
    return _table(algorithm, max(10, (done + count).bit_length()))[done : done + count]


@cache
def _table(algorithm: Algorithm, bits: int) -> Array:
    past = np.maximum(np.arange(2.0**bits), 1)
    growth = (past + 1) / past
    if algorithm == "cfr+":
        return np.column_stack([np.ones_like(past), np.zeros_like(past), growth])
    return np.column_stack([past**1.5 / (past**1.5 + 1), np.full_like(past, 0.5), growth**3])
