"""From exact values on some flops to the best response's value over all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bot.blueprint.cards import FLOPS
from bot.errors import InputError
from bot.jit import Array
from bot.poker.winrate import t_quantile
from offline.evaluation.best_response.controls import controlled_means
from offline.evaluation.best_response.preflop import DEALS, Preflop
from offline.evaluation.best_response.sample import Sample, draw_flops

# Two hands leave fewer flops than the deck has, and each of those is likelier.
_FLOP_GIVEN_HANDS = math.comb(52, 3) / math.comb(48, 3)
_REDRAWS = 100
_FEWEST_TO_FIT = 12
"""With fewer flops, the regression adds more error than it takes out."""


@dataclass(frozen=True, slots=True)
class BestResponse:
    """What a best response wins, in milli-big-blinds a hand, as the mean of the two seats."""

    mbb: float
    ci95: float
    """Half the width of the 95% interval, `bias` included. 0 if the figure is exact."""
    flops: int
    seats: tuple[float, ...]
    """With the responder in the big blind, and in the small blind."""
    bias: float
    """What choosing the preflop actions on the sample itself is estimated to add. `mbb` is without it."""
    per_flop: tuple[float, ...]
    """The figure that each flop of the sample suggests."""
    seed: int
    opponent: str = "the agent"

    def __str__(self) -> str:
        figure = f"{self.mbb:+,.1f} mbb/hand (exact)"
        if self.ci95:
            figure = (
                f"{self.mbb:+,.1f} ± {self.ci95:,.1f} mbb/hand (95%) over {self.flops:,} of {FLOPS:,} flops"
            )
        big, small = self.seats
        return (
            f"A best response to {self.opponent} wins {figure}: "
            f"{big:+,.1f} as the big blind, and {small:+,.1f} as the small blind"
        )

    def minus(self, other: "BestResponse") -> tuple[float, float]:
        """How much more this wins than another on the same flops, and half the width of that interval."""
        if (self.flops, self.seed) != (other.flops, other.seed):
            raise InputError("a paired difference needs the same flops: use one seed and one number of flops")
        gap = self.mbb - other.mbb
        swings = np.subtract(self.per_flop, other.per_flop) - gap
        return gap, _half_width(draw_flops(self.flops, self.seed), swings) + max(self.bias, other.bias)


def estimate(preflops: Sequence[Preflop], values: Sequence[Array], sample: Sample, unit: int) -> BestResponse:
    """`values` holds each side's by [flop, line, class]. `unit` is the big blind."""
    scale, seats, biases, swings = 1000 / (unit * DEALS), [], [], []
    for preflop, found in zip(preflops, values, strict=True):
        found = found * _FLOP_GIVEN_HANDS
        if len(found) == FLOPS or not found.any():
            means, bias = np.tensordot(sample.weights, found, 1), 0.0
            residuals = found - means
        else:
            if len(found) < _FEWEST_TO_FIT:
                means = np.tensordot(sample.weights, found, 1)
                residuals = found - means
            else:
                means, residuals = controlled_means(found, preflop.flop_reach, sample)
            bias = _bias_of_maximum(preflop, means, np.tensordot(sample.errors, residuals, 1))
        seats.append(scale * (float(preflop.value(means)) - bias))
        biases.append(scale * bias)
        swings.append(scale * residuals[:, preflop.lines_taken(means)].sum(axis=1))
    mbb, bias = float(np.mean(seats)), float(np.mean(biases))
    swing = np.mean(swings, axis=0)
    ci95, per_flop = _half_width(sample, swing) + bias, tuple((mbb + swing).tolist())
    return BestResponse(mbb, ci95, len(per_flop), tuple(seats), bias, per_flop, sample.seed)


def _bias_of_maximum(preflop: Preflop, means: Array, errors: Array) -> float:
    """A wild bootstrap: how much the value rises when noise like the sample's own is added once more."""
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (_REDRAWS, len(errors)))
    noise = np.tensordot(signs, errors, 1)
    shaken = (preflop.value(means + noise) + preflop.value(means - noise)) / 2
    return max(float((shaken - preflop.value(means)).mean()), 0)


def _half_width(sample: Sample, swings: Array) -> float:
    terms = sample.errors @ swings
    return t_quantile(len(terms)) * float(np.linalg.norm(terms))
