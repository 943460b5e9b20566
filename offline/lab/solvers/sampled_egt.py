"""Aggressive EGT with dynamic sampling (Gilpin's thesis, 9.4)."""

from collections.abc import Iterator

import numpy as np

from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.solvers.egt import Technique

_FIRST_SHARE, _CHECK_EVERY = 0.01, 50
_LEAST_PROGRESS = 0.99
"""The thesis waits for the real gap to rise. But it may also settle from above, and then never would."""


def sampled_egt(game: SequenceGame) -> Iterator[Profile]:
    """Solve on a sample of the deals, and double the sample whenever the real gap stops falling."""
    rng, share, point = np.random.default_rng(0), _FIRST_SHARE, None
    while True:
        sample = SequenceGame(game.tree, game.chance.sample(share, rng), game.workers) if share < 1 else game
        technique, gap = Technique(sample), np.inf
        start = point = technique.resume(point.plans, point.smoothings) if point else technique.tuned_start()
        yield start.plans
        for iteration, point in enumerate(technique.aggressive_steps(start), 1):
            yield point.plans
            if share < 1 and iteration % _CHECK_EVERY == 0:
                before, gap = gap, game.exploitability(point.plans)
                if gap > _LEAST_PROGRESS * before:
                    break
        if share >= 1:
            return
        game.products += round(share * sample.products)
        share *= 2
