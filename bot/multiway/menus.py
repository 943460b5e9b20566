"""The bets that a solve considers after the flop. Trees grow fast with seats, so they are counted first."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, takewhile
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
    """Once about so many have called a bet, the rest fold: see `_must_fold`."""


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

# A seat has put nothing in on this street, or something, or a branch is there to value its choice.
_COLD, _STAKED, _CHOOSER = range(3)


def fitting_tree(root: Betting, line: tuple[Action, ...], nodes: float) -> tuple[StreetTree, Menu | None]:
    """The richest tree that holds the line, and a menu for the round beyond its leaves, in about these nodes.

    The leanest tree is given whatever its size. The decision after the line gets the richer bets.
    """
    bets = _BETS[root.street - FLOP]
    ladder = [Menu(bets[sizes - 1], raises, callers) for sizes, raises, callers in _LADDER]
    passed, state = [], root
    for action in line:
        if state.is_over or state.street > root.street:
            raise ValueError("the line goes on beyond the root's street")
        passed.append((_Turn.at(state), action.kind))
        state = state.after(action)
    last = None if state.is_over or state.street > root.street else _Turn.at(state)

    def size(past: Menu, present: Menu, later: Menu | None) -> int:
        branches = [_sizes(past, later, turn) | {real: 1} for turn, real in passed]
        if last:
            branches.append(_sizes(present, later, last))
            branches[-1]["raise"] = _sizes(_with_answer(present), later, last)["raise"]
        return sum(sum(each.values()) for each in branches)

    rounds = ((Menu((_LATER_BET[root.street],), *caps), ladder[rung]) for caps, rung in _LATER_LADDER)
    fits = (menu for menu, least in rounds if size(least, least, menu) <= nodes)
    later = next(fits, None) if root.street < RIVER else None
    nodes /= 1 if later else _OWN_NODE_COST
    past = [ladder[0], *takewhile(lambda menu: size(menu, menu, later) <= nodes, ladder)][-1]
    present = [past, *takewhile(lambda menu: size(past, menu, later) <= nodes, ladder)][-1]
    return street_tree(root, line, past, present), later


@lru_cache(maxsize=16)
def street_tree(root: Betting, line: tuple[Action, ...], past: Menu, present: Menu) -> StreetTree:
    """`past` is for the branches that leave the line, and `present` for all that follows it."""
    before, choosers = (
        len(root.streets[-1]),
        [each.to_act for each in accumulate(line, Betting.after, initial=root)],
    )

    def choices(betting: Betting) -> Sequence[Action] | Action:
        taken, shared = betting.streets[-1][before:], 0
        while shared < min(len(taken), len(line)) and taken[shared] == line[shared]:
            shared += 1
        imagined = taken[shared:]
        if shared == len(line):
            has_raised = imagined and imagined[0].kind == "raise"
            return offered(
                betting, _with_answer(present) if has_raised else present, imagined, choosers[shared]
            )
        actions = offered(betting, past, imagined, choosers[shared])
        return actions if imagined else _with_real(betting, actions, line[shared])

    return build_street(root, choices)


def offered(
    betting: Betting, menu: Menu, imagined: tuple[Action, ...], chooser: int | None = None
) -> Sequence[Action] | Action:
    """`imagined` are the actions since the last real one. If the first is a call, it does not count."""
    raises = callers = 0
    for place, (kind, _) in enumerate(imagined):
        raises, callers = (
            (raises + 1, 0) if kind == "raise" else (raises, callers + (kind == "call" and place > 0))
        )
    owed, role = betting.to_call, _role(betting, betting.actor, chooser)
    if owed and _must_fold(menu, role, raises, callers):
        return FOLD
    actions = [FOLD, CALL] if owed else [CALL]
    if _may_raise(menu, role, betting.raises, raises) and (bounds := betting.raise_range):
        stacks, highest, actor = betting.game.live_stacks, betting.highest, betting.actor
        most = min(bounds[1], max(stacks[seat] for seat in betting.in_hand if seat != actor))
        added = [size * (betting.pot + owed) for size in ((_RAISE,) if owed else menu.bets)]
        totals = {most if each > _COMMITMENT * (most - highest) else highest + round(each) for each in added}
        actions += (
            map(raise_to, sorted({max(total, bounds[0]) for total in totals})) if most > highest else ()
        )
    return actions


def _role(betting: Betting, seat: int, chooser: int | None) -> int:
    return _CHOOSER if seat == chooser else _STAKED if betting.staked[seat] > betting.street_start else _COLD


def _must_fold(menu: Menu, role: int, raises: int, callers: int) -> bool:
    """A seat with chips at stake is shut out last. Otherwise any raise and call would beat a bet."""
    return role != _CHOOSER and callers >= menu.callers + (1 if role == _STAKED else 1 - max(raises, 1))


def _may_raise(menu: Menu, role: int, bets: int, raises: int) -> bool:
    """Of the street's `bets`, `raises` are imagined. In the leanest menu, a real one is not raised cold."""
    return raises < menu.raises and (role != _COLD or menu.callers > 1 or bets == raises)


def _with_answer(menu: Menu) -> Menu:
    """For a raise right after the line. If nobody could raise again, it would be far too safe."""
    return menu._replace(raises=max(menu.raises, 2))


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

    waiting: tuple[int, ...]
    settled: tuple[int, ...] = ()
    """The roles of the seats with chips that are still to act, and of the rest, sorted to save cases."""
    bets: int = 0
    """Bets and raises on the street, of which `raises` are imagined."""
    raises: int = 0
    callers: int = -1

    @classmethod
    def at(cls, betting: Betting) -> "_Turn":
        actor, waiting = betting.actor, len(betting.waiting)
        seats = sorted(betting.in_hand, key=lambda seat: seat < actor)
        roles = tuple(_role(betting, seat, actor) for seat in seats if not betting.is_all_in(seat))
        return cls(roles[:waiting], _joined(roles[waiting:]), betting.raises)


def _sizes(menu: Menu, later: Menu | None, turn: _Turn) -> dict[str, int]:
    """The nodes below a decision, by the kind of action."""
    waiting, settled, bets, raises, callers = turn
    rest, role, staked = waiting[1:], waiting[0], max(waiting[0], _STAKED)
    if bets:
        sizes = {
            "fold": _size(menu, later, _Turn(rest, settled, bets, raises, max(callers, 0))),
            "call": _size(menu, later, _Turn(rest, _joined(settled, staked), bets, raises, callers + 1)),
        }
    else:
        sizes = {"call": _size(menu, later, _Turn(rest, _joined(settled, role)))}
    if _may_raise(menu, role, bets, raises):
        answers = _size(menu, later, _Turn(_joined(rest, *settled), (staked,), bets + 1, raises + 1, 0))
        sizes["raise"] = answers * (1 if bets else len(menu.bets))
    return sizes


def _joined(roles: tuple[int, ...], *more: int) -> tuple[int, ...]:
    return tuple(sorted(roles + more))


@lru_cache(maxsize=20_000)
def _size(menu: Menu, later: Menu | None, turn: _Turn) -> int:
    if not turn.waiting:
        return (
            _size(later, None, _Turn((_COLD,) * len(turn.settled))) if later and len(turn.settled) > 1 else 1
        )
    if turn.bets and _must_fold(menu, turn.waiting[0], turn.raises, turn.callers):
        return _size(menu, later, _Turn(turn.waiting[1:], *turn[1:]))
    return 1 + sum(_sizes(menu, later, turn).values())
