"""What each hand wins from a range if the board is dealt out and nobody bets."""

import math
from functools import lru_cache

import numpy as np

from bot.jit import Array
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands
from bot.poker.equity import sweep
from bot.poker.evaluator import rank_hands

# A pass is about 50 run-outs. Equities before the turn are then good to about 0.015.
_PASSES_TO_DECIDE = 5


class Showdowns:
    """Every run-out of a turn or river. Before that, a sample, dealt off whole shuffled decks."""

    def __init__(self, board: tuple[int, ...], rng: np.random.Generator, passes: int = 1) -> None:
        self.board = board
        deck, missing = np.setdiff1d(np.arange(52), board), 5 - len(board)
        if missing > 1:
            dealt = len(deck) - len(deck) % missing
            shuffles = [rng.permutation(deck)[:dealt] for _ in range(passes * missing)]
            run_outs = np.reshape(shuffles, (-1, missing))
        else:
            run_outs = deck[:, None] if missing else np.empty((1, 0), int)
        boards = np.hstack([np.tile(np.array(board, int), (len(run_outs), 1)), run_outs])
        ranks, orders = zip(*map(rank_hands, boards), strict=True)
        self._ranks, self._orders = np.array(ranks), np.array(orders)
        self._open_to_a_pair = len(boards) * math.comb(len(deck) - 4, missing) / math.comb(len(deck), missing)
        self.live = live_hands(board)

    def edge(self, weights: Array) -> Array:
        """The weight that each hand beats, less the weight that beats it. Unbiased, even from a sample."""
        won, met = sweep(self._ranks, self._orders, weights)
        return np.asarray((2 * won - met) / self._open_to_a_pair)

    def lead(self, weights: Array) -> Array:
        """Each hand's chance to win, less its chance to lose. As a ratio it has less noise than `edge`."""
        won, met = sweep(self._ranks, self._orders, weights)
        if not self.board:
            won, met = (np.bincount(PREFLOP_CLASS, each)[PREFLOP_CLASS] for each in (won, met))
        return np.asarray(np.divide(2 * won - met, met, out=np.zeros(HAND_COUNT), where=met > 1e-12))


@lru_cache(maxsize=4)
def showdowns_to_decide(board: tuple[int, ...]) -> Showdowns:
    return Showdowns(board, np.random.default_rng(0), _PASSES_TO_DECIDE)


def showdowns_to_score(board: tuple[int, ...], rng: np.random.Generator) -> Showdowns:
    """A sample that the decisions have seen would flatter them, so this one is drawn afresh."""
    return showdowns_to_decide(board) if len(board) > 3 else Showdowns(board, rng)
