"""Hands that share a bucket or a class play alike. For the very best and worst, that can be a blunder."""

import numpy as np

from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.spots import pot_in_reach
from bot.jit import Array, kernel
from bot.poker.betting import Betting
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands
from bot.poker.equity import equity, run_outs
from bot.poker.evaluator import HAND_BITS, rank_hands

_FOLD, _CALL = range(2)


def without_blunders(policy: Array, belief: PublicBelief) -> Array:
    """A hand with the odds against every hand never folds. One that beats none needs the odds to call."""
    betting, board, matchups = belief.betting, belief.board, belief.place.blueprint.preflop_equity
    if not betting.to_call:
        return policy
    others = [seat for seat in betting.in_hand if seat != betting.actor]
    if board:
        stays, goes = _extremes(run_outs(board), live_hands(board))
        if goes.any():
            shares = np.min([equity(board, belief.ranges[seat], matchups) for seat in others], axis=0)
            goes &= shares < price(betting)
        _move(policy, goes & ~stays, _CALL, _FOLD)
    else:
        stays = (matchups.min(axis=1) >= min(len(others) * price(betting), 0.5) - 1e-6)[PREFLOP_CLASS]
    _move(policy, stays, _FOLD, _CALL)
    return policy


def price(betting: Betting) -> float:
    """The share of the pot that a call must win to break even."""
    return betting.to_call / (pot_in_reach(betting) + betting.to_call)


def _move(policy: Array, hands: Array, wrong: int, right: int) -> None:
    rows = np.flatnonzero(hands)
    policy[rows, right] += policy[rows, wrong]
    policy[rows, wrong] = 0


@kernel
def _extremes(boards: Array, live: Array) -> tuple[Array, Array]:
    """The hands that lose to no hand on any of these boards, and those that beat none."""
    never_loses, never_wins = live.copy(), live.copy()
    for board in boards:
        ranks, order = rank_hands(board)
        for hand in order:
            never_loses[hand] = never_loses[hand] and not _is_passed(ranks, order[::-1], hand)
            never_wins[hand] = never_wins[hand] and not _is_passed(ranks, order[::1], hand)
        left = 0
        for hand in range(HAND_COUNT):
            left += never_loses[hand] or never_wins[hand]
        if not left:
            break
    return never_loses, never_wins


@kernel
def _is_passed(ranks: Array, order: Array, hand: int) -> bool:
    """Whether a hand of another rank, that shares no card with this one, comes before it."""
    for other in order:
        if ranks[other] == ranks[hand]:
            break
        if not HAND_BITS[other] & HAND_BITS[hand]:
            return True
    return False
