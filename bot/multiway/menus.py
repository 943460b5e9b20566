"""The bets that a solve considers after the flop. Trees grow fast with seats, so they are counted first."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bot.multiway.tree import StreetTree, build_street
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import FLOP, RIVER, TURN


class Menu(NamedTuple):
    bets: tuple[float, ...]
    """In pots."""
    raises: int
    """The most bets and raises, beyond the real ones."""
    callers: int
    """Once so many have called a bet, the rest fold."""


# By street from the flop on, and by the number of sizes.
_BETS = (
    ((0.5,), (0.33, 0.75), (0.25, 0.5, 1)),
    ((0.6,), (0.4, 0.85), (0.33, 0.66, 1.2)),
    ((0.66,), (0.4, 1), (0.33, 0.75, 1.5)),
)
# From the leanest to the richest: sizes, raises and callers.
_LADDER = ((1, 1, 1), (1, 1, 2), (1, 2, 2), (2, 2, 2), (2, 2, 3), (2, 3, 3), (3, 3, 3), (3, 3, 4))
_RAISE = 0.6
# One round stands for both of the streets after a flop, so its bet is larger.
_LATER_BET = {FLOP: 1.2, TURN: 0.75}
# From the richest down: that round's raises and callers, and the rung that the street must still reach.
_LATER_LADDER = (((2, 2), 2), ((1, 2), 1), ((1, 1), 0))
# A node of the street costs as much as this many of a later round, whose trees are shared.
_OWN_NODE_COST = 3
# A bet of this share of what can still be staked becomes an all-in.
_COMMITMENT = 0.65
# A real bet stands in for the sizes within this factor of it.
_NEAR = 1.5


def fitting_tree(root: Betting, line: tuple[Action, ...], nodes: float) -> tuple[StreetTree, Menu | None]:
    """The richest tree that holds the line, and a menu for the round beyond its leaves, within these nodes.

    The leanest tree is given whatever its size. The decision after the line gets the richer bets.
    """
    ladder = [
        Menu(_BETS[root.street - FLOP][sizes - 1], raises, callers) for sizes, raises, callers in _LADDER
    ]
    passed, state = [], root
    for action in line:
        if state.is_over or state.street > root.street:
            raise ValueError("the line goes on beyond the root's street")
        passed.append((_Turn.at(state), action.kind))
        state = state.after(action)
    last = None if state.is_over or state.street > root.street else _Turn.at(state)

    def size(past: Menu, present: Menu, later: Menu | None) -> int:
        branches = (_sizes(past, later, turn) | {real: 1} for turn, real in passed)
        return sum(sum(each.values()) for each in (*branches, _sizes(present, later, last) if last else {}))

    rounds = ((Menu((_LATER_BET[root.street],), *caps), ladder[rung]) for caps, rung in _LATER_LADDER)
    fits = (menu for menu, least in rounds if size(least, least, menu) <= nodes)
    later = next(fits, None) if root.street < RIVER else None
    nodes /= 1 if later else _OWN_NODE_COST
    past = next((menu for menu in reversed(ladder) if size(menu, menu, later) <= nodes), ladder[0])
    present = next((menu for menu in reversed(ladder) if size(past, menu, later) <= nodes), ladder[0])
    return street_tree(root, line, past, present), later


@lru_cache(maxsize=16)
def street_tree(root: Betting, line: tuple[Action, ...], past: Menu, present: Menu) -> StreetTree:
    """`past` is for the branches that leave the line, and `present` for all that follows it."""
    before = len(root.streets[-1])

    def choices(betting: Betting) -> Sequence[Action] | Action:
        taken, shared = betting.streets[-1][before:], 0
        while shared < min(len(taken), len(line)) and taken[shared] == line[shared]:
            shared += 1
        menu = present if shared == len(line) else past
        if shared == len(taken) < len(line):
            return _with_real(betting, offered(betting, menu, ()), line[shared])
        return offered(betting, menu, taken[shared:])

    return build_street(root, choices)


def offered(betting: Betting, menu: Menu, imagined: tuple[Action, ...]) -> Sequence[Action] | Action:
    """`imagined` are the actions since the last real one. If the first is a call, it does not count."""
    raises = callers = 0
    for place, (kind, _) in enumerate(imagined):
        raises, callers = (
            (raises + 1, 0) if kind == "raise" else (raises, callers + (kind == "call" and place > 0))
        )
    owed = betting.to_call
    if owed and callers >= menu.callers:
        return FOLD
    actions = [FOLD, CALL] if owed else [CALL]
    if raises < menu.raises and (bounds := betting.raise_range):
        stacks, highest, actor = betting.game.live_stacks, betting.highest, betting.actor
        most = min(bounds[1], max(stacks[seat] for seat in betting.in_hand if seat != actor))
        added = [size * (betting.pot + owed) for size in ((_RAISE,) if owed else menu.bets)]
        totals = {most if each > _COMMITMENT * (most - highest) else highest + round(each) for each in added}
        actions += (
            map(raise_to, sorted({max(total, bounds[0]) for total in totals})) if most > highest else ()
        )
    return actions


def _with_real(betting: Betting, actions: Sequence[Action] | Action, real: Action) -> list[Action]:
    assert not isinstance(actions, Action)
    added, kept = real.total - betting.highest, [real]
    for action in actions:
        is_near = (
            action.kind == real.kind == "raise"
            and 1 / _NEAR < (action.total - betting.highest) / added < _NEAR
        )
        kept += [] if is_near or action == real else [action]
    return sorted(kept, key=lambda action: (action.kind != "fold", action.total))


class _Turn(NamedTuple):
    """All that the size of a tree depends on, if no stack runs out."""

    waiting: int
    settled: int
    """Seats with chips that need not act again, unless somebody raises."""
    faces_bet: bool
    raises: int = 0
    callers: int = -1

    @classmethod
    def at(cls, betting: Betting) -> "_Turn":
        waiting = len(betting.waiting)
        with_chips = sum(not betting.is_all_in(seat) for seat in betting.in_hand)
        return cls(waiting, with_chips - waiting, betting.to_call > 0)


def _sizes(menu: Menu, later: Menu | None, turn: _Turn) -> dict[str, int]:
    """The nodes below a decision, by the kind of action."""
    waiting, settled, faces_bet, raises, callers = turn
    sizes = {
        "call": _size(menu, later, _Turn(waiting - 1, settled + 1, faces_bet, raises, callers + faces_bet))
    }
    if faces_bet:
        sizes["fold"] = _size(menu, later, _Turn(waiting - 1, settled, True, raises, max(callers, 0)))
    if raises < menu.raises:
        answers = _size(menu, later, _Turn(waiting - 1 + settled, 1, True, raises + 1, 0))
        sizes["raise"] = answers * (1 if faces_bet else len(menu.bets))
    return sizes


@cache
def _size(menu: Menu, later: Menu | None, turn: _Turn) -> int:
    if turn.waiting and turn.callers < menu.callers:
        return 1 + sum(_sizes(menu, later, turn).values())
    return _size(later, None, _Turn(turn.settled, 0, False)) if later and turn.settled > 1 else 1
