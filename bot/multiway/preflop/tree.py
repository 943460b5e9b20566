"""Trees that stay small at any table: a line goes on branching only while it is likely enough.

After that nobody raises, and seats that have not entered the pot fold.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.multiway.preflop.menu import LETTERS, Option, entered_seats, line_of, options
from bot.multiway.tree import StreetTree, build_street
from bot.poker.betting import Action, Betting

Stem = Callable[[Betting], Sequence[tuple[Option, float]] | None]
"""At the decisions that matter most: the options to keep, and the reach that each counts as. Else None."""

CROWD = 4
"""With more seats than this in the pot, lines and showdowns multiply, so trees must be leaner."""

# Two seats that are left alone make few lines, so these may be this many times rarer.
_HEADS_UP_ROOM = 10
# However rare the line, so many seats that have entered may call a raise: fewer if limpers, or in a crowd.
_MOST_CALLERS = 3
# The rough chance of a raise over a call.
_SQUEEZE = 0.06


class PreflopTree(NamedTuple):
    """The lists and arrays have an entry for each node."""

    street: StreetTree
    lines: list[str]
    chances: Array
    """Roughly how often the action that leads to the node is taken."""
    reaches: Array
    """Their product, from the reach that the stem gives."""

    @property
    def decisions(self) -> Array:
        """The nodes with a choice."""
        return np.flatnonzero(self.street.nodes.child_count > 1)

    @property
    def cost(self) -> int:
        """Of an iteration, in units of a few microseconds. Most of it goes to the pairs of seats in pots."""
        seats = self.street.pots.contested_by.sum(axis=1)
        return int(0.5 * self.street.size + 1.2 * seats @ (seats - 1))

    def letters(self) -> Array:
        """Of the action that leads to each node, as a place in LETTERS. The root's means nothing."""
        return np.array([0] + [LETTERS.index(line[-1]) for line in self.lines[1:]])


def grow_tree(root: Betting, stem: Stem, rarest: float, own_seat: int | None = None) -> PreflopTree:
    """It has roughly 1 / `rarest` leaves, or fewer. Once it has entered, `own_seat` may always call."""
    lines, chances, reaches = [line_of(root)], [1.0], [1.0]
    nodes = {root.streets[0]: 0}

    def choices(betting: Betting) -> list[Action]:
        history = betting.streets[0]
        node = nodes[history]
        if (kept := stem(betting)) is None:
            reach = reaches[node]
            likely = _likely(betting, rarest / (reach + 1e-30), own_seat)
            kept = [(option, reach * option.chance) for option in likely]
        for (letter, action, chance), reach in kept:
            nodes[*history, action] = len(lines)
            lines.append(lines[node] + letter)
            chances.append(chance)
            reaches.append(reach)
        return [option.action for option, _ in kept]

    return PreflopTree(build_street(root, choices), lines, np.array(chances), np.array(reaches))


def _likely(betting: Betting, least: float, own_seat: int | None) -> list[Option]:
    """The options whose chance is at least this, and those without which the solve would find a loophole."""
    seat, staked, entered = betting.actor, betting.staked, entered_seats(betting)
    left = len(staked) - len(betting.out)
    if left == 2:
        least /= _HEADS_UP_ROOM
    # Each seat that has entered must answer a raise.
    others = len(entered) - (seat in entered)
    least_raise = least * max(1, others * (others + 1) / 4)
    offered = options(betting, least_raise)
    raises = [each for each in offered if each.letter in "ra" and each.chance >= least_raise]
    passive = [each for each in offered if each.letter in "fc"]
    if len(passive) == 1:
        return passive + raises
    fold, call = passive
    callers, game = staked.count(betting.highest) - 1, betting.game
    if seat in entered:
        is_many = len(entered) > CROWD or staked[seat] <= game.ante + game.big_blind
        if seat == own_seat or callers < _MOST_CALLERS - is_many - (len(entered) > CROWD + 2):
            return passive + raises
    elif raises and not game.blinds[seat]:
        # A call would keep out the seats behind, unless there is room for their raises.
        least /= _SQUEEZE
    if call.chance > fold.chance:
        return (passive if raises or fold.chance >= least else [call]) + raises
    return (passive if call.chance >= least else [fold]) + raises
