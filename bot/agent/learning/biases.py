"""How an opponent departs from the bot's own play, as a Bayesian logistic regression.

Wherever the bot would fold with certain odds, the opponent folds with those odds times e^bias. A second bias
does the same for raising against calling. Like spots and like hands have like biases, so a few hands teach
much. A hand that was not shown counts as every hand, by how well each explains all that the opponent did.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from bot.agent.tracking.leaks import biased
from bot.agent.tracking.spots import FACING, STRENGTHS
from bot.jit import Array
from bot.poker.game import STREET_NAMES

SHAPE = len(STREET_NAMES), len(FACING), 2, len(STRENGTHS)
COUNT = int(np.prod(SHAPE))
KEPT = 1 - 1 / 1500
"""The share of the evidence that outlasts one more hand."""

_PRIOR_VARIANCE = 7.0


class Seen(NamedTuple):
    """One decision of the opponent's. Arrays have a row for each of the 1,326 hands."""

    street: int
    facing: int
    blends: Array
    expected: Array
    """How often the bot would fold, call and raise there."""
    is_legal: tuple[bool, bool]
    """A fold, and a raise."""
    kind: int


def _policy(chances: Array) -> Array:
    folds, raises = chances.T
    return np.column_stack([folds, (1 - folds) * (1 - raises), (1 - folds) * raises])


@cache
def _prior_precision() -> Array:
    def alike(count: int, shared: float, reach: float) -> Array:
        gaps = np.abs(np.subtract.outer(range(count), range(count)))
        return np.asarray(shared + (1 - shared) * np.exp(-gaps / reach))

    spots = np.kron(alike(SHAPE[0], 0.65, 0.7), alike(SHAPE[1], 0.65, 1.5))
    return np.linalg.inv(_PRIOR_VARIANCE * np.kron(spots, np.kron(np.eye(2), alike(SHAPE[3], 0.3, 2))))


@dataclass
class Biases:
    mean: Array = field(default_factory=lambda: np.zeros(SHAPE))
    evidence: Array = field(default_factory=lambda: np.zeros((COUNT, COUNT), np.float32))
    """What the hands have added to the prior's precision."""

    def likelihoods(self, seen: Seen) -> Array:
        """How often each hand takes the action that was seen."""
        return _policy(self._chances(seen))[:, seen.kind]

    def learn(self, decisions: list[Seen], holdings: Array) -> None:
        """One Newton step for one hand. `holdings` is the chance of each hand, given all that is known."""
        prior, size = _prior_precision(), SHAPE[2] * SHAPE[3]
        gradient = (KEPT - 1) * prior @ self.mean.ravel()
        self.evidence = KEPT * self.evidence
        for seen in decisions:
            start = size * (seen.street * SHAPE[1] + seen.facing)
            cells = slice(start, start + size)
            step, information = self._score(seen, holdings)
            gradient[cells] += step
            self.evidence[cells, cells] += information
        self.mean = self.mean + np.linalg.solve(prior + self.evidence, gradient).reshape(SHAPE)

    def proven(self) -> Array:
        """Each bias, less half its standard error."""
        errors = np.sqrt(np.linalg.inv(_prior_precision() + self.evidence).diagonal()).reshape(SHAPE)
        return np.asarray(np.sign(self.mean) * np.maximum(np.abs(self.mean) - errors / 2, 0))

    def _chances(self, seen: Seen) -> Array:
        return biased(seen.expected, seen.blends @ self.mean[seen.street, seen.facing].T, seen.is_legal)

    def _score(self, seen: Seen, holdings: Array) -> tuple[Array, Array]:
        """The log-likelihood's gradient in this spot's biases, and its information."""
        chances = self._chances(seen)
        policy, (folds, raises) = _policy(chances), chances.T
        before = holdings / policy[:, seen.kind]
        joint = policy.T * (before / before.sum())
        # By action, bias and hand: how the bias moves the logarithm of that action's chance.
        slopes = np.array([[1 - folds, 0 * raises], [-folds, -raises], [-folds, 1 - raises]])
        totals = joint.sum(axis=1)
        scores = ((joint[:, None] * slopes) @ seen.blends).reshape(3, -1) / (totals[:, None] + 1e-12)
        # A surprise carries little expected information, and would throw the mean too far.
        totals[seen.kind] = max(totals[seen.kind], 0.25)
        return scores[seen.kind], (scores.T * totals) @ scores
