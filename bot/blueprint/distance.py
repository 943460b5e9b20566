"""L1 distances between byte vectors. Integer arithmetic gives the same bucket on every machine.

Many vectors are stored a column each, so that SIMD lanes run across them. Their length is a multiple of
eight, and at most 256.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bot.jit import Array, hot_kernel, kernel

_LANES, _ROWS = 32, 8
_BATCH = 2 * _LANES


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


@hot_kernel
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
    """For each column, the first of the nearest rows of `centroids`, and the distance to it.

    Two vectors are at least as far apart as their sums. So columns of like sums go together as a batch,
    which tries the centroids outwards from its own sums until no further one can be as near.
    """
    length, count = columns.shape
    sums, centroid_sums = np.zeros(count, np.uint16), np.zeros(len(centroids), np.uint16)
    for row in range(length):
        for index in range(count):
            sums[index] += columns[row, index]
        for label in range(len(centroids)):
            centroid_sums[label] += centroids[label, row]
    order, by_sum = _ascending(sums, 255 * length), _ascending(centroid_sums, 255 * length)
    labels, gaps = np.zeros(count, np.uint16), np.zeros(count, np.uint16)
    batch, members = np.zeros((length, _BATCH), np.uint8), np.zeros(_BATCH, np.uint32)
    # The distance goes in the high half and the label in the low, so that one minimum keeps both.
    best, found = np.zeros(_BATCH, np.uint32), np.zeros(_BATCH, np.uint16)
    middle = 0
    for start in range(0, count, _BATCH):
        for lane in range(_BATCH):
            members[lane], best[lane] = order[min(start + lane, count - 1)], 0xFFFF_FFFF
        for row in range(length):
            for lane in range(_BATCH):
                batch[row, lane] = columns[row, members[lane]]
        least, most = np.int64(sums[members[0]]), np.int64(sums[members[-1]])
        while middle < len(by_sum) and centroid_sums[by_sum[middle]] < (least + most) // 2:
            middle += 1
        for way in (1, -1):
            place, reach = middle - (way < 0), np.int64(0xFFFF)
            while 0 <= place < len(by_sum):
                label = by_sum[place]
                if not least - reach <= centroid_sums[label] <= most + reach:
                    break
                distances(batch, centroids[label], found)
                worst = np.uint32(0)
                for lane in range(_BATCH):
                    best[lane] = min(best[lane], np.uint32(found[lane] << 16 | label))
                    worst = max(worst, best[lane])
                place, reach = place + way, np.int64(worst >> 16)
        for lane in range(_BATCH):
            labels[members[lane]], gaps[members[lane]] = best[lane] & 0xFFFF, best[lane] >> 16
    return labels, gaps


@kernel
def _ascending(keys: Array, largest: int) -> Array:
    """The order that sorts small numbers, by counting."""
    places, order = np.zeros(largest + 2, np.uint32), np.zeros(len(keys), np.uint32)
    for key in keys:
        places[key + 1] += 1
    for key in range(largest):
        places[key + 1] += places[key]
    for index in range(len(keys)):
        order[places[keys[index]]] = index
        places[keys[index]] += 1
    return order
