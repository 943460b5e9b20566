"""Rows of one number for each hand, and the stacks that keep track of them."""

from bot.jit import inline_kernel
from bot.jit.vector import LANES, Pointer, at, gather, load, splat, store


@inline_kernel
def push(stack: Pointer, item: int) -> None:
    """A stack's first place holds its size."""
    size = stack[0] + 1
    stack[0], stack[size] = size, item


@inline_kernel
def pop(stack: Pointer) -> int:
    size = stack[0]
    stack[0] = size - 1
    return int(stack[size])


@inline_kernel
def clear(row: Pointer, width: int) -> None:
    # With a plain zero LLVM calls memset, which is far slower on rows this short.
    for hand in range(0, width, LANES):
        store(row, hand, splat(-0.0))


@inline_kernel
def drain(row: Pointer, source: Pointer, width: int) -> None:
    """Add the source to the row, and leave it empty."""
    for hand in range(0, width, LANES):
        store(row, hand, load(row, hand) + load(source, hand))
        store(source, hand, splat(0))


@inline_kernel
def copy(row: Pointer, source: Pointer, width: int) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, load(source, hand))


@inline_kernel
def reorder(row: Pointer, source: Pointer, places: Pointer, width: int) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, gather(source, at(places, hand)))


@inline_kernel
def add_scattered(row: Pointer, source: Pointer, places: Pointer, width: int, gain: float) -> None:
    for start in range(0, width, 4):
        for hand in range(start, start + 4):
            row[places[hand]] += source[hand] * gain


@inline_kernel
def even_out(row: Pointer, twin: Pointer, twin_count: Pointer, width: int) -> None:
    """Give each hand the mean of its twins."""
    for hand in range(width):
        if twin[hand] != hand:
            row[twin[hand]] += row[hand]
    for hand in range(width - 1, -1, -1):
        row[hand] = row[twin[hand]] / twin_count[hand]
