"""How often each class takes a real action. Opponents are not the solution, so a reading is softer."""

import numpy as np

from bot.jit import Array
from bot.multiway.preflop.leaves import ranks_within
from bot.multiway.preflop.menu import KINDS, LETTERS, Option, entered_seats, letter_of, options
from bot.poker.betting import Action, Betting

# A solution picks sharply among actions of nearly equal value, and an opponent picks otherwise. So this much
# of a reading goes by value, where losing this share of its worth makes a hand e times rarer.
_BY_VALUE, _TOLERATED_LOSS = 0.5, 0.04
# What a hand gains over a fold, in bets.
_TIERS = (0.03, 0.2, 0.7, 2)
# Whoever takes an action that the solution hardly does is a looser judge of value, and takes it this often.
_LOOSE_LOSS = 0.2
_LEAST_CALLS, _LEAST_RAISES = 0.05, 0.02
# A limper plays many hands, and raises only its best. Anyone calls with some of the hands that could raise.
_LEAST_LIMPS, _RAISES_OF_A_LIMPER, _SHARE_RAISED = 0.3, 0.08, 0.7
_MOST_ENTERED = 3


def options_with(betting: Betting, action: Action) -> list[Option]:
    """The menu of a player who takes this action: its size of raise replaces ours."""
    letter = letter_of(betting, action)
    menu = {option.letter: option for option in options(betting)}
    usual = menu.get(letter)
    if letter == "a":
        menu.pop("r", None)
    menu[letter] = Option(letter, action, usual.chance if usual else _least(action))
    return [menu[each] for each in LETTERS if each in menu]


def is_worth_solving(betting: Betting, action: Action) -> bool:
    """A fold hardly matters, no solution explains a limp, and a crowded pot takes too long."""
    entered = len(entered_seats(betting))
    if betting.raises:
        return action.kind != "fold" and entered <= _MOST_ENTERED
    return action.kind == "raise" and (not entered or len(betting.in_hand) == 2)


def by_value(
    betting: Betting, action: Action, weights: Array, policy: Array, losses: Array, gains: Array
) -> Array:
    """By class: the range, its chance of the action, what that loses, and what it can gain over a fold."""
    if action.kind == "fold":
        return policy
    stake = max(betting.highest, betting.game.big_blind)
    relative = losses / (np.maximum(gains, 0) + stake)
    close, loose = (np.exp(-relative / each) + 1e-9 for each in (_TOLERATED_LOSS, _LOOSE_LOSS))
    # Hands stand in only for others of their own strength, or a raise would be read as mostly bluffs.
    tiers = np.searchsorted(_TIERS, gains / stake)
    taken, room = (np.bincount(tiers, weights * each)[tiers] for each in (policy, close))
    likelihood = (1 - _BY_VALUE) * policy + _BY_VALUE * close * taken / room
    likelihood += loose * min(max(_least(action) - float(weights @ policy), 0) / (weights @ loose), 1)
    return np.asarray(np.minimum(likelihood, 1))


def by_rank(betting: Betting, action: Action, weights: Array, ranks: Array) -> Array:
    """Without a solve: the better hands of the range take the bolder actions."""
    offered, stronger = options(betting), 1 - ranks_within(weights, ranks)
    total = sum(option.chance for option in offered)
    calls, raises = (
        sum(each.chance for each in offered if each.action.kind == kind) / total for kind in KINDS[1:]
    )
    if action.kind == "fold":
        return 1 - _among_best(stronger, calls + raises)
    if action.kind == "raise":
        return _among_best(stronger, max(raises / max(betting.pot_fraction(action), 1) ** 0.5, _LEAST_RAISES))
    if not betting.raises:
        calls, raises = max(calls, _LEAST_LIMPS), min(raises, _RAISES_OF_A_LIMPER)
    playing = _among_best(stronger, calls + raises) if betting.to_call and calls + raises < 0.8 else 1
    return np.asarray(playing * (1 - _SHARE_RAISED * _among_best(stronger, raises)))


def _among_best(stronger: Array, share: float) -> Array:
    return np.asarray(1 / (1 + (stronger / max(share, 1e-3)) ** 4))


def _least(action: Action) -> float:
    return _LEAST_RAISES if action.kind == "raise" else _LEAST_CALLS
