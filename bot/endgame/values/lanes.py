"""Arithmetic on pairs of vectors. A pair holds one number for each seat in each of eight situations."""

from bot.jit import inline_kernel, inner_kernel
from bot.jit.vector import LANES, Pointer, Vector, at, load, maximum, never_inline, splat, store

PAIR = 2 * LANES
ROWS_AT_ONCE = 4
NO_FLOOR = -float("inf")


@inline_kernel
def store_pair(target: Pointer, first: Vector, second: Vector) -> None:
    store(target, 0, first)
    store(target, LANES, second)


@inner_kernel
def multiply(matrix: Pointer, rows: int, columns: int, pairs: Pointer, out: Pointer, floor: float) -> None:
    """A matrix times a column of pairs, raised to `floor`. `rows` is a multiple of ROWS_AT_ONCE."""
    never_inline()
    least = splat(floor)
    for row in range(0, rows, ROWS_AT_ONCE):
        a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = splat(0)
        start = at(matrix, row * columns)
        for column in range(columns):
            low, high = load(pairs, PAIR * column), load(pairs, PAIR * column + LANES)
            a, b = splat(start[column]), splat(start[columns + column])
            a0, a1, b0, b1 = a0 + a * low, a1 + a * high, b0 + b * low, b1 + b * high
            c, d = splat(start[2 * columns + column]), splat(start[3 * columns + column])
            c0, c1, d0, d1 = c0 + c * low, c1 + c * high, d0 + d * low, d1 + d * high
        # In this order a NaN comes through, and can be reported.
        store_pair(at(out, PAIR * row), maximum(least, a0), maximum(least, a1))
        store_pair(at(out, PAIR * (row + 1)), maximum(least, b0), maximum(least, b1))
        store_pair(at(out, PAIR * (row + 2)), maximum(least, c0), maximum(least, c1))
        store_pair(at(out, PAIR * (row + 3)), maximum(least, d0), maximum(least, d1))


@inline_kernel
def unblocked(cards: Pointer, hands: int, weights: Pointer, by_card: Pointer, out: Pointer) -> None:
    """For each hand, the weight of those that share no card with it. `cards` has two for each hand."""
    for half in range(0, PAIR, LANES):
        total = splat(0)
        for card in range(52):
            store(by_card, LANES * card, total)
        for hand in range(hands):
            weight, low, high = load(weights, PAIR * hand + half), cards[2 * hand], cards[2 * hand + 1]
            total += weight
            store(by_card, LANES * low, load(by_card, LANES * low) + weight)
            store(by_card, LANES * high, load(by_card, LANES * high) + weight)
        for hand in range(hands):
            blocked = load(by_card, LANES * cards[2 * hand]) + load(by_card, LANES * cards[2 * hand + 1])
            store(out, PAIR * hand + half, total - blocked + load(weights, PAIR * hand + half))
