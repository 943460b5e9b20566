"""L1 distances between byte vectors. Integer arithmetic gives the same bucket on every machine.

Many vectors are stored a column each, so that SIMD lanes run across them. Their length is a multiple of
eight, and at most 256.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bot.jit import Array, inner_kernel, kernel

_LANES, _ROWS = 32, 8


@intrinsic  # type: ignore[untyped-decorator]
def _add_tile(_context: Any, cells: Any, stride: Any, values: Any, sums: Any) -> Any:
    """Add the gaps between 8 values and a tile of 8 rows by 32 columns to 32 sums, all given by address.

    numba widens bytes to 64 bits, and LLVM's own vectorizer then takes several times as long.
    """

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        cells, stride, values, sums = arguments
        byte, index = ir.IntType(8), ir.IntType(32)
        narrow, wide = ir.VectorType(byte, _LANES), ir.VectorType(ir.IntType(16), _LANES)

        def load(address: Any, kind: Any) -> Any:
            return builder.load(builder.inttoptr(address, kind.as_pointer()), typ=kind, align=1)

        total = load(sums, wide)
        for row in map(ir.IntType(64), range(_ROWS)):
            first = load(builder.add(cells, builder.mul(stride, row)), narrow)
            value = builder.insert_element(narrow(None), load(builder.add(values, row), byte), index(0))
            second = builder.shuffle_vector(value, value, ir.VectorType(index, _LANES)(None))
            above = builder.icmp_unsigned(">", first, second)
            gap = builder.sub(builder.select(above, first, second), builder.select(above, second, first))
            total = builder.add(total, builder.zext(gap, wide))
        builder.store(total, builder.inttoptr(sums, wide.as_pointer()), align=1)

    return types.void(*[types.int64] * 4), generate


@inner_kernel
def distances(columns: Array, vector: Array, out: Array) -> None:
    """Write the distance from `vector` to each column into `out`, which is uint16. All are contiguous."""
    count = len(out)
    tiled = count - count % _LANES
    for index in range(count):
        out[index] = 0
    for row in range(0, len(vector), _ROWS):
        cells, values = columns[row].ctypes.data, vector[row:].ctypes.data
        for index in range(0, tiled, _LANES):
            _add_tile(cells + index, count, values, out.ctypes.data + 2 * index)
    for index in range(tiled, count):
        total = np.int64(0)
        for row in range(len(vector)):
            total += abs(np.int64(columns[row, index]) - np.int64(vector[row]))
        out[index] = total


@kernel
def nearest(columns: Array, centroids: Array) -> tuple[Array, Array]:
    """For each column, the first of the nearest rows of `centroids`, and the distance to it."""
    length, count = columns.shape
    width = count + -count % _LANES
    whole_tiles = np.zeros((length, width), np.uint8)
    for row in range(length):
        for index in range(count):
            whole_tiles[row, index] = columns[row, index]
    # The distance goes in the high half and the label in the low, so that one minimum keeps both.
    best, found = np.empty(width, np.uint32), np.empty(width, np.uint16)
    for index in range(width):
        best[index] = 0xFFFF_FFFF
    for label in range(len(centroids)):
        distances(whole_tiles, centroids[label], found)
        for index in range(width):
            best[index] = min(best[index], np.uint32(found[index] << 16 | label))
    labels, gaps = np.empty(count, np.uint16), np.empty(count, np.uint16)
    for index in range(count):
        labels[index], gaps[index] = best[index] & 0xFFFF, best[index] >> 16
    return labels, gaps
