"""One street's betting tree, for any number of seats. Nodes are numbered breadth first, from 0."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.poker.betting import CALL, Action, Betting

Choices = Callable[[Betting], Sequence[Action] | Action]
"""The legal actions to offer at a decision: at least one. A bare action is taken without a node."""

_STATE_BYTES = 500


class Nodes(NamedTuple):
    """Each array has a row for each node."""

    parent: Array
    first_child: Array
    child_count: Array
    actor: Array
    """-1 at a leaf."""
    spent: Array
    in_hand: Array
    last_move: Array
    """By seat: the node that its latest action led to, or if there is none, the tree's size plus the seat."""
    first_pot: Array
    """A node's pots end where the next node's begin. Only leaves have any."""


class Pots(NamedTuple):
    """Each array has a row for each main pot and side pot of each leaf."""

    node: Array
    chips: Array
    contested_by: Array
    """By seat."""


@dataclass(frozen=True, slots=True, eq=False)
class StreetTree:
    states: list[Betting]
    """A leaf's is over, or at the start of the next street."""
    moves: list[Action]
    """The action that leads to each node. The root's means nothing."""
    nodes: Nodes
    pots: Pots

    @property
    def size(self) -> int:
        return len(self.states)

    @property
    def seats(self) -> int:
        return len(self.states[0].spent)

    @property
    def size_bytes(self) -> int:
        return _STATE_BYTES * self.size + sum(column.nbytes for column in (*self.nodes, *self.pots))

    def children(self, node: int) -> range:
        first = int(self.nodes.first_child[node])
        return range(first, first + int(self.nodes.child_count[node]))

    def actions(self, node: int) -> tuple[Action, ...]:
        return tuple(self.moves[child] for child in self.children(node))

    def after(self, node: int, action: Action) -> int | None:
        return next((child for child in self.children(node) if self.moves[child] == action), None)


def build_street(root: Betting, choices: Choices) -> StreetTree:
    """The rest of the root's street."""
    seats, street = range(len(root.spent)), root.street
    states, moves, links = [root], [CALL], []
    pots: list[tuple[int, int, int]] = []
    parents, last_moves = [-1], [[seat - len(seats) for seat in seats]]
    for node, state in enumerate(states):
        actions: Sequence[Action] | Action = ()
        while not state.is_over and state.street == street and isinstance(actions := choices(state), Action):
            state, actions = state.after(actions), ()
        states[node] = state
        if state.is_over or state.street > street:
            links.append((len(states), 0, -1, len(pots)))
            pots += [(node, chips, _pack(players)) for chips, players in state.pots()]
            continue
        if not actions or isinstance(actions, Action):
            raise ValueError("a decision needs an action")
        actor = state.actor
        links.append((len(states), len(actions), actor, len(pots)))
        for action in actions:
            last_moves.append(last_moves[node].copy())
            last_moves[-1][actor] = len(states)
            states.append(state.after(action))
            moves.append(action)
            parents.append(node)
    first_child, child_count, actors, first_pot = np.array(links, np.int32).T.copy()
    pot_nodes, chips, masks = np.array(pots, np.int64).T.copy()
    nodes = Nodes(
        np.array(parents, np.int32),
        first_child,
        child_count,
        actors,
        np.array([state.spent for state in states], np.int64),
        _unpack(np.array([_pack(state.in_hand) for state in states]), len(seats)),
        np.array(last_moves, np.int32) % np.int32(len(states) + len(seats)),
        np.append(first_pot, np.int32(len(pots))),
    )
    return StreetTree(states, moves, nodes, Pots(pot_nodes, chips, _unpack(masks, len(seats))))


@cache
def _pack(seats: tuple[int, ...]) -> int:
    return sum(1 << seat for seat in seats)


def _unpack(masks: Array, seats: int) -> Array:
    return np.asarray(masks[:, None] >> np.arange(seats) & 1, bool)
