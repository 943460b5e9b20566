"""How an opponent's decisions are told apart: by street, by the bet faced, and by the hand's strength."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from bot.blueprint.blueprint import Blueprint
from bot.jit import Array
from bot.poker.betting import Betting
from bot.poker.cards import live_hands
from bot.poker.equity import equity

KINDS = ("fold", "call", "raise")
FACING = ("no bet", "small bet", "medium bet", "large bet", "huge bet")
_LARGEST_POTS = (0, 0.4, 1.2, 3)
STRENGTHS = np.array([0.1, 0.35, 0.55, 0.75, 0.93])
"""A hand between two of these counts as some of each."""


def bet_faced(betting: Betting) -> float:
    """In pots. A blind is no bet."""
    owed = betting.to_call * bool(betting.raises)
    return owed / max(pot_in_reach(betting) - owed, 1)


def pot_in_reach(betting: Betting) -> int:
    """What the actor can win of the pot as it stands."""
    return sum(min(stake, betting.call_total) for stake in betting.staked) + betting.game.dead_chips


def facing(pots: float) -> int:
    """The place in FACING of a bet of this size."""
    return bisect_left(_LARGEST_POTS, pots)


@lru_cache(maxsize=16)
def strengths(board: tuple[int, ...], blueprint: Blueprint) -> Array:
    """Each hand's equity against a random one. Before the flop those lie close, so it is their rank."""
    shares = equity(board, live_hands(board), blueprint.preflop_equity).round(4)
    return shares if board else np.searchsorted(np.sort(shares), shares) / len(shares)


def blends(strength: Array) -> Array:
    """A row for each strength, and in it a weight for each of STRENGTHS."""
    place = np.interp(strength, STRENGTHS, np.arange(len(STRENGTHS)))
    return np.asarray(np.maximum(0, 1 - np.abs(place[:, None] - np.arange(len(STRENGTHS)))))
