"""What a network learns from: for each situation, the features and the excess of a sample of hands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bot.endgame.kernels.cut_off import SAMPLE
from bot.endgame.values.features import EQUITY
from bot.endgame.values.network import Network
from bot.endgame.values.run_outs import RunOuts
from bot.endgame.values.situations import Situations
from bot.jit import Array
from bot.jit.vector import LANES
from bot.poker.cards import HAND_COUNT, live_hands, unblocked_weight
from offline.values.turns import Turn

HANDS = 96


class Examples(NamedTuple):
    """Indexed by situation, side and sampled hand."""

    features: Array
    weights: Array
    """Each side's sample stands for its range with these."""
    excess: Array

    @classmethod
    def joined(cls, parts: Sequence["Examples"]) -> "Examples":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def turn_examples(rng: Generator, turn: Turn) -> Examples:
    run_outs = RunOuts(turn.board, turn.ranges.sum(axis=0) > 0, merge=False)
    seen = Situations(run_outs, turn.ranges[None], np.array([turn.depth]))
    excess = turn.shares[:, run_outs.hands] - seen.features[0, ..., EQUITY]
    return _sampled(rng, seen, excess[None], turn.ranges[None][..., run_outs.hands] > 0)


def flop_examples(
    rng: Generator, flop: tuple[int, ...], ranges: Array, depths: Array, turn: Network
) -> Examples:
    """The targets are the turn network's means over the next card."""
    run_outs, batches = RunOuts(flop, live_hands(flop)), range(0, len(ranges), LANES)
    excess = mean_over_turns(flop, ranges, depths, turn)[..., run_outs.hands]
    classes, sizes = run_outs.tables.classes, np.bincount(run_outs.tables.classes)
    by_class = np.apply_along_axis(lambda row: np.bincount(classes, row) / sizes, 2, excess)
    parts = []
    for start in batches:
        batch, first = (
            slice(start, start + LANES),
            SAMPLE * rng.integers(len(run_outs.tables.levels) // SAMPLE),
        )
        seen = Situations(run_outs, ranges[batch], depths[batch], slice(first, first + SAMPLE))
        parts.append(_sampled(rng, seen, by_class[batch], np.ones(by_class[batch].shape, bool)))
    return Examples.joined(parts)


def mean_over_turns(flop: tuple[int, ...], ranges: Array, depths: Array, turn: Network) -> Array:
    """Each hand's excess, with each card weighted by how much of the other range the hand then meets."""
    total, weight = np.zeros(ranges.shape, np.float32), np.zeros(ranges.shape, np.float32)
    facing = np.apply_along_axis(unblocked_weight, 2, ranges).astype(np.float32)
    for card in sorted(set(range(52)) - set(flop)):
        run_outs = RunOuts((*flop, card), np.ones(HAND_COUNT, bool))
        hands, gone = run_outs.hands, np.flatnonzero(~live_hands([card]))
        # Each hand no longer meets those that hold the card, of which it never met two.
        lost = np.zeros((*ranges.shape[:2], 52), np.float32)
        lost[..., np.delete(np.arange(52), card)] = ranges[..., gone]
        low, high = run_outs.tables.cards.T
        met = facing[..., hands] - lost.sum(axis=2, keepdims=True) + lost[..., low] + lost[..., high]
        met = np.maximum(met[:, ::-1], 1e-9)
        excess = [
            Situations(run_outs, ranges[start : start + LANES], depths[start : start + LANES]).excess(turn)
            for start in range(0, len(ranges), LANES)
        ]
        total[..., hands] += np.concatenate(excess)[..., run_outs.tables.classes] * met
        weight[..., hands] += met
    return total / np.maximum(weight, 1e-30)


def _sampled(rng: Generator, seen: Situations, excess: Array, is_known: Array) -> Examples:
    """Evenly over the equities, mostly by weight, with more of the nuts, and in random order."""
    features, weights = seen.features, seen.weights
    wanted = weights * (1 + 4 * features[..., EQUITY] ** 16) * is_known
    chances = 0.6 * wanted / wanted.sum(axis=2, keepdims=True) + 0.4 * is_known / is_known.sum(
        axis=2, keepdims=True
    )
    picks = np.empty((*excess.shape[:2], HANDS), np.int64)
    for row in np.ndindex(picks.shape[:2]):
        order = np.argsort(features[row][:, EQUITY])
        sums = np.cumsum(chances[row][order])
        marks = (rng.uniform(0.001, 0.999) + rng.permutation(HANDS)) / HANDS * sums[-1]
        picks[row] = order[np.searchsorted(sums, marks)]
    weights, chances, excess = (np.take_along_axis(each, picks, 2) for each in (weights, chances, excess))
    weights = weights / chances
    return Examples(
        np.take_along_axis(features, picks[..., None], 2).astype(np.float16),
        (weights / weights.sum(axis=2, keepdims=True)).astype(np.float16),
        excess.astype(np.float16),
    )
