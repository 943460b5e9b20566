"""The records that a traversal works on."""

from typing import NamedTuple

import numpy as np

from bot.jit import Array
from offline.training.core.layout import Layout

DEALS_AT_ONCE = 8

_VISIT = np.dtype(
    [
        ("node", "u4"),
        ("lane", "u4"),  # 2 * deal + the seat that learns
        ("result", "u4"),  # The outcome that receives this node's value.
        ("weight", "f4"),
        ("edge", "f4"),  # The learner's expected result of a showdown, given the cards so far.
        ("luck", "f4"),  # What the board's cards have added to the learner's share of the pot.
        ("cell", "u4"),
        ("outcomes", "u4"),  # The first of its own actions' outcomes.
    ],
    align=True,
)
_OUTCOME = np.dtype([("share", "f4"), ("value", "f4"), ("weight", "f4")], align=True)


class Scratch(NamedTuple):
    """One thread's working memory. A lane is one deal, traversed for one seat."""

    arrivals: Array
    """The visits of the next level."""
    visits: Array
    """The learner's visits from the front, and the opponent's of the current level from the back."""
    outcomes: Array
    """One for each of the learner's actions. Outcome 0 takes the values that nobody needs."""
    runs: Array
    """[lane, block]: the first cell of the bucket that was dealt."""
    edges: Array
    """[lane, street]"""
    draws: Array
    """[lane, turn]: what picks the opponent's actions."""
    random: Array

    @classmethod
    def of(cls, layout: Layout) -> "Scratch":
        lanes, blocks = 2 * DEALS_AT_ONCE, len(layout.widths)
        # No lane visits a node twice. Pages that are never touched cost no memory.
        return cls(
            arrivals=np.zeros(1 + lanes * len(layout.nodes), _VISIT),
            visits=np.zeros(lanes * len(layout.nodes), _VISIT),
            outcomes=np.zeros(1 + lanes * layout.widths.sum(), _OUTCOME),
            runs=np.zeros((lanes, blocks), np.uint32),
            edges=np.zeros((lanes, blocks // 2), np.float32),
            draws=np.zeros((lanes, int(layout.nodes["turn"].max()) + 1), np.float32),
            random=np.zeros(1, np.uint64),
        )
