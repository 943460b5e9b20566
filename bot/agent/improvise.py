"""Play by equity and pot odds, where the real hand has drifted too far from the blueprint's tree."""

from functools import lru_cache

import numpy as np

from bot.agent.equity import equity
from bot.blueprint.blueprint import Blueprint
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action, Betting
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.game import RIVER
from bot.poker.tree import all_in, sized_raise

# With chips behind, a weak hand is often bet off the pot before it can realise its equity.
_REALISED = 0.85
_EQUITY_TO_BET, _EQUITY_TO_RAISE = 0.62, 0.75
_BET_SIZE = 0.75
_BLUFF_RATE = 0.15


def price(betting: Betting) -> float:
    """The share of the pot that a call must win to break even."""
    call_total = min(betting.call_total, betting.game.effective_stack)
    return (call_total - min(betting.spent[betting.actor], call_total)) / (2 * call_total)


def has_odds(betting: Betting, share: Array) -> Array:
    """Which hands, with these equities, gain by calling."""
    game = betting.game
    is_last_bet = betting.street == RIVER or betting.call_total >= game.effective_stack or game.is_limit
    return np.asarray(share * (1 if is_last_bet else _REALISED) >= price(betting))


def defenders(betting: Betting, share: Array, own: Array, folding: Array, lost: float | None = None) -> Array:
    """The best of the folding hands: as many as must call after all, lest a bluff with any two cards pay.

    Odds alone fold too much, because they trust a guess at the range that makes such a bet.
    `lost` is what a called bluff loses on average. By default it is all that the bettor has put in.
    """
    if not betting.raises:
        return np.zeros(HAND_COUNT, bool)
    *_, (before, _) = betting.replay()
    if lost is None:
        lost = min(betting.call_total, betting.game.effective_stack)
    risked = max(lost - before.spent[before.actor], 0)
    excess = own @ folding - own.sum() * risked / (risked + before.pot)
    best_first = np.argsort(-share)
    # Hands of equal equity stay together, on the side where the last of them falls.
    left_out = best_first[np.cumsum((own * folding)[best_first]) > excess]
    return np.asarray(share > (share[left_out[0]] if len(left_out) else -1))


def improvised_policy(
    betting: Betting,
    board: tuple[int, ...],
    opponent: Array,
    preflop_equity: Array,
    own: Array | None = None,
) -> tuple[tuple[Action, ...], Array]:
    """Given the bot's `own` range, it also keeps that from folding too often."""
    share, stack = equity(board, opponent, preflop_equity), betting.game.effective_stack
    folds = ~has_odds(betting, share)
    if own is not None and betting.to_call:
        folds &= ~defenders(betting, share, own, folds)
    columns = {FOLD: folds, CALL: ~folds} if betting.to_call else {CALL: np.ones(HAND_COUNT, bool)}
    if bet := sized_raise(betting, _BET_SIZE):
        bet = all_in(betting) or bet if bet.total > stack / 2 else bet
        columns[bet] = share > (_EQUITY_TO_RAISE if betting.raises else _EQUITY_TO_BET)
        columns[CALL] = columns[CALL] & ~columns[bet]
    return tuple(columns), np.column_stack(list(columns.values())).astype(float)


def guessed_likelihood(
    betting: Betting, action: Action, board: tuple[int, ...], weights: Array, blueprint: Blueprint
) -> Array:
    """How likely each hand is to take an action that no strategy of ours describes.

    Putting in x pots is read as the best 1 / (1 + x) of the range, with some bluffs.
    """
    put_in = min(max(action.total, betting.call_total), betting.game.effective_stack)
    size = (put_in - betting.spent[betting.actor]) / betting.pot
    if size <= 0:
        return np.ones(HAND_COUNT)
    share = max(1 / (1 + size), 0.04)
    strongest_first = _by_strength(board, blueprint)
    stronger = np.empty(HAND_COUNT)
    stronger[strongest_first] = np.cumsum(weights[strongest_first]) / weights.sum()
    return np.asarray(np.clip(1.5 - stronger / share, _BLUFF_RATE * share, 1))


@lru_cache(maxsize=16)
def _by_strength(board: tuple[int, ...], blueprint: Blueprint) -> Array:
    return np.argsort(-equity(board, live_hands(board), blueprint.preflop_equity), kind="stable")
