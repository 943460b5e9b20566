"""Random ranges, as play and as people leave them at the start of the flop and of the turn."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bot.blueprint.blueprint import Blueprint
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands
from bot.poker.equity import equity
from bot.poker.game import FLOP, PREFLOP
from bot.poker.tree import DECISION

_KNOTS = np.array([0, 0.2, 0.4, 0.6, 0.75, 0.87, 0.95, 0.985, 1])
_LEAST = 2e-6


class Line(NamedTuple):
    """Where some betting has led. `ranges` has a row for each seat."""

    blueprint: Blueprint
    node: int
    ranges: Array


def preflop_line(rng: Generator, blueprints: Sequence[Blueprint]) -> Line:
    """Mostly a blueprint's own ranges, and otherwise charts such as people write."""
    depths = np.log([min(each.game.effective_stack / each.game.big_blind, 200) for each in blueprints]) ** 4
    blueprint = blueprints[rng.choice(len(blueprints), p=depths / depths.sum())]
    line = None
    while line is None:
        line = _play(rng, Line(blueprint, 0, np.ones((2, HAND_COUNT))), PREFLOP, ())
    strength = np.argsort(np.argsort(blueprint.preflop_equity.mean(axis=1)))[PREFLOP_CLASS] / 168
    ranges = line.ranges / line.ranges.max(axis=1, keepdims=True)
    if rng.random() < 0.3:
        ranges = np.array([_chart(rng, strength, weights.mean()) for weights in ranges])
    ranges = ranges + rng.choice([0, 0.002, 0.03, 0.3], (2, 1), p=[0.3, 0.4, 0.2, 0.1]) * ranges.mean()
    return line._replace(ranges=ranges)


def flop_line(rng: Generator, start: Line, flop: tuple[int, ...]) -> Line | None:
    """The blueprint's play of the flop, pulled out of shape. None if the hand ends there."""
    line = _play(rng, start._replace(ranges=start.ranges * live_hands(flop)), FLOP, flop)
    return line and line._replace(ranges=tilted(rng, line.ranges, flop, 0.6))


def tilted(rng: Generator, ranges: Array, flop: tuple[int, ...], chance: float) -> Array:
    """With this chance, a range is reweighted by a random curve over its hands' strength."""
    order, strength = _weakest_first(flop), np.zeros(HAND_COUNT)
    strength[order] = np.linspace(0, 1, len(order))
    spread = rng.uniform(0.3, 2.2, (2, 1)) * (rng.random((2, 1)) < chance)
    curves = spread * rng.normal(size=(2, len(_KNOTS)))
    ranges = ranges * np.exp([np.interp(strength, _KNOTS, curve) for curve in curves]) * live_hands(flop)
    return np.asarray(ranges / ranges.sum(axis=1, keepdims=True))


def _play(rng: Generator, line: Line, street: int, board: tuple[int, ...]) -> Line | None:
    """One street. Rare actions come up more often than in play, since a solve asks about them all."""
    blueprint, node, ranges = line.blueprint, line.node, line.ranges.copy()
    tree = blueprint.tree
    while tree.street[node] == street:
        seat, policy, children = tree.seat[node], blueprint.policy(node, board), tree.children(node)
        chances = np.sqrt(ranges[seat] @ policy / ranges[seat].sum()) + 0.01
        chances *= tree.kind[children] == DECISION
        if not chances.any():
            return None
        taken = rng.choice(len(children), p=chances / chances.sum())
        ranges[seat] *= policy[:, taken] ** rng.uniform(0.6, 1.8) + rng.choice([1e-4, 0.003, 0.02])
        node = children[taken]
    return Line(blueprint, node, ranges)


def _chart(rng: Generator, strength: Array, width: float) -> Array:
    """About the best `width` of the preflop classes, with a ragged edge and perhaps without the very best."""
    is_suited = PREFLOP_CLASS // 13 <= PREFLOP_CLASS % 13
    score = strength + rng.uniform(0, 0.3) * is_suited + rng.normal(0, 0.07, 169)[PREFLOP_CLASS]
    width = float(np.clip(width * np.exp(rng.normal(0, 0.5)), 0.025, 1))
    weights = (score >= np.quantile(score, 1 - width)).astype(float)
    if rng.random() < 0.4:
        weights[strength > 1 - rng.uniform(0, min(0.12, width / 2))] *= rng.choice([0.01, 0.25])
    return np.asarray(weights * rng.choice([1, 0.5], 169, p=[0.85, 0.15])[PREFLOP_CLASS])


def thinned(rng: Generator, weights: Array, board: tuple[int, ...], hands: float) -> Array:
    """About this many hands that stand for the range, so that it solves several times as fast.

    They are spread evenly over its strengths, with more of the nuts. A fifth are drawn without regard to
    their weights, since a solve also needs the values of hands that have left the range.
    """
    order = _weakest_first(board)
    weights = np.maximum(weights[order], _LEAST * weights.max())
    wanted = weights * (1 + 6 * np.linspace(0, 1, len(order)) ** 24)
    chances = 0.2 * hands / len(order) + np.zeros(len(order))
    for _ in range(8):
        unsure = wanted * (chances < 1)
        chances = np.minimum(1, chances + (hands - chances.sum()) * unsure / max(unsure.sum(), 1e-30))
    is_kept = np.diff(np.floor(np.cumsum([rng.random(), *chances]))) > 0
    kept = np.zeros(HAND_COUNT)
    kept[order] = is_kept * weights / chances
    return np.asarray(kept / kept.sum())


@lru_cache(maxsize=16)
def _weakest_first(board: tuple[int, ...]) -> Array:
    live = live_hands(board)
    order = np.argsort(equity(board, live, np.empty((0, 0), np.float32)), kind="stable")
    return np.asarray(order[live[order]])
