"""Strategy-based abstraction (Gilpin's thesis, 6.6): first-round hands that play alike share a bucket."""

from collections.abc import Sequence

import numpy as np

from offline.abstraction.kmeans import fit_weighted, padded
from offline.lab.abstraction.lossy import check_buckets, potential_aware
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.solvers.solving import solve
from offline.parallel.workers import Workers

_PILOT_ITERATIONS, _ROUNDS = 300, 20


def strategy_based(tree: SignalTree, buckets: Sequence[int], workers: Workers) -> Classes:
    """Solve a pilot game with every first-round hand apart, and cluster those by the L1 distance of their
    plans in both seats. Later rounds are potential-aware, in the pilot too. The pilot has every round,
    where the thesis cut its own short."""
    check_buckets(tree, buckets)
    hands = len(tree.sizes[0])
    wanted = min(buckets[0], hands)
    pilot_buckets = [-(-count * hands // wanted) for count in buckets]
    pilot = AbstractGame(tree.game, potential_aware(tree, pilot_buckets, np.arange(hands)), None, workers)
    plans = solve(pilot, iterations=_PILOT_ITERATIONS).plans
    rows = np.hstack([seat.table(plan, 0) for seat, plan in zip(pilot.seats, plans, strict=True)])
    labels, _ = fit_weighted(padded(255 * rows), tree.sizes[0], wanted, _ROUNDS, np.random.default_rng(0))
    return potential_aware(tree, buckets, labels)
