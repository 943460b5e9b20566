"""Fitting the value of seeing a flop: Gilpin's stage abstraction (thesis, 7.2), with payoffs from solves.

A solve tells what each class wins against one range. Least squares finds the tables of class against class
that explain those best. One flop is mostly luck, so a table is a sum of a few dozen smooth patterns.
"""

import numpy as np

from bot.endgame.values.preflop import MEETS, FlopValues, blend
from bot.jit import Array
from bot.poker.cards import CLASSES, PREFLOP_CLASS
from offline.values.flop_starts import FlopStart

_DEPTHS = np.array([1.5, 4, 10, 30, 110])
_SIZES = np.bincount(PREFLOP_CLASS)
# Against a weight of about 1 for each solve: the pull towards no excess, and towards the next depth's.
_RIDGE, _SMOOTHING = 0.02, 1.0


def fit_flop_values(starts: list[FlopStart], equity: Array) -> FlopValues:
    patterns = _patterns(equity)
    count, depths = len(patterns), len(_DEPTHS)
    steps = np.diff(np.eye(depths), axis=0)
    left = np.kron(_RIDGE * np.eye(depths) + _SMOOTHING * steps.T @ steps, np.eye(count))
    right, weighted = np.zeros(depths * count), (patterns * MEETS).astype(np.float32)
    for start in starts:
        rows, weights, parts = _against_ranges(weighted, start), _weights(start), blend(_DEPTHS, start.depth)
        left += np.kron(np.outer(parts, parts), (rows * weights) @ rows.T)
        right += np.kron(parts, (rows * weights) @ start.excess.ravel())
    amounts = np.linalg.solve(left, right).reshape(depths, count)
    return FlopValues(_DEPTHS.astype(np.float32), np.tensordot(amounts, patterns, 1).astype(np.float32))


def _against_ranges(tables: Array, start: FlopStart) -> Array:
    """By table: what each class of both sides wins against the other's range."""
    first, second = (start.ranges * _SIZES).astype(np.float32)
    return np.hstack([tables @ second / (MEETS @ second), -(first @ tables) / (first @ MEETS)])


def _weights(start: FlopStart) -> Array:
    """A range's own hands count most, and deep stacks are noisier."""
    held = 0.15 + start.ranges / start.ranges.max(axis=1, keepdims=True)
    weights = held * _SIZES / (held * _SIZES).sum(axis=1, keepdims=True) * start.chances
    return np.asarray(weights.ravel() * 4 / (0.5 + np.log1p(start.depth)) ** 2)


def _patterns(equity: Array) -> Array:
    """Each trait of either hand, alone and times the other's strength, and some powers of the edge."""
    strength = equity @ _SIZES / _SIZES.sum()
    traits, edge, ones = _traits(strength), 2 * equity - 1, np.ones(CLASSES)
    scaled = (strength - 0.55) / 0.08
    own = [np.outer(trait, other) for trait in traits for other in (ones, scaled / 3)]
    powers = [edge, edge * np.abs(edge), edge**2, np.outer(ones, ones)]
    return np.array([*own, *(pattern.T for pattern in own), *powers])


def _traits(strength: Array) -> Array:
    row, column = np.divmod(np.arange(CLASSES), 13)
    high, low = 12 - np.minimum(row, column), 12 - np.maximum(row, column)
    is_pair, is_suited = row == column, row < column
    # The straights that take both cards. An ace also plays low.
    straights = ~is_pair * sum(
        np.isin(high, window % 13) & np.isin(low, window % 13)
        for window in np.arange(-1, 9)[:, None] + range(5)
    )
    traits = np.array(
        [
            *(is_pair * (high / 12) ** power for power in (0, 1, 3, 12)),
            *(is_suited * (high / 12) ** power for power in (0, 6)),
            straights,
            straights * low,
            *(~is_pair * (rank / 12) ** power for rank in (high, low) for power in (1, 4)),
            ~is_pair * (high == 12),
            strength,
        ]
    )
    return np.asarray((traits - traits.mean(axis=1, keepdims=True)) / traits.std(axis=1, keepdims=True))
