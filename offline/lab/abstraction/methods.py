"""The abstractions, by the names that the command line knows."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from bot.errors import InputError
from offline.lab.abstraction.bounded import bounded
from offline.lab.abstraction.gameshrink import gameshrink, lossless
from offline.lab.abstraction.lossy import expectation_based, potential_aware
from offline.lab.abstraction.lossy_gameshrink import lossy_gameshrink
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.abstraction.strategy_based import strategy_based
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame
from offline.parallel.workers import Workers

_MOST_VIEWS_APART = 50_000


def usual_abstraction(game: OrderedGame) -> str:
    """Rhode Island's published size and value are those of GameShrink's classes."""
    return "gameshrink" if game.name == "rhode-island" else "lossless"


def abstract(
    game: OrderedGame,
    method: str,
    buckets: Sequence[int],
    thresholds: Sequence[float],
    workers: Workers,
    most_error: float = math.inf,
    most_nodes: float = math.inf,
) -> Classes:
    by_buckets: dict[str, Callable[[SignalTree, Sequence[int]], Classes]] = {
        "expectation": expectation_based,
        "expectation-squared": partial(expectation_based, power=2),
        "potential-aware": potential_aware,
        "strategy-based": partial(strategy_based, workers=workers),
    }
    plain: dict[str, Callable[[OrderedGame], Classes]] = {
        "none": _every_view,
        "lossless": lossless,
        "gameshrink": gameshrink,
        "bounded": partial(bounded, most_error=most_error, most_nodes=most_nodes),
    }
    if method not in plain | by_buckets:
        raise InputError(f"{method!r} is not one of the lab's abstractions ({', '.join(plain | by_buckets)})")
    if bool(buckets) != (method in by_buckets):
        raise InputError(f"the abstraction {method} {'takes no' if buckets else 'needs'} --buckets")
    if (is_limited := (most_error, most_nodes) != (math.inf, math.inf)) != (method == "bounded"):
        raise InputError(
            f"the abstraction {method} {'takes no' if is_limited else 'needs'} --max-error or --max-nodes"
        )
    if thresholds and method != "gameshrink":
        raise InputError("only the abstraction gameshrink takes --thresholds")
    if thresholds and (len(thresholds) != game.rounds or not all(each >= 0 for each in thresholds)):
        raise InputError(f"{game.name} needs a threshold of 0 or more for each of its {game.rounds} rounds")
    if thresholds:
        return lossy_gameshrink(SignalTree.of(game), thresholds)
    return by_buckets[method](SignalTree.of(game), buckets) if buckets else plain[method](game)


def _every_view(game: OrderedGame) -> Classes:
    if game.strength.size > _MOST_VIEWS_APART:
        raise InputError(f"{game.name} is too large to solve without an abstraction: use lossless")
    return Classes.every_view(game)
