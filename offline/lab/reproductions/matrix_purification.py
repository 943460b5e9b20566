"""Purification in random 4x4 games, of the equilibrium that ignores the last row and column."""

import numpy as np

from bot.agent.tracking.postprocess import threshold
from bot.jit import Array
from offline.lab.methods.matrix_games import equilibria
from offline.lab.reproductions.report import Report, Request, Row

_BATCH = 50_000


def matrix_purification(request: Request) -> Report:
    rng, batches = np.random.default_rng(0), 1 if request.quick else 30
    purified, plain = np.hstack([_payoffs(rng.uniform(-1, 1, (_BATCH, 4, 4))) for _ in range(batches)])
    gain = (purified - plain).round(9)
    rows = [
        Row("Games", len(gain), 1_500_000, 0),
        Row("Purified", purified.mean(), -0.050987, 5),
        Row("Its 95% interval", _interval(purified), 0.00042, 5),
        Row("Unpurified", plain.mean(), -0.054905, 5),
        Row("Its 95% interval", _interval(plain), 0.00044, 5),
        Row("Gain from purifying", gain.mean(), 0.054905 - 0.050987, 5),
        Row("Its 95% interval", _interval(gain), None, 5),
        Row("Better, % of games", 100 * (gain > 0).mean(), 17.44, 2),
        Row("Worse, % of games", 100 * (gain < 0).mean(), 11.48, 2),
        Row("The same, % of games", 100 * (gain == 0).mean(), 71.08, 2),
    ]
    return Report("Ganzfried, Sandholm and Waugh 2012, table 1", rows)


def _payoffs(games: Array) -> Array:
    """What the purified and the plain abstract strategy win against the full game's equilibrium."""
    by_row = np.einsum("grc,gc->gr", games[:, :3], equilibria(games)[1])
    abstract = equilibria(games[:, :3, :3])[0]
    return np.array([(played * by_row).sum(axis=1) for played in (threshold(abstract, 1), abstract)])


def _interval(payoffs: Array) -> float:
    return float(1.96 * payoffs.std(ddof=1) / np.sqrt(len(payoffs)))
