"""Moving numbers between the solver's hand lists and arrays with a row for each of the 1,326 hands."""

import numpy as np

from bot.endgame.kernels.layout import State
from bot.jit import Array
from bot.jit.vector import LANES
from bot.poker.cards import HAND_COUNT


def listed(state: State, rows: Array, board: int, seat: int) -> Array:
    """The rows of a seat's hands in the order of its list, padded with zeros."""
    hands = _hands(state, board, seat)
    padded = np.zeros((state.lists.hands.shape[2], *rows.shape[1:]), np.float32)
    padded[: len(hands)] = rows[hands]
    return padded


def by_hand(state: State, rows: Array, board: int, seat: int) -> Array:
    """The reverse of `listed`. Hands that are not on the list get zeros."""
    hands = _hands(state, board, seat)
    spread = np.zeros((HAND_COUNT, *rows.shape[1:]), np.float32)
    spread[hands] = rows[: len(hands)]
    return spread


def read_node(state: State, storage: Array, node: int, board: int) -> Array:
    table = _table(state, storage, node, board)
    return by_hand(state, table.reshape(-1, table.shape[2]), board, state.nodes[node]["seat"])


def _table(state: State, storage: Array, node: int, board: int) -> Array:
    """A view of a node's numbers, by vector of hands, lane and action."""
    record, place = state.nodes[node], state.boards[board]
    width, count = int(place["width"][record["seat"]]), int(record["child_count"])
    start = int(place["storage"][record["seat"]]) + int(record["slot"]) * width
    numbers = storage[start : start + width * count].reshape(-1, count, LANES).swapaxes(1, 2)
    return numbers.view(np.float16) if numbers.dtype == np.uint16 else numbers


def _hands(state: State, board: int, seat: int) -> Array:
    return np.asarray(state.lists.hands[board, seat, : state.boards[board]["count"][seat]])
