"""The betting tree that training, solving and evaluation share, and the menu of sizes that shapes it."""

import math
from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import RIVER

DECISION, FOLDED, SHOWDOWN, CUT_OFF = range(4)
FOLD_MOVE, CALL_MOVE = -1, 0
MAX_NODES = 2_000_000
_COLUMNS = 8

COMMITMENT = 0.4
"""Where one street is solved coarsely, a raise that takes more than this share of the stack is all-in."""

Choices = Callable[[Betting], Sequence[Action]]
Recall = Callable[[Betting], Hashable]
"""What the choices from a state on depend on, beyond its street, chips and count of raises."""
Size = float | Callable[[Betting, int], float]
"""A pot fraction, or a rule that finds one from the betting and the dead chips."""


def all_in(betting: Betting) -> Action | None:
    """The legal raise that puts the shorter stack at risk, or the only raise of a limit game."""
    totals = raise_totals(betting, (), 0)
    return raise_to(totals[0]) if totals else None


def effective(betting: Betting, action: Action) -> Action:
    """The action as trees have it: a raise past the shorter stack is all-in."""
    largest = all_in(betting)
    return largest if largest and action.total > largest.total else action


def sized_raise(betting: Betting, fraction: float, dead_chips: int = 0) -> Action | None:
    """The legal raise nearest to a call plus this fraction of the pot after the call."""
    totals = raise_totals(betting, (fraction,), dead_chips)
    return raise_to(totals[0]) if totals else None


def raise_totals(betting: Betting, sizes: Iterable[Size], dead_chips: int) -> list[int]:
    """The legal total nearest to each size, and then that of all-in. Empty if no raise is legal."""
    bounds = betting.raise_range
    if bounds is None:
        return []
    least, called = bounds[0], betting.call_total
    most, pot = min(max(betting.game.effective_stack, least), bounds[1]), 2 * called + dead_chips
    fractions = (size(betting, dead_chips) if callable(size) else size for size in sizes)
    return [*(min(max(called + math.floor(part * pot + 0.5), least), most) for part in fractions), most]


@dataclass(frozen=True, slots=True)
class Menu:
    """A betting abstraction. All-in is always on it, and a limit game keeps its one raise."""

    sizes: tuple[tuple[tuple[Size, ...], ...], ...]
    """Sizes by street, then by the raises already made. The last list serves all later raises."""
    cap: int = 255
    """After this many raises on a street, only all-in is left."""
    commitment: float = 1.0
    """A raise that puts in more than this share of the stack gives way to all-in (Gilpin, 7.4)."""
    dead_chips: int = 0
    """What the pot holds beyond the two seats' own chips, such as the last chip of an odd pot."""

    def __call__(self, betting: Betting) -> list[Action]:
        passive = [FOLD, CALL] if betting.to_call else [CALL]
        if betting.raise_range is None:
            return passive
        raises, by_count = betting.raises, self.sizes[betting.street]
        sizes = by_count[min(raises, len(by_count) - 1)] if by_count and raises < self.cap else ()
        *sized, largest = raise_totals(betting, sizes, self.dead_chips)
        most = self.commitment * betting.game.effective_stack
        return passive + [raise_to(total) for total in sorted({largest, *(t for t in sized if t <= most)})]


class Tree(NamedTuple):
    """A row for each node. Node 0 is the root, a node's children are adjacent, and parents come first."""

    kind: Array
    seat: Array
    """Who acts at a decision, who would act at a cut-off, and who folded at a fold."""
    street: Array
    """At a fold or showdown, the street of the last action. At a cut-off, the one that would begin."""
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


def forget(_: Betting) -> None:
    """The `Recall` of choices that never look back."""


def build_tree(
    root: Betting,
    choices: Choices,
    max_nodes: int = MAX_NODES,
    last_street: int = RIVER,
    *,
    reuse_streets: bool = False,
    recall: Recall = forget,
) -> Tree:
    """Every line from `root` on. A later street's subtree stands once for all of the cards that may fall.

    Where a street after `last_street` would begin, the line ends in a CUT_OFF. `reuse_streets` builds the
    same tree faster: streets that begin with the same pot and the same `recall` are copied.
    """
    stack = root.game.effective_stack
    # A node's descendants are adjacent, and `first_child` is kept as a distance, so their rows can be copied.
    rows = array("i")
    built: dict[Hashable, tuple[int, slice]] = {}

    def add(state: Betting, street: int, move: int) -> bool:
        if state.to_act is not None:
            kind, seat, street = (
                CUT_OFF if state.street > last_street else DECISION,
                state.to_act,
                state.street,
            )
        else:
            kind, seat = (SHOWDOWN, 0) if state.folded is None else (FOLDED, state.folded)
        first, second = state.spent
        rows.extend((0, 0, kind, seat, street, move, min(first, stack), min(second, stack)))
        return kind == DECISION

    def grow(row: int, state: Betting) -> None:
        start, street = len(rows), state.street
        opening = (street, state.spent, recall(state)) if reuse_streets and not state.streets[-1] else None
        if opening and opening in built:
            count, block = built[opening]
            rows.extend(rows[block])
        else:
            actions, opened = choices(state), []
            for action in actions:
                child = state.after(action)
                if add(child, street, FOLD_MOVE if action.kind == "fold" else action.total):
                    opened.append((len(rows) - _COLUMNS, child))
            for child_row, child in opened:
                grow(child_row, child)
            count = len(actions)
            if opening:
                built[opening] = count, slice(start, len(rows))
        rows[row], rows[row + 1] = (start - row) // _COLUMNS, count
        if len(rows) > max_nodes * _COLUMNS:
            raise too_many_nodes(max_nodes)

    try:
        if add(root, root.street, CALL_MOVE):
            grow(0, root)
        return _tree_of(np.array(rows, np.int32).reshape(-1, _COLUMNS))
    finally:
        del rows[:]  # `grow` refers to itself, which would keep them until the next garbage collection.


def too_many_nodes(max_nodes: int) -> InputError:
    return InputError(f"the betting tree has more than {max_nodes:,} nodes: use fewer or larger sizes")


def _tree_of(table: Array) -> Tree:
    first_child, child_count, kind, seat, street, move = np.ascontiguousarray(table[:, :6].T)
    deciding = np.flatnonzero(kind == DECISION)
    first_child[deciding] += deciding
    deciding = deciding[np.argsort(first_child[deciding])]
    parent = np.append(-1, np.repeat(deciding, child_count[deciding])).astype(np.int32)
    return Tree(
        kind, seat, street, np.ascontiguousarray(table[:, 6:]), parent, first_child, child_count, move
    )
