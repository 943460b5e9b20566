"""Habits as the kernels read them: see State.habits."""

from collections.abc import Iterable

import numpy as np

from bot.endgame.habits import Habits
from bot.endgame.kernels.layout import Layout, State
from bot.endgame.kernels.views import listed
from bot.jit import Array
from bot.jit.vector import LANES
from bot.poker.tree import Tree


class HabitTables:
    """Sizes first, like a Layout. A habit that is the same for all hands and boards takes one short row."""

    def __init__(self, habits: Habits, nodes: Iterable[int], tree: Tree, layout: Layout) -> None:
        boards, self._skips_to = layout.boards, layout.skips_to
        self._plain: dict[int, Array] = {}
        self._by_board: dict[int, dict[int, Array]] = {}
        self._board_count, numbers = len(boards.cards), 0
        for node in (node for node in nodes if self._skips_to[node] == node):
            if not any(cards or mix.ndim == 2 for cards, mix in habits.rules[node]):
                self._plain[node] = np.asarray(habits.mix(node, ()))
                numbers += LANES * len(self._plain[node]) + 4
                continue
            mixes, widths = self._by_board.setdefault(node, {}), boards.records["width"][:, tree.seat[node]]
            for board in np.flatnonzero(boards.records["street"] == tree.street[node]).tolist():
                if (mix := habits.mix(node, boards.cards[board][len(boards.cards[0]) :])) is not None:
                    mixes[board] = mix
                    numbers += mix.shape[-1] * (int(widths[board]) if mix.ndim == 2 else LANES)
            numbers += 4 * self._board_count
        self.size_bytes = 4 * numbers

    def install(self, state: State) -> State:
        """The state with these tables added. They take the place of any that their nodes had."""
        places, tables, size = [state.habit_places], [state.habits], len(state.habits)
        if self._plain:
            nodes, lengths = list(self._plain), LANES * np.array([len(mix) for mix in self._plain.values()])
            state.nodes["habit"][nodes] = len(state.habit_places) + np.arange(len(nodes))
            places.append(np.column_stack([size + np.cumsum(lengths) - lengths, np.zeros_like(lengths)]))
            tables.append(np.concatenate(list(self._plain.values())).repeat(LANES))
            size += len(tables[-1])
        for node, mixes in self._by_board.items():
            record = state.nodes[node]
            record["habit"], record["habit_by_board"] = sum(map(len, places)), True
            places.append(np.full((self._board_count, 2), -1))
            for board, mix in mixes.items():
                places[-1][board] = size, mix.shape[-1] if mix.ndim == 2 else 0
                tables.append(_in_vectors(state, mix, board, record["seat"]))
                size += len(tables[-1])
        for field in ("habit", "habit_by_board"):
            state.nodes[field] = state.nodes[field][self._skips_to]
        return state._replace(
            habit_places=np.concatenate(places), habits=np.concatenate(tables, dtype=np.float32)
        )


def _in_vectors(state: State, mix: Array, board: int, seat: int) -> Array:
    if mix.ndim == 1:
        return mix.repeat(LANES)
    rows = listed(state, mix, board, seat)[: state.boards[board]["width"][seat]]
    return rows.reshape(-1, LANES, mix.shape[1]).swapaxes(1, 2).ravel()
