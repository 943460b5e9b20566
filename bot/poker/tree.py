"""The betting tree that training, solving and evaluation share, and the menu of sizes that shapes it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to

DECISION, FOLDED, SHOWDOWN = range(3)
FOLD_MOVE, CALL_MOVE = -1, 0

Choices = Callable[[Betting], Sequence[Action]]


def all_in(betting: Betting) -> Action | None:
    """The legal raise that puts the shorter stack at risk, or the only raise of a limit game."""
    bounds = betting.raise_range
    return raise_to(min(max(betting.game.effective_stack, bounds[0]), bounds[1])) if bounds else None


def sized_raise(betting: Betting, fraction: float, dead_chips: int = 0) -> Action | None:
    """The legal raise nearest to a call plus this fraction of the pot after the call."""
    bounds, largest = betting.raise_range, all_in(betting)
    if bounds is None or largest is None:
        return None
    total = betting.call_total + math.floor(fraction * (2 * betting.call_total + dead_chips) + 0.5)
    return raise_to(min(max(total, bounds[0]), largest.total))


@dataclass(frozen=True, slots=True)
class Menu:
    """A betting abstraction. All-in is always on it, and a limit game keeps its one raise."""

    sizes: tuple[tuple[tuple[float, ...], ...], ...]
    """Pot fractions by street, then by the raises already made. The last list serves all later raises."""
    cap: int = 255
    """After this many raises on a street, only all-in is left."""
    commitment: float = 1.0
    """A raise that puts in more than this share of the stack gives way to all-in (Gilpin, 7.4)."""
    dead_chips: int = 0
    """What the pot holds beyond the two seats' own chips, such as the last chip of an odd pot."""

    def __call__(self, betting: Betting) -> list[Action]:
        passive = [FOLD, CALL] if betting.to_call else [CALL]
        largest = all_in(betting)
        if largest is None:
            return passive
        raises, by_count = betting.raises, self.sizes[betting.street]
        fractions = by_count[min(raises, len(by_count) - 1)] if by_count and raises < self.cap else ()
        most = self.commitment * betting.game.effective_stack
        sized = (sized_raise(betting, fraction, self.dead_chips) for fraction in fractions)
        return passive + sorted({largest, *(action for action in sized if action and action.total <= most)})


class Tree(NamedTuple):
    """A row for each node. Node 0 is the root, a node's children are adjacent, and parents come first."""

    kind: Array
    seat: Array
    """Who acts at a decision, and who folded at a fold."""
    street: Array
    """At a fold or showdown, the street of the last action."""
    spent: Array
    """Each seat's chips at risk, in two columns."""
    parent: Array
    first_child: Array
    child_count: Array
    move: Array
    """The action that leads here: FOLD_MOVE, CALL_MOVE, or a raise's total."""

    @property
    def size(self) -> int:
        return len(self.kind)

    def children(self, node: int) -> range:
        first = int(self.first_child[node])
        return range(first, first + int(self.child_count[node]))

    def action(self, node: int) -> Action:
        """The action that leads to this node."""
        move = int(self.move[node])
        return FOLD if move == FOLD_MOVE else CALL if move == CALL_MOVE else raise_to(move)

    def actions(self, node: int) -> tuple[Action, ...]:
        return tuple(self.action(child) for child in self.children(node))

    def follow(self, actions: Iterable[Action], node: int = 0) -> int | None:
        """Where these actions lead, or None if the tree lacks one."""
        for action in actions:
            offered = self.actions(node)
            if action not in offered:
                return None
            node = int(self.first_child[node]) + offered.index(action)
        return node

    def subtree(self, root: int) -> tuple["Tree", Array]:
        """The tree from this node on, and where each of its nodes stands in the whole."""
        kept = [root]
        for node in kept:
            kept += self.children(node)
        nodes = np.sort(kept)
        part = Tree(*(column[nodes] for column in self))
        parent, first_child = (np.searchsorted(nodes, column) for column in (part.parent, part.first_child))
        parent[0] = -1
        return part._replace(parent=parent, first_child=first_child), nodes


def build_tree(root: Betting, choices: Choices, max_nodes: int = 2_000_000) -> Tree:
    """Every line from `root` on. A later street's subtree stands once for all of the cards that may fall."""
    stack = root.game.effective_stack
    rows: list[list[int]] = []

    def add(state: Betting, parent: int, street: int, move: int) -> None:
        if state.to_act is not None:
            kind, seat, street = DECISION, state.to_act, state.street
        else:
            kind, seat = (SHOWDOWN, 0) if state.folded is None else (FOLDED, state.folded)
        first, second = state.spent
        rows.append([kind, seat, street, min(first, stack), min(second, stack), parent, 0, 0, move])

    add(root, -1, root.street, CALL_MOVE)
    pending = [] if root.is_over else [(0, root)]
    while pending:
        node, state = pending.pop()
        actions = choices(state)
        rows[node][6:8] = len(rows), len(actions)
        opened = []
        for action in actions:
            child = state.after(action)
            if not child.is_over:
                opened.append((len(rows), child))
            add(child, node, state.street, FOLD_MOVE if action.kind == "fold" else action.total)
        pending += reversed(opened)
        if len(rows) > max_nodes:
            raise InputError(f"the betting tree has more than {max_nodes:,} nodes: use fewer or larger sizes")
    table = np.array(rows, np.int32)
    kind, seat, street, _, _, parent, first_child, child_count, move = np.ascontiguousarray(table.T)
    spent = np.ascontiguousarray(table[:, 3:5])
    return Tree(kind, seat, street, spent, parent, first_child, child_count, move)
