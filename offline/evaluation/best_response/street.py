"""The betting of the flop or the turn: the opponent's reach on the way down, and values on the way up.

The opponent's range is a list of the hands that it can hold, which is short in most lines. A line that it
never takes is skipped.
"""

from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.vector import LANES, at, load, maximum, splat, store
from bot.poker.cards import HAND_CARDS, HAND_COUNT
from bot.poker.tree import DECISION, FOLDED, SHOWDOWN
from offline.evaluation.best_response.opponent import Side, street_starts

WIDTH = 1336
"""The length of a row of hands, with room for a vector that starts at the last one."""

_MAX_DEPTH = 66


class Deal(NamedTuple):
    """What the board means for one street."""

    buckets: Array
    weights: Array
    """What each hand's values count for: 0 if the board blocks it."""
    net_wins: Array
    run_outs: int
    """How many of the boards in `net_wins` two hands leave."""


class _Rows(NamedTuple):
    starts: Array
    exit_of: Array
    """For each node, its row in `exits`, or -1 unless it starts the next street."""
    exits: Array
    reached: Array


class _Path(NamedTuple):
    """A row for each depth of the walk."""

    nodes: Array
    tried: Array
    sizes: Array
    hands: Array
    reach: Array
    values: Array
    by_card: Array


class Street:
    """`descend` fills `exits` with reach. The caller turns that into values, which `ascend` carries up."""

    def __init__(self, side: Side, street: int) -> None:
        tree, following = side.tree, street_starts(side.tree, street + 1)
        self.has_all_ins = bool(((tree.kind == SHOWDOWN) & (tree.street == street)).any())
        self.exits = np.zeros((len(following), WIDTH), np.float32)
        self.reached = np.zeros(len(following), np.bool_)
        exit_of = np.full(tree.size, -1)
        exit_of[following] = np.arange(len(following))
        self._side, self._rows = side, _Rows(street_starts(tree, street), exit_of, self.exits, self.reached)
        nodes, tried, sizes = np.zeros((3, _MAX_DEPTH), np.int64)
        reach, values = np.zeros((2, _MAX_DEPTH, WIDTH), np.float32)
        hands, by_card = np.zeros((_MAX_DEPTH, WIDTH), np.uint16), np.zeros(52 + LANES, np.float32)
        self._path = _Path(nodes, tried, sizes, hands, reach, values, by_card)

    def descend(self, deal: Deal, reach: Array) -> None:
        self.exits[self.reached] = 0
        self.reached[:] = False
        _walk(self._side, self._rows, self._path, deal, reach, reach[:0])

    def ascend(self, deal: Deal, reach: Array, totals: Array) -> None:
        """Add the weighted values of the street's first decisions to `totals`."""
        _walk(self._side, self._rows, self._path, deal, reach, totals)


@hot_kernel
def _walk(side: Side, rows: _Rows, path: _Path, deal: Deal, reach: Array, totals: Array) -> None:
    tree, is_valuing = side.tree, len(totals) > 0
    for start in range(len(rows.starts)):
        size = 0
        for hand in range(HAND_COUNT):
            path.hands[0, size], path.reach[0, size] = hand, reach[start, hand]
            size += (reach[start, hand] > 0) & (deal.weights[hand] > 0)
        path.nodes[0], path.tried[0], path.sizes[0] = rows.starts[start], 0, size
        depth = 0 if size else -1
        while depth >= 0:
            node, action = path.nodes[depth], path.tried[depth]
            is_inner = tree.kind[node] == DECISION and rows.exit_of[node] < 0
            if is_valuing and is_inner and action == 0:
                least = splat(-np.inf if tree.seat[node] == side.responder else 0)
                for hand in range(0, HAND_COUNT, LANES):
                    store(at(path.values[depth], 0), hand, least)
            if is_inner and action < tree.child_count[node]:
                path.tried[depth] += 1
                child = tree.first_child[node] + action
                if (is_valuing or tree.kind[child] == DECISION) and _follow(side, path, deal, depth, action):
                    depth += 1
                    path.nodes[depth], path.tried[depth] = child, 0
                continue
            row = rows.exit_of[node]
            if is_valuing:
                if tree.kind[node] != DECISION:
                    _value_terminal(side, path, deal, depth)
                values = at(rows.exits[row] if row >= 0 else path.values[depth], 0)
                above = at(path.values[depth - 1] if depth else totals[start], 0)
                is_choice = tree.seat[tree.parent[node]] == side.responder
                for hand in range(0, HAND_COUNT, LANES):
                    old, new = load(above, hand), load(values, hand)
                    if depth == 0:
                        store(above, hand, old + new * load(at(deal.weights, 0), hand))
                    else:
                        store(above, hand, maximum(old, new) if is_choice else old + new)
            elif row >= 0:
                rows.reached[row] = True
                for index in range(path.sizes[depth]):
                    rows.exits[row, path.hands[depth, index]] = path.reach[depth, index]
            depth -= 1


@inline_kernel
def _follow(side: Side, path: _Path, deal: Deal, depth: int, action: int) -> int:
    """List the opponent's hands after an action, and count them."""
    node = path.nodes[depth]
    column, stride = at(side.probabilities, side.offsets[node] + action), side.tree.child_count[node]
    hands, reach, size = at(path.hands[depth], 0), at(path.reach[depth], 0), 0
    is_opponent = side.tree.seat[node] != side.responder
    for index in range(path.sizes[depth]):
        share = reach[index]
        if is_opponent:
            share *= column[stride * deal.buckets[hands[index]]]
        hands[WIDTH + size], reach[WIDTH + size] = hands[index], share
        size += share > 0
    path.sizes[depth + 1] = size
    return size


@inline_kernel
def _value_terminal(side: Side, path: _Path, deal: Deal, depth: int) -> None:
    tree, node = side.tree, path.nodes[depth]
    hands, reach, values = path.hands[depth], path.reach[depth], path.values[depth]
    stake = min(tree.spent[node, 0], tree.spent[node, 1])
    if tree.kind[node] == FOLDED:
        gain, by_card = (
            np.float32(-stake if tree.seat[node] == side.responder else stake),
            at(path.by_card, 0),
        )
        for card in range(52):
            by_card[card] = 0
        total = 0.0
        for index in range(path.sizes[depth]):
            total += gain * reach[index]
            by_card[HAND_CARDS[hands[index], 0]] += gain * reach[index]
            by_card[HAND_CARDS[hands[index], 1]] += gain * reach[index]
        for high in range(1, 52):
            # The hands with this higher card are adjacent. The next card's overwrite what spills over.
            run, rest = at(values, high * (high - 1) // 2), splat(total - by_card[high])
            for low in range(0, high, LANES):
                store(run, low, rest - load(by_card, low))
        for index in range(path.sizes[depth]):
            values[hands[index]] += gain * reach[index]
    else:
        for hand in range(HAND_COUNT):
            values[hand] = 0
        for index in range(path.sizes[depth]):
            wins, gain = deal.net_wins[hands[index]], np.float32(reach[index] * stake / deal.run_outs)
            for hand in range(HAND_COUNT):
                values[hand] += gain * np.float32(wins[hand])
