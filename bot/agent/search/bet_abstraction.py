"""The betting trees for live solving, from the leanest to the richest."""

from collections.abc import Sequence
from functools import lru_cache

from bot.poker.betting import Action, Betting
from bot.poker.game import FLOP, PREFLOP, RIVER, TURN
from bot.poker.tree import COMMITMENT, Menu, Size, Tree, build_tree, effective

Sizes = tuple[tuple[Size, ...], ...]
"""Pot fractions for a bet, a raise, and so on. After the last list only all-in is left."""

_RIVER: tuple[Sizes, ...] = (
    ((0.75,),),
    ((0.5, 1), (1,)),
    ((0.33, 0.75, 1.5), (0.8,), (0.8,)),
    ((0.25, 0.5, 1, 2), (0.6, 1.25), (0.8,)),
    ((0.15, 0.33, 0.66, 1, 1.5, 2.5), (0.5, 1, 2), (0.8,)),
    ((0.1, 0.25, 0.4, 0.6, 0.8, 1.1, 1.5, 2.5, 4), (0.4, 0.7, 1.2, 2), (0.6, 1.2), (0.8,)),
)

# The river's sizes matter less to a turn solve, since the river is solved again when it comes.
_TURN_AND_RIVER: tuple[tuple[Sizes, Sizes], ...] = (
    (((0.75,),), ((0.75,),)),
    (((0.75,), (1,)), ((0.75,),)),
    (((0.5, 1), (1,)), ((0.75,),)),
    (((0.5, 1), (1,)), ((0.75,), (1,))),
    (((0.33, 0.75, 1.5), (0.8,)), ((0.75,), (1,))),
    (((0.33, 0.75, 1.5), (0.8,), (0.8,)), ((0.5, 1.25), (1,))),
    (((0.25, 0.5, 1, 2), (0.6, 1.25), (0.8,)), ((0.33, 0.75, 1.5), (1,))),
)

# A flop's tree ends where the turn begins.
_FLOP: tuple[Sizes, ...] = (
    ((0.4,), (0.6,)),
    ((0.33, 0.8), (0.5,)),
    ((0.33, 0.7, 1.3), (0.5,)),
    ((0.33, 0.7, 1.3), (0.5,), (0.7,)),
    ((0.33, 0.7, 1.3), (0.5, 1.1), (0.7,)),
)

# By the street that is being played, then by level: the sizes on that street and on those after it.
_MENUS: dict[int, Sequence[tuple[Sizes, ...]]] = {
    FLOP: [(sizes,) for sizes in _FLOP],
    TURN: _TURN_AND_RIVER,
    RIVER: [(sizes,) for sizes in _RIVER],
}

# In pots, on the street that is being played and on the one after. Huge all-ins slow a solve down, and
# the river's hardly bear on the turn.
_LARGEST_BET, _LARGEST_LATER_BET = {FLOP: 4, TURN: 100, RIVER: 100}, 2.5
# A solve that the clock cuts short leaves weak hands in a huge all-in.
_LARGEST_TIMED_TURN_BET = 5


def _least_or_large(betting: Betting, _: int) -> float:
    """An open to 2 big blinds, or a raise to 6 over a limp. Without that threat, no strong hand limps."""
    return 0.5 if betting.to_call else 2.5


# For coarse solves.
_PREFLOP: Sizes = ((_least_or_large, 1), (0.75, 1.4), (0.65,), (0.6,))
_QUICK: Sizes = ((0.75,), (0.75,))
_LARGEST_PREFLOP_BET = 15

# Raises on a street beyond the real ones, for a limit game without a cap.
_MORE_RAISES = 5

STANDARD_LEVEL = 2
"""For solves that count iterations, and so may not look at the clock."""


def levels(root: Betting) -> range:
    return range(1 if root.game.is_limit else len(_MENUS[root.street]))


def bet_sizes(street: int, level: int) -> tuple[float, ...]:
    return tuple(size for size in _MENUS[street][level][0][0] if not callable(size))


@lru_cache(maxsize=64)
def live_tree(root: Betting, line: tuple[Action, ...], level: int, is_timed: bool = True) -> Tree:
    """The tree of this level, with the real actions in `line` added to it."""
    largest = _LARGEST_TIMED_TURN_BET if is_timed and root.street == TURN else _LARGEST_BET[root.street]
    menu = _menu(root.street, _MENUS[root.street][level], commitment=0.8)
    # The leanest turn has no raise, but a small lead must not go unpunished once it is really made.
    answers = _menu(TURN, _MENUS[TURN][1], commitment=0.8) if (root.street, level) == (TURN, 0) else menu
    real, state = {}, root
    for action in line:
        real[state.streets[root.street :]] = action = effective(state, action)
        state = state.after(action)
    made = root.raises + sum(action.kind == "raise" for action in line)

    def choices(betting: Betting) -> Sequence[Action]:
        if betting.street == root.street:
            offered = _offered(answers if betting == state else menu, betting, largest, made)
        else:
            offered = _offered(menu, betting, _LARGEST_LATER_BET, 0)
        action = real.get(betting.streets[root.street :])
        if action is None or action in offered:
            return offered
        return sorted([*offered, action], key=lambda choice: (choice.kind != "fold", choice.total))

    return build_tree(root, choices, last_street=len(menu.sizes) - 1)


def standard_tree(root: Betting, line: tuple[Action, ...]) -> Tree:
    return live_tree(root, line, min(STANDARD_LEVEL, levels(root)[-1]), is_timed=False)


@lru_cache(maxsize=256)
def coarse_tree(root: Betting, action: Action | None, is_quick: bool) -> Tree:
    """The rest of the street. If an `action` was taken at the root, that is the root's only one."""
    menu = _menu(root.street, (_QUICK if is_quick else _PREFLOP,), COMMITMENT)
    largest = _LARGEST_PREFLOP_BET if root.street == PREFLOP else _LARGEST_BET[FLOP]

    def choices(betting: Betting) -> Sequence[Action]:
        if action and betting is root:
            return [effective(root, action)]
        return _offered(menu, betting, largest, root.raises)

    return build_tree(root, choices, last_street=root.street)


def _menu(street: int, by_street: Sequence[Sizes], commitment: float) -> Menu:
    return Menu(((),) * street + tuple((*sizes, ()) for sizes in by_street), commitment=commitment)


def _offered(menu: Menu, betting: Betting, largest: float, real_raises: int) -> list[Action]:
    may_raise = betting.raises < real_raises + _MORE_RAISES
    return [
        choice
        for choice in menu(betting)
        if choice.kind != "raise" or (may_raise and betting.pot_fraction(choice) <= largest)
    ]
