"""A hand's `action_history` as a game and its betting. Pairs here are in Chipzen's order of seats."""

from collections.abc import Sequence
from itertools import groupby
from typing import Literal

from pydantic import BaseModel, NonNegativeInt

from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import Game

Pair = tuple[int, int]


class Entry(BaseModel):
    seat: Literal[0, 1]
    action: str
    amount: NonNegativeInt | None = None
    """A raise's total for the street. A call's is the chips added, or at an older server the total."""
    phase: str = ""
    is_timeout: bool | None = None
    """Chipzen chose this action, since the player's own did not come."""


def big_blind_seat(history: Sequence[Entry]) -> int:
    for entry in history:
        if entry.action in ("post_big_blind", "post_small_blind"):
            return entry.seat if entry.action == "post_big_blind" else 1 - entry.seat
    raise InputError("the history has no blinds")


def paid(history: Sequence[Entry]) -> Pair:
    """What each seat has put in, in a hand that is still being played."""
    totals = [0, 0]
    for _, street in groupby(history, lambda entry: entry.phase):
        bets = [0, 0]
        for entry in street:
            if entry.action == "post_ante":
                totals[entry.seat] += entry.amount or 0
            elif entry.action == "call":  # A short stack's call adds less than the bet.
                bets[entry.seat] = min(max(bets), bets[entry.seat] + (entry.amount or max(bets)))
            elif entry.action != "check":
                bets[entry.seat] = entry.amount or 0
        totals = [total + bet for total, bet in zip(totals, bets, strict=True)]
    return totals[0], totals[1]


def read_game(history: Sequence[Entry], stacks: Pair, last_blinds: Pair) -> Game:
    """`last_blinds` are the big and the small one. They help where a short stack could not post its own."""
    big, small, ante = (
        max((entry.amount or 0 for entry in history if entry.action == f"post_{kind}"), default=0)
        for kind in ("big_blind", "small_blind", "ante")
    )
    seat = big_blind_seat(history)
    last_big, last_small = last_blinds
    blinds = (
        big if big < stacks[seat] else max(big, last_big, small * last_big // last_small),
        small if small < stacks[1 - seat] else max(small, last_small, big * last_small // last_big),
    )
    if min(blinds) <= 0:
        raise InputError("the history lacks a blind")
    return Game("nolimit", blinds, (stacks[seat], stacks[1 - seat]), ante)


def replay(history: Sequence[Entry], game: Game, resize: bool = False) -> Betting:
    """With `resize`, a raise that the rules forbid is read as the nearest that they allow."""
    betting, seat = Betting.start(game), big_blind_seat(history)
    for entry in history:
        # Once a player is all-in, Chipzen may ask the other for an action that changes nothing.
        is_idle = betting.is_over and entry.action in ("check", "call")
        if not (entry.action.startswith("post_") or is_idle):
            if betting.actor != (entry.seat != seat):
                raise InputError("the history has an action out of turn")
            betting = betting.after(_action(entry, betting, resize))
    return betting


def _action(entry: Entry, betting: Betting, resize: bool) -> Action:
    if entry.action not in ("fold", "check", "call", "raise", "bet", "all_in"):
        raise InputError("the history has an unknown action")
    if entry.action == "fold":
        return FOLD
    if entry.action in ("check", "call") or betting.raise_range is None:
        return CALL
    smallest, largest = betting.raise_range
    total = largest if entry.action == "all_in" else betting.street_start + (entry.amount or 0)
    return raise_to(min(max(total, smallest), largest) if resize else total)
