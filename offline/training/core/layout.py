"""Where the trainer keeps each action of each information set.

One deal gives a seat one bucket on each street, so cells are ordered by street and seat (a block), then by
bucket, then by node. A traversal stays within a few runs of memory, and a range of buckets is one slice.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.tree import DECISION, FOLDED, Tree

_MAX_CELLS, _MAX_ACTIONS = 2**32 - 1, 255

_NODE = np.dtype(
    [
        ("column", "u4"),  # Its first cell, counted from the start of a bucket's run.
        ("children", "u4"),  # Its first child that is a decision.
        ("fold_stake", "f4"),
        ("call_stake", "f4"),
        ("turn", "u2"),  # Shared by decisions of one street that follow as many of the same seat's.
        ("street", "u1"),
        ("block", "u1"),  # 2 * street + seat
        ("actions", "u1"),
        ("folds", "u1"),  # 1 if the first action is a fold.
        ("endings", "u1"),  # How many actions end the hand. They come first.
    ],
    align=True,
)


class Layout(NamedTuple):
    nodes: Array
    """A record for each decision of the tree, in the tree's order."""
    starts: Array
    """Each block's first cell, and then the number of cells."""
    widths: Array
    """Each block's cells for one bucket."""

    @classmethod
    def of(cls, tree: Tree, bucket_counts: Sequence[int]) -> "Layout":
        is_decision = tree.kind == DECISION
        first, actions = tree.first_child[is_decision], tree.child_count[is_decision]
        if actions.max() > _MAX_ACTIONS:
            raise InputError(f"a decision has more than {_MAX_ACTIONS} actions: use fewer sizes")
        nodes = np.zeros(len(first), _NODE)
        nodes["actions"] = actions
        nodes["turn"] = _turns(tree, is_decision)
        nodes["street"] = tree.street[is_decision]
        nodes["block"] = (2 * tree.street + tree.seat)[is_decision]
        nodes["folds"] = tree.kind[first] == FOLDED
        nodes["endings"] = np.bincount(tree.parent[~is_decision], minlength=tree.size)[is_decision]
        nodes["children"] = np.cumsum(is_decision)[first - 1]
        nodes["fold_stake"] = tree.spent[is_decision].min(axis=1)
        nodes["call_stake"] = tree.spent[is_decision].max(axis=1)
        widths = np.zeros(2 * len(bucket_counts), np.int64)
        for block in range(len(widths)):
            inside = nodes["block"] == block
            nodes["column"][inside] = np.cumsum(actions[inside]) - actions[inside]
            widths[block] = actions[inside].sum()
        starts = np.append(0, np.cumsum(widths * np.repeat(bucket_counts, 2)))
        if starts[-1] > _MAX_CELLS:
            raise InputError(f"the recipe needs {starts[-1]:,} cells, and the trainer holds {_MAX_CELLS:,}")
        return cls(nodes, starts, widths)

    @property
    def cell_count(self) -> int:
        return int(self.starts[-1])

    def table(self, cells: Array, decision: int) -> Array:
        """The view [bucket, action] of one decision in an array with a value for each cell."""
        node = self.nodes[decision]
        block, column = int(node["block"]), int(node["column"])
        runs = cells[self.starts[block] : self.starts[block + 1]].reshape(-1, self.widths[block])
        return runs[:, column : column + int(node["actions"])]


def _turns(tree: Tree, is_decision: Array) -> Array:
    depth = np.zeros(tree.size, np.int64)
    for node in np.flatnonzero(tree.street == tree.street[tree.parent]).tolist():
        depth[node] = depth[tree.parent[node]] + 1 if node else 0
    # Seats alternate, so no seat meets the same number twice in one hand.
    return np.unique((tree.street * tree.size + depth // 2)[is_decision], return_inverse=True)[1]
