"""What a seat may do before the flop: fold, call, one size of raise, and all-in.

A *line* has a letter for each action so far. It starts with a fold for each seat that the table lacks of
nine, since a hand whose first seat has folded is a hand with one seat fewer.
"""

from typing import NamedTuple

from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import MAX_SEATS

KINDS = ("fold", "call", "raise")
LETTERS = "fcra"
"""Fold, check or call, raise, and a raise so large that it is as good as all-in."""

# A raise that takes more than this share of the stack gives way to all-in.
_COMMITMENT = 0.36
# In pots after a call.
_LARGEST_ALL_IN, _LEAST_RAISE = 12, 0.25
# In big blinds. Shorter stacks raise less.
_DEEP = 35
# Nearly every hand calls for this share of the pot.
_CHEAP = 0.17
# A limit game may have no cap.
_MOST_RAISES = 6


class Option(NamedTuple):
    letter: str
    action: Action
    chance: float
    """Roughly how often a seat takes it. This shapes trees and starts solves, and is never played.

    The fold of a seat that has not entered counts as certain, so that all such seats get the same choices.
    """


def options(betting: Betting, least: float = 0.0) -> list[Option]:
    """In the order of LETTERS. Nobody is first to limp who has no blind to complete.

    Raises are costly to size, so they are left out if they are rarer than `least`.
    """
    seat, staked, highest = betting.actor, betting.staked, betting.highest
    game, raises, owed = betting.game, betting.raises, betting.to_call
    callers, has_blind = max(staked.count(highest) - 1, 0), game.blinds[seat] > 0
    if not owed or owed < _CHEAP * betting.pot:
        fold, call, rise = 0.15, 0.75, 0.12
    elif has_entered(betting):
        fold, call, rise = 0.55, 0.35, 0.15
    elif raises > 1:
        fold, call, rise = 1.0, 0.02, 0.025
    elif raises:
        fold, call, rise = (0.55, 0.35, 0.12) if seat == game.big_blind_seat else (1.0, 0.07, 0.08)
    else:
        fold, call, rise = (
            (0.3, 0.35, 0.35) if has_blind else (1.0, 0.15, 0.15) if callers else (1.0, 0.0, 0.25)
        )
    sized = _raises(betting, raises, callers) if raises < _MOST_RAISES and rise >= least else []
    found = [Option("f", FOLD, fold)] if owed else []
    if call or not sized:
        found.append(Option("c", CALL, call or rise))
    shares = (1.0,) if len(sized) == 1 else (0.7, 0.3)
    return found + [Option(*each, rise * share) for each, share in zip(sized, shares, strict=False)]


def has_entered(betting: Betting) -> bool:
    """Whether the actor has put chips in by choice."""
    game, seat = betting.game, betting.actor
    return betting.staked[seat] > game.ante + game.blinds[seat]


def entered_seats(betting: Betting) -> list[int]:
    """Those still in the hand that have."""
    ante, blinds, out = betting.game.ante, betting.game.blinds, betting.out
    return [
        seat for seat, stake in enumerate(betting.staked) if stake > ante + blinds[seat] and seat not in out
    ]


def stack_at_risk(betting: Betting) -> int:
    """The most that the actor can stake and have matched."""
    stacks, seat, out = betting.game.live_stacks, betting.actor, betting.out
    deepest = max([stack for other, stack in enumerate(stacks) if other != seat and other not in out])
    return min(stacks[seat], deepest)


def letter_of(betting: Betting, action: Action) -> str:
    if action.kind != "raise":
        return action.kind[0]
    return "a" if action.total > _COMMITMENT * stack_at_risk(betting) else "r"


def line_of(betting: Betting) -> str:
    absent = "f" * (MAX_SEATS - betting.game.seats)
    return absent + "".join(letter_of(*step) for step in betting.replay())


def _raises(betting: Betting, raises: int, callers: int) -> list[tuple[str, Action]]:
    if not (bounds := betting.raise_range):
        return []
    game, highest, stack = betting.game, betting.highest, stack_at_risk(betting)
    if game.is_limit or stack <= bounds[0]:
        least = raise_to(bounds[0])
        return [(letter_of(betting, least), least)] if stack > highest else []
    bet, pot = max(highest - game.ante, game.big_blind), betting.pot + betting.to_call
    multiple = _multiple(betting, raises, callers, stack >= _DEEP * game.big_blind)
    total = max(round(max(game.ante + multiple * bet, highest + _LEAST_RAISE * pot)), bounds[0])
    found = [("r", raise_to(total))] if total <= _COMMITMENT * stack else []
    if not found or stack - highest <= _LARGEST_ALL_IN * pot:
        found.append(("a", raise_to(stack)))
    return found


def _multiple(betting: Betting, raises: int, callers: int, is_deep: bool) -> float:
    """Of the bet. The blinds raise more, as they will act first on the flop."""
    seat, blinds = betting.actor, betting.game.blinds
    if raises > 1:
        return 2.3 if is_deep else 2.1
    if raises:
        is_behind = not blinds[seat] or (len(betting.out) + 2 == len(blinds) and 0 not in betting.out)
        return ((3.2 if is_behind else 4.4) if is_deep else (2.7 if is_behind else 3.3)) + callers
    if callers or blinds[seat]:
        return (3 if is_deep else 2.5) + callers
    return 2.25 if is_deep else 2
