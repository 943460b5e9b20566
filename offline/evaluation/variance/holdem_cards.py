"""How hold'em ranges fare against each other if the rest of the board is dealt without more betting."""

import math
from contextlib import suppress
from functools import cache

import numpy as np

from bot.blueprint.bundle import load_cards
from bot.blueprint.library import SHIPPED, bundle_folders
from bot.blueprint.manifest import read_manifest
from bot.errors import InputError
from bot.jit import Array, hot_kernel
from bot.jit.vector import LANES, at, load, splat, store
from bot.poker.cards import (
    CLASS_EXAMPLES,
    HAND_CARDS,
    HAND_COUNT,
    PREFLOP_CLASS,
    live_hands,
    unblocked_weight,
)
from bot.poker.evaluator import rank_hands
from offline.abstraction.preflop import preflop_equity
from offline.evaluation.variance.all_in import exact_edge
from offline.parallel.workers import Workers

_RUN_OUTS = 12
"""For each unit of care, and at least. There are never more than 48, which on the turn is all of them."""

# A starting hand's worth grows as the square of its equity against the hands that are played, beyond this.
_PLAYED_SHARE, _IDLE_EQUITY, _ACES_WIN = 0.2, 0.4, 9

_CLASS_SIZES = np.bincount(PREFLOP_CLASS)


class HoldemCards:
    """The `Cards` of one hand. `rng` draws the run-outs, and must know nothing of the deal or the play."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._run_outs: dict[tuple[int, ...], tuple[Array, list[tuple[Array, Array]]]] = {}

    def live(self, board: tuple[int, ...]) -> Array:
        return live_hands(board)

    def unblocked(self, rival: Array) -> Array:
        return unblocked_weight(rival)

    def net_wins(self, board: tuple[int, ...], rivals: Array, care: float) -> Array:
        """Before the flop, each rival is taken as its mean over all renamings of the suits."""
        if not board:
            by_class = np.array([np.bincount(PREFLOP_CLASS, rival) / _CLASS_SIZES for rival in rivals])
            return np.asarray((by_class @ _preflop_net_wins()).take(PREFLOP_CLASS, axis=1))
        ranked, missing = self._ranked(board, round(_RUN_OUTS * max(care, 1))), 5 - len(board)
        # A run-out counts only for the pairs of hands that it misses.
        share = math.comb(48 - len(board), missing) / math.comb(52 - len(board), missing)
        parts, scratch = [], np.empty(52 * LANES, np.float32)
        for start in range(0, len(rivals), LANES):
            some = rivals[start : start + LANES]
            weights, net = np.zeros((2, HAND_COUNT, LANES), np.float32)
            weights[:, : len(some)] = some.T
            for ranks, order in ranked:
                _sweep(ranks, order, weights, net, scratch)
            parts.append(net.T[: len(some)])
        return np.concatenate(parts, dtype=float) / (len(ranked) * share)

    def edge(self, board: tuple[int, ...], first: Array, second: Array, care: float) -> float:
        """Before the flop, one range must be blind to suits, or both be single hands."""
        if np.array_equal(first, second):
            return 0.0
        if np.count_nonzero(first) == np.count_nonzero(second) == 1:
            own, other = (tuple(HAND_CARDS[weights.argmax()].tolist()) for weights in (first, second))
            return exact_edge((own, other), board)
        return float(first @ self.net_wins(board, second[None], care)[0] / (first @ unblocked_weight(second)))

    def _ranked(self, board: tuple[int, ...], count: int) -> list[tuple[Array, Array]]:
        """Always the first of the same run-outs, so that their noise cancels in a difference."""
        if board not in self._run_outs:
            self._run_outs[board] = self._deal(board), []
        boards, ranked = self._run_outs[board]
        ranked += map(rank_hands, boards[len(ranked) : count])
        return ranked[:count]

    def _deal(self, board: tuple[int, ...]) -> Array:
        if len(board) == 5:
            return np.array([board])
        deck, missing = np.array([card for card in range(52) if card not in board]), 5 - len(board)
        rests = np.concatenate([self._rng.permutation(deck)[:48] for _ in range(missing)]).reshape(48, -1)
        return np.hstack([np.tile(board, (48, 1)), rests])


def is_blind_to_suits(policy: Array) -> bool:
    """Whether all hands of each preflop class have the same row."""
    return bool(np.abs(policy - policy.take(CLASS_EXAMPLES[PREFLOP_CLASS], axis=0)).max() < 1e-6)


@cache
def starting_luck() -> Array:
    """A guess at what each hand wins at a full table with deep stacks, in big blinds. The mean is zero."""
    equity = _preflop_equity().astype(float)
    strength = equity @ _CLASS_SIZES
    played = _CLASS_SIZES * (strength >= np.quantile(strength[PREFLOP_CLASS], 1 - _PLAYED_SHARE))
    edge = np.maximum(equity @ played / played.sum() - _IDLE_EQUITY, 0)[PREFLOP_CLASS] ** 2
    return np.asarray(_ACES_WIN * (edge - edge.mean()) / edge.max())


@cache
def _preflop_net_wins() -> Array:
    """Wins less losses of one hand of the column's class against all that it can meet in the row's."""
    equity = _preflop_equity().astype(float)
    met = np.array([unblocked_weight(row)[CLASS_EXAMPLES] for row in np.eye(len(equity))[:, PREFLOP_CLASS]])
    return np.asarray((equity.T - equity) * met)


def _preflop_equity() -> Array:
    """Every bundle has the same exact equities, which take seconds to work out."""
    for folder in bundle_folders(SHIPPED):
        with suppress(InputError):
            return load_cards(folder, read_manifest(folder).cards).preflop_equity
    return preflop_equity(Workers())


@hot_kernel
def _sweep(ranks: Array, order: Array, weights: Array, net: Array, sums: Array) -> None:
    """Add to each hand the weight that it beats on one board, less the weight that beats it, in 8 lanes."""
    by_card, source, target = at(sums, 0), at(weights, 0), at(net, 0)
    for step in (1, -1):
        for index in range(len(sums)):
            sums[index] = 0
        total, sign = splat(0), splat(step)
        first = counted = 0 if step > 0 else len(order) - 1
        for done in range(len(order)):
            hand = order[first + step * done]
            while ranks[order[counted]] != ranks[hand]:
                other = order[counted]
                weight = sign * load(source, LANES * other)
                low, high = LANES * HAND_CARDS[other, 0], LANES * HAND_CARDS[other, 1]
                store(by_card, low, load(by_card, low) + weight)
                store(by_card, high, load(by_card, high) + weight)
                total += weight
                counted += step
            blocked = load(by_card, LANES * HAND_CARDS[hand, 0]) + load(by_card, LANES * HAND_CARDS[hand, 1])
            store(target, LANES * hand, load(target, LANES * hand) + total - blocked)
