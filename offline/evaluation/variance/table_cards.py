"""How one seat's hands fare against the others' own cards, if the board is dealt without more betting."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from bot.jit import Array, inner_kernel, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT, live_hands
from bot.poker.evaluator import HAND_BITS, HAND_KEY, RANK_COUNT, key_and_bits, rank_of

_RUN_OUTS, _CAREFUL_RUN_OUTS = 96, 768


class TableCards(Protocol):
    """The cards at a table where one seat, the hero, holds a range, and the others' cards are face up."""

    def live(self, board: tuple[int, ...]) -> Array:
        """Which of the hero's hands the board and the others' cards leave."""

    def shares(self, board: tuple[int, ...], seats: tuple[int, ...], is_careful: bool) -> Array:
        """For each seat (row) and hand of the hero, the mean share of a pot that these seats contest.

        It may be sampled, without bias.
        """


class HoldemTable:
    """`hands` has each seat's index of a hand. `rng` must know nothing of the deal or the play."""

    def __init__(self, hands: Sequence[int], hero: int, rng: np.random.Generator) -> None:
        self._hands, self._hero, self._rng = np.array(hands), hero, rng
        self._face_up = tuple(HAND_CARDS[np.delete(self._hands, hero)].ravel().tolist())
        self._ranks: dict[object, Array] = {}
        self._shares: dict[object, Array] = {}

    def live(self, board: tuple[int, ...]) -> Array:
        return live_hands(board + self._face_up)

    def shares(self, board: tuple[int, ...], seats: tuple[int, ...], is_careful: bool) -> Array:
        # From the turn on, one pass through the deck is every run-out.
        run_outs = board, is_careful and len(board) < 4
        if run_outs not in self._ranks:
            self._ranks[run_outs] = _rank(self._deal(*run_outs))
        if (run_outs, seats) not in self._shares:
            rivals = np.array([seat for seat in seats if seat != self._hero], np.int64)
            self._shares[run_outs, seats] = _share(
                self._ranks[run_outs], self._hands, rivals, self._hero, self._hero in seats
            )
        return self._shares[run_outs, seats]

    def _deal(self, board: tuple[int, ...], is_careful: bool) -> Array:
        """Whole decks are cut into run-outs, so a hand blocks at most two of each, and misses fair ones."""
        if not (missing := 5 - len(board)):
            return np.array([board])
        deck = np.setdiff1d(np.arange(52), board + self._face_up)
        each = len(deck) // missing
        decks = 1 if missing == 1 else (_CAREFUL_RUN_OUTS if is_careful else _RUN_OUTS) // each
        shuffled = self._rng.permuted(np.tile(deck, (decks, 1)), axis=1)
        rests = shuffled[:, : each * missing].reshape(-1, missing)
        return np.hstack([np.tile(np.array(board, np.int64), (len(rests), 1)), rests])


@kernel
def _rank(boards: Array) -> Array:
    """Every hand's rank on each board, or -1 where it is blocked."""
    ranks = np.full((len(boards), HAND_COUNT), -1, np.int16)
    for row in range(len(boards)):
        key, bits = key_and_bits(boards[row])
        for hand in range(HAND_COUNT):
            if not HAND_BITS[hand] & bits:
                ranks[row, hand] = rank_of(key + HAND_KEY[hand], bits | HAND_BITS[hand])
    return ranks


@kernel
def _share(ranks: Array, hands: Array, rivals: Array, hero: int, contests: bool) -> Array:
    shares, met = np.zeros((len(hands), HAND_COUNT), np.float32), np.zeros(HAND_COUNT, np.float32)
    own, zero = shares[hero], np.float32(0)
    for run_out in range(len(ranks)):
        row, best, tied = ranks[run_out], -1, 0
        for seat in rivals:
            if row[hands[seat]] > best:
                best, tied = row[hands[seat]], 0
            tied += row[hands[seat]] == best
        # A hero that is not in the pot never reaches the bar.
        bar, split = best if contests else RANK_COUNT, np.float32(1 / (tied + 1))
        _add_by_rank(met, row, 0, zero, np.float32(1), np.float32(1))
        _add_by_rank(own, row, bar, zero, split, np.float32(1))
        for seat in rivals:
            if row[hands[seat]] == best:
                _add_by_rank(shares[seat], row, bar, np.float32(1 / tied), split, zero)
    return shares / np.maximum(met, np.float32(1))


@inner_kernel
def _add_by_rank(totals: Array, ranks: Array, bar: int, below: Any, at: Any, above: Any) -> None:
    level = np.int16(bar)
    for hand in range(HAND_COUNT):
        rank = ranks[hand]
        share = above if rank > level else at if rank == level else below
        totals[hand] += share if rank >= 0 else np.float32(0)
