"""Rows of floats, padded so that kernels can work on whole vectors."""

import numpy as np

from bot.jit import Array, inline_kernel, inner_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    aligned_zeros,
    at,
    load,
    local_floats,
    local_vectors,
    maximum,
    never_inline,
    splat,
    store,
)

BLOCK = 32
"""Rows are padded to a multiple of this."""

# A class that is rarer than this in its range is left out of a sum over the range.
_NEVER = np.float32(1e-7)


def padded_rows(count: int, width: int) -> Array:
    width += -width % BLOCK
    return aligned_zeros(count * width, np.float32).reshape(count, width)


@inline_kernel
def row_at(rows: Array, index: int) -> Pointer:
    return at(rows, index * rows.shape[1])


@inline_kernel
def add_lanes(vector: Vector) -> float:
    lanes, total = local_floats(), 0.0
    store(lanes, 0, vector)
    for lane in range(LANES):
        total += lanes[lane]
    return total


@inline_kernel
def clamp(vector: Vector, least: float) -> Vector:
    """To between `least` and 1."""
    return splat(1) - maximum(splat(1) - maximum(vector, splat(least)), splat(0))


@inner_kernel
def multiply(table: Pointer, weights: Pointer, height: int, width: int, used: Pointer, out: Pointer) -> None:
    """The weighted sum of the table's rows. Few classes take most lines, so `used` lists those first."""
    never_inline()
    count, sums = 0, local_vectors()
    for row in range(height):
        used[count] = row
        count += abs(weights[row]) > _NEVER
    for column in range(0, width, BLOCK):
        for part in range(BLOCK // LANES):
            sums[part] = splat(0)
        for index in range(count):
            weight, start = splat(weights[used[index]]), at(table, used[index] * width + column)
            for part in range(BLOCK // LANES):
                sums[part] += weight * load(start, LANES * part)
        for part in range(BLOCK // LANES):
            store(out, column + LANES * part, sums[part])
