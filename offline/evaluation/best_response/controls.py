"""Control variates: the part of a class's value on a flop that its strength there explains.

Strength is cheap enough to know on every flop. So the mean of that part is exact, and only the rest is left
to the sample. Any fixed measure of strength is valid, and a better one narrows the interval.
"""

from functools import cache

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import CLASSES, HAND_COUNT
from bot.poker.evaluator import rank_hands
from offline.evaluation.best_response.preflop import IN_CLASS
from offline.evaluation.best_response.sample import Sample, all_flops

_RUN_OUT_STRIDE = 19
_RIDGE = 1e-7


def controlled_means(values: Array, reach: Array, sample: Sample) -> tuple[Array, Array]:
    """From values by [flop, line, class]: their means over all flops, and each flop's unexplained part."""
    own, (_, shares) = _class_strengths(), all_flops()
    means, residuals = np.empty(values.shape[1:]), np.empty(values.shape, np.float32)
    for line, weights in enumerate(reach):
        rivals = weights @ own[..., :3]
        expected = np.einsum("fck,fl->ckl", own, shares[:, None] * rivals, optimize=True).reshape(CLASSES, -1)
        controls = own[sample.chosen, :, :, None] * rivals[sample.chosen, None, None, :]
        controls = controls.reshape(len(values), CLASSES, -1) - expected
        found = values[:, line].astype(float)
        slopes, residuals[:, line] = _fit(controls, found, sample.weights)
        means[line] = sample.weights @ (found - controls @ slopes)
    return means, residuals


def _fit(controls: Array, values: Array, weights: Array) -> tuple[Array, Array]:
    """The slopes of one regression for all classes, and each flop's error by a fit to the other flops.

    A fit flatters the flops that it has seen. So a flop is left out of the means as well as the slopes.
    """
    controls, values = (each - np.tensordot(weights, each, 1) for each in (controls, values))
    weighted = np.swapaxes(controls, 1, 2) * weights[:, None, None]
    grams, moments = weighted @ controls, weighted @ values[..., None]
    gram, moment = grams.sum(axis=0), moments.sum(axis=0)
    gram += np.diag(_RIDGE * gram.diagonal() + 1e-30)
    apart = 1 / (1 - weights[:, None, None])
    slopes_without = np.linalg.solve(gram - apart * grams, moment - apart * moments)
    errors = apart * (values[..., None] - controls @ slopes_without)
    return np.linalg.solve(gram, moment)[:, 0], errors[..., 0]


@cache
def _class_strengths() -> Array:
    """Sums over each class's live hands, by [flop, class, measure]."""
    measures = []
    for flop in all_flops()[0]:
        rest = np.setdiff1d(np.arange(52), flop)
        boards = np.column_stack([np.tile(flop, (len(rest), 1)), rest, np.roll(rest, _RUN_OUT_STRIDE)])
        sums = _sum_powers(boards)
        live, mean, *higher = sums / sums[0].clip(1)
        measures.append(np.array([live, mean, *higher, mean**2, mean**4, mean**12]))
    return np.ascontiguousarray(np.swapaxes(np.tensordot(measures, IN_CLASS, 1), 1, 2))


@kernel
def _sum_powers(boards: Array) -> Array:
    """Powers 0, 1, 4, 2 and 16 of the share of hands that each hand beats, summed over the boards."""
    sums = np.zeros((5, HAND_COUNT))
    for board in boards:
        ranks, order = rank_hands(board)
        first = 0
        for end in range(1, len(order) + 1):
            if end == len(order) or ranks[order[end]] != ranks[order[first]]:
                share = (first + end) / (2 * len(order))
                for row, power in enumerate((1.0, share, share**4, share**2, share**16)):
                    for place in range(first, end):
                        sums[row, order[place]] += power
                first = end
    return sums
