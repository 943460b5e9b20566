"""Setting up the leaves of a depth-limited solve, and settling their values for the average strategy."""

from collections.abc import Callable

import numpy as np

from bot.endgame.endgame import Endgame
from bot.endgame.kernels.layout import State
from bot.endgame.kernels.leaves import CURRENT, PLAN, SETTLED, Leaves
from bot.endgame.values.depth import DEEPEST as DEEPEST
from bot.endgame.values.depth import depth
from bot.endgame.values.features import allocate_features
from bot.endgame.values.lanes import PAIR
from bot.endgame.values.network import allocate_layers
from bot.endgame.values.run_outs import ROUND, shared_run_outs
from bot.jit import Array
from bot.jit.vector import LANES, aligned_zeros
from bot.poker.cards import HAND_COUNT
from bot.poker.game import TURN
from bot.poker.tree import CUT_OFF

SAMPLE = 2 * ROUND
"""The run-outs behind one answer of the network."""

USEFUL_ITERATIONS = 500
"""By then the model's own inconsistencies are what is left of the cut-off game's exploitability."""

BLEND, PERIOD = 0.35, 2
"""See PLAN. With a period of 2, the network is asked once in an iteration."""

INERTIA = 0.0015
"""Without it, a few stray hands become the whole range of a leaf that is seldom reached. The values there
then jump, and whole ranges swing into that line."""

_SETTLING_SAMPLE = 4 * ROUND
# Where the average strategy goes less often than this, its range is mostly that of the last iterations.
_SELDOM = 1e-4


class CutOff:
    def __init__(self, endgame: Endgame, state: State) -> None:
        assert endgame.horizon is not None
        network, game, tree = endgame.horizon.network, endgame.horizon.game, endgame.tree
        self.run_outs = shared_run_outs(endgame.board, (endgame.ranges[0] > 0) | (endgame.ranges[1] > 0))
        tables, hands, threads = self.run_outs.tables, self.run_outs.hands, len(state.scratch.rows)

        entries = 1 + np.flatnonzero(state.nodes["kind"][state.entry_nodes[1:]] == CUT_OFF)
        numbers, batches = np.full(len(state.entry_nodes), -1), max(1, -(-len(entries) // LANES))
        numbers[entries] = np.arange(len(entries))
        nodes, depths = state.entry_nodes[entries], np.zeros((batches, LANES), np.float32)
        pots = endgame.stakes().sum(axis=1)
        depths.flat[: len(entries)] = [depth(game, pots[node], tree.spent[node, 0]) for node in nodes]

        places = np.full((2, HAND_COUNT), state.lists.hands.shape[2], np.uint16)
        for seat, count in enumerate(state.boards[0]["count"]):
            places[seat, state.lists.hands[0, seat, :count]] = np.arange(count)
        first_seat = game.first_to_act[TURN]
        ranges = _pairs(2, batches, len(hands))
        for seat in (0, 1):
            start, side = endgame.ranges[seat][hands], LANES * (seat ^ first_seat)
            ranges[..., side : side + LANES] = (start / start.sum())[:, None]

        self.leaves = Leaves(
            tables,
            network,
            allocate_features(tables, threads),
            allocate_layers(network, threads),
            np.array([(BLEND, INERTIA, PERIOD, SAMPLE, 0, 0, 0), (0, 0, 0, _SETTLING_SAMPLE, 0, 0, 0)], PLAN),
            entries,
            numbers,
            depths,
            first_seat,
            np.ascontiguousarray(places[:, hands]),
            ranges,
            np.zeros((2, len(entries), 2)),
            _pairs(2, batches, self.run_outs.class_count),
            np.zeros(len(numbers), np.int64),
            _pairs(threads, len(hands)),
        )

    @property
    def size_bytes(self) -> int:
        parts = *self.leaves, *self.leaves.tables, *self.leaves.features
        return sum(part.nbytes for part in parts if isinstance(part, np.ndarray))

    def settle(self, run_pass: Callable[[int], object]) -> None:
        """Ask about the average strategy's ranges, which a pass for each seat carries to the leaves."""
        leaves, plan = self.leaves, self.leaves.plans[SETTLED]
        leaves.ranges[SETTLED], leaves.masses[SETTLED] = leaves.ranges[CURRENT], _SELDOM
        for seat in (0, 1):
            plan["blend"], plan["period"], plan["passes"] = 0.5, seat, 0
            run_pass(seat)
        plan["blend"], plan["period"] = 0, 0
        self.check()

    def check(self) -> None:
        """The regrets would take a NaN for 0, and hide it."""
        if not np.isfinite(self.leaves.excess).all():
            raise FloatingPointError("the value model gave a value that is not a number")

    def situations(self) -> tuple[Array, Array, Array]:
        """For each leaf: the ranges and depth that the network is asked about, and how likely it is."""
        leaves, hands, count = self.leaves, self.run_outs.hands, len(self.leaves.entries)
        listed = leaves.ranges[CURRENT].reshape(-1, len(hands), 2, LANES).transpose(0, 3, 2, 1)
        ranges = np.zeros((count, 2, HAND_COUNT), np.float32)
        ranges[..., hands] = listed.reshape(-1, 2, len(hands))[:count]
        return ranges, leaves.depths.ravel()[:count], leaves.masses[CURRENT].prod(axis=1)


def _pairs(*shape: int) -> Array:
    return aligned_zeros(int(np.prod(shape)) * PAIR, np.float32).reshape(*shape, PAIR)
