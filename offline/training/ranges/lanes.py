"""Arithmetic on rows that have a lane for each hand, and their traffic with the trainer's cells.

Cells are addressed as floats: a regret, then what was played. They move two actions at a time, so the cell
after a row's last is touched too, though never changed.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types

from bot.jit import inline_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    at,
    intrinsic,
    load,
    load_fours,
    maximum,
    splat,
    store,
    transpose_fours,
    where_below,
)

REGRET, PLAYED = 0, 1

_NO_REGRET = 1e-30
_INDEX = ir.IntType(32)


class Table(NamedTuple):
    """One decision's cells."""

    cells: Pointer
    runs: Pointer
    """For each lane, the offset of its bucket's row from `cells`."""
    actions: int


@inline_kernel
def match_regrets(table: Table, shares: Pointer, width: int) -> None:
    """Write a row of probabilities for each action. One more row may be overwritten."""
    actions = table.actions
    for lane in range(0, width, LANES):
        runs, total = at(table.runs, lane), splat(0)
        for action in range(0, actions, 2):
            pair = at(table.cells, 2 * action)
            columns = transpose_fours(
                load_fours(pair, runs[0], runs[4]),
                load_fours(pair, runs[1], runs[5]),
                load_fours(pair, runs[2], runs[6]),
                load_fours(pair, runs[3], runs[7]),
            )
            first = maximum(columns[0], splat(0))
            second = maximum(columns[2], splat(0)) * splat(action + 1 < actions)
            store(shares, action * width + lane, first)
            store(shares, (action + 1) * width + lane, second)
            total += first + second
        even = where_below(total, splat(_NO_REGRET), splat(1))
        scale = splat(1) / (total + even * splat(actions))
        for place in range(lane, actions * width, width):
            store(shares, place, (load(shares, place) + even) * scale)


@inline_kernel
def add_to_cells(table: Table, field: int, rows: Pointer, weight: float, width: int) -> None:
    """Add a row for each action to the REGRET or PLAYED of its cells."""
    zero = splat(0)
    for action in range(0, table.actions, 2):
        pair, has_second = at(table.cells, 2 * action), action + 1 < table.actions
        for lane in range(0, width, LANES):
            runs = at(table.runs, lane)
            first = load(rows, action * width + lane) * splat(weight)
            second = load(rows, (action + 1) * width + lane) * splat(weight) if has_second else zero
            if field == REGRET:
                hands = transpose_fours(first, zero, second, zero)
            else:
                hands = transpose_fours(zero, first, zero, second)
            for index in range(4):
                _add_fours(pair, runs[index], runs[index + 4], hands[index])


@inline_kernel
def row_sum(row: Pointer, width: int) -> np.float32:
    total = splat(0)
    for lane in range(0, width, LANES):
        total += load(row, lane)
    return np.float32(_lane_sum(total))


@inline_kernel
def multiply(row: Pointer, matrix: Pointer, out: Pointer, width: int) -> None:
    """A row times a square matrix. The width is a multiple of 32."""
    for lane in range(0, width, 4 * LANES):
        # Two lines at a time make eight sums, which hides the latency of the additions.
        a = b = c = d = e = f = g = h = splat(0)
        for index in range(0, width, 2):
            line, factor = at(matrix, index * width + lane), splat(row[index])
            a, b = a + factor * load(line, 0), b + factor * load(line, LANES)
            c, d = c + factor * load(line, 2 * LANES), d + factor * load(line, 3 * LANES)
            line, factor = at(line, width), splat(row[index + 1])
            e, f = e + factor * load(line, 0), f + factor * load(line, LANES)
            g, h = g + factor * load(line, 2 * LANES), h + factor * load(line, 3 * LANES)
        store(out, lane, a + e)
        store(out, lane + LANES, b + f)
        store(out, lane + 2 * LANES, c + g)
        store(out, lane + 3 * LANES, d + h)


def _lanes_of(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, len(order))(order))


@intrinsic
def _add_fours(_: Any, pointer: Any, low: Any, high: Any, vector: Any) -> Any:
    """Add each half of a vector to four floats. The two places may be the same."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        for offset, order in ((args[1], [0, 1, 2, 3]), (args[2], [4, 5, 6, 7])):
            half = _lanes_of(builder, args[3], order)
            address = builder.bitcast(builder.gep(args[0], [offset]), half.type.as_pointer())
            builder.store(builder.fadd(builder.load(address, align=4, typ=half.type), half), address, align=4)

    return types.void(pointer, types.intp, types.intp, vector), write


@intrinsic
def _lane_sum(_: Any, vector: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sums = args[0]
        for step in (4, 2, 1):
            sums = builder.fadd(sums, _lanes_of(builder, sums, [lane ^ step for lane in range(LANES)]))
        return builder.extract_element(sums, _INDEX(0))

    return types.float32(vector), write
