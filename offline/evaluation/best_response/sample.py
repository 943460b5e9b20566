"""A stratified sample of the suit-distinct flops, and the variance of a mean over it."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from bot.blueprint.cards import FLOPS
from bot.jit import Array
from bot.poker.isomorphism import canonical_boards, cards_of, symmetries


@cache
def all_flops() -> tuple[Array, Array]:
    """The cards of each suit-distinct flop, and its probability. Neighbours are alike."""
    flops = np.array([cards_of(bits) for bits in canonical_boards(3)])
    counts = np.array([24 // len(symmetries(flop)) for flop in flops.tolist()])
    suits = [len(set(flop)) for flop in (flops % 4).tolist()]
    ranks, is_paired = flops // 4, (np.diff(flops // 4) == 0).any(axis=1)
    order = np.lexsort((*ranks.T, is_paired, suits, counts))
    return flops[order], counts[order] / counts.sum()


@dataclass(frozen=True, slots=True, eq=False)
class Sample:
    seed: int
    chosen: Array
    """Rows of `all_flops`."""
    weights: Array
    """The probability that each stands for."""
    errors: Array
    """Times the flops' deviations, this gives independent terms whose squares sum to the variance."""


def draw_flops(count: int, seed: int) -> Sample:
    """Two flops from each of `count // 2` strata, and a third from the last if `count` is odd."""
    _, shares = all_flops()
    # Strata are about equally likely, but none can expect a flop more than once.
    expected = shares * count
    while expected.max() > 1 + 1e-9:
        is_sure = expected >= 1
        expected = np.where(is_sure, 1, expected * (count - is_sure.sum()) / expected[~is_sure].sum())
    bounds = [0, *expected.cumsum().searchsorted(np.arange(2, count - 1, 2) + 1e-6, "right").tolist(), FLOPS]
    rng, chosen = np.random.default_rng(seed % 2**64), np.empty(count, np.int64)
    weights, errors = np.empty(count), []
    for stratum, (first, end) in enumerate(pairwise(bounds)):
        places = slice(2 * stratum, count if end == FLOPS else 2 * stratum + 2)
        drawn = places.stop - places.start
        chosen[places] = first + rng.choice(end - first, drawn, replace=False)
        weights[places] = shares[chosen[places]] * (end - first) / drawn
        contrasts = np.array([[1, -1]] if drawn == 2 else [[1, -1, 0], [1, 1, -2]], float)
        scale = drawn / (drawn - 1) * (1 - drawn / (end - first)) / (contrasts**2).sum(axis=1, keepdims=True)
        errors.append(np.zeros((drawn - 1, count)))
        errors[-1][:, places] = contrasts * np.sqrt(scale) * weights[places]
    return Sample(seed, chosen, weights / weights.sum(), np.concatenate(errors) / weights.sum())
