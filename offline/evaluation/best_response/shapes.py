"""River subtrees, grouped by shape so that eight of them fill the lanes of a vector.

A hand's value in a subtree is a sum at the opponent's decisions and a maximum at its own. Since
a + max(b, c) = max(a + b, a + c), every terminal can be pushed down into the responder's last choices. Each
of those is a plan: one sum over the opponent's hands. A few steps on a stack combine the plans.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.poker.game import RIVER
from bot.poker.tree import DECISION, FOLDED, SHOWDOWN
from offline.evaluation.best_response.opponent import Side, street_starts

ADD, MAXIMUM = -1, 0
"""These steps join the top two values. A positive step pushes the best of that many more plans."""

PLANS_A_STEP = 10


class Shape(NamedTuple):
    """Nodes are numbered within the subtree, parents first."""

    parents: Array
    strides: Array
    """How far apart two buckets' probabilities of the action into a node lie. 0 if the responder took it."""
    terms: Array
    """Pairs of a plan and one of its terminals."""
    steps: Array
    plans: int


class Subtrees(NamedTuple):
    """Those of one shape, a row each."""

    rows: Array
    """Their places among the river's first decisions."""
    addresses: Array
    """For each node, where the first bucket's probability of the action into it is."""
    gains: Array
    """For each node, the responder's chips with the worse hand, and what a tie adds to that."""


def river_shapes(side: Side) -> list[tuple[Shape, Subtrees]]:
    tree = side.tree
    first_child, child_count = tree.first_child.tolist(), tree.child_count.tolist()
    roles = np.column_stack([tree.kind, tree.seat, tree.child_count])
    alike: defaultdict[bytes, list[list[int]]] = defaultdict(list)
    starts = street_starts(tree, RIVER)
    for start in starts.tolist():
        nodes = [start]
        for node in nodes:
            nodes += range(first_child[node], first_child[node] + child_count[node])
        alike[roles[nodes].tobytes()].append(nodes)

    addresses = side.offsets[tree.parent] + np.arange(tree.size) - tree.first_child[tree.parent]
    stakes, is_won = tree.spent.min(axis=1), (tree.kind == FOLDED) & (tree.seat != side.responder)
    gains = np.column_stack([np.where(is_won, stakes, -stakes), stakes * (tree.kind == SHOWDOWN)])
    addresses, gains = addresses.astype(np.uint32), gains.astype(np.float32)
    return [
        (
            _shape(side, group[0].tolist()),
            Subtrees(starts.searchsorted(group[:, 0]), addresses[group], gains[group]),
        )
        for group in map(np.array, alike.values())
    ]


def _shape(side: Side, nodes: list[int]) -> Shape:
    tree, local = side.tree, {node: index for index, node in enumerate(nodes)}
    plans: list[list[int]] = []
    steps: list[int] = []

    def push_value(node: int, inherited: list[int]) -> None:
        terminals, decisions, pending = [*inherited], [], [node]
        for reached in pending:
            if tree.kind[reached] != DECISION:
                terminals.append(local[reached])
            elif tree.seat[reached] == side.responder:
                decisions.append(reached)
            else:
                pending += tree.children(reached)
        if not decisions:
            plans.append(terminals)
            steps.append(1)
        for count, decision in enumerate(decisions):
            for choice, child in enumerate(tree.children(decision)):
                push_value(child, [] if count else terminals)
                if choice and min(steps[-2:]) > 0 and sum(steps[-2:]) <= PLANS_A_STEP:
                    steps[-2:] = [sum(steps[-2:])]
                elif choice:
                    steps.append(MAXIMUM)
            if count:
                steps.append(ADD)

    push_value(nodes[0], [])
    parents = tree.parent[nodes]
    return Shape(
        np.array([local.get(parent, 0) for parent in parents.tolist()]),
        np.where(tree.seat[parents] == side.responder, 0, tree.child_count[parents]).astype(np.int64),
        np.array([(plan, terminal) for plan, terminals in enumerate(plans) for terminal in terminals]),
        np.array(steps),
        len(plans),
    )
