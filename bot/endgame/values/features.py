"""What a model knows of a hand: how it ends up against both ranges, on average over some run-outs.

No feature names a card, so every board teaches every other. Eight situations share one sweep, and side 0
is the seat that acts first on the turn. A range's strong part has its hands weighted by their equity^4.
"""

import math
from typing import NamedTuple

import numpy as np

from bot.endgame.values.lanes import NO_FLOOR, PAIR, ROWS_AT_ONCE, multiply, store_pair, unblocked
from bot.endgame.values.run_outs import BLOCKED, TRAITS, Tables
from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    aligned_zeros,
    at,
    load,
    local_vectors,
    maximum,
    never_inline,
    splat,
    store,
)

_MEANS = 15
EQUITY = _MEANS
_FIRST_TRAIT = EQUITY + 1
SCALE = _FIRST_TRAIT + TRAITS
"""It grows with the stack, from 0, and multiplies what the network says."""
_SHALLOW, _SIDE, ONE = SCALE + 1, SCALE + 2, SCALE + 3
FEATURES = ONE + 1

# Run-outs that are swept before their features are added up, which then stay in registers.
_CHUNK = 7
# For each card and for the whole deck, two pairs: the ranges, and their strong parts.
_SUMS, _DECK = 2 * PAIR, 52
# Then a row that sums the run-out up: how many times its strong part each range is, and whom it favours.
_SUMMARY = _DECK + 1
_SWEPT = _SUMS * (_SUMMARY + 1)
# For each example, the same for the hands that it beats, and then the strong weight of its own two cards.
_BEATEN = 3 * PAIR
_TINY = 1e-7


class Features(NamedTuple):
    """The first index is the thread. `means` and `weights` are the result."""

    means: Array
    """By class: a pair for each feature."""
    weights: Array
    """By class: how often each side holds it, given that the two hands share no card."""
    sums: Array
    beaten: Array
    won: Array
    met: Array


def allocate_features(tables: Tables, threads: int) -> Features:
    classes, hands = len(tables.traits), len(tables.cards) + ROWS_AT_ONCE
    sums, beaten = _CHUNK * _SWEPT, _CHUNK * classes * _BEATEN
    sizes = classes * FEATURES * PAIR, classes * PAIR, sums, beaten, hands * PAIR, hands * PAIR
    return Features(*(aligned_zeros(threads * size, np.float32).reshape(threads, size) for size in sizes))


@inline_kernel
def _add(target: Pointer, place: int, amount: Vector) -> None:
    store(target, place, load(target, place) + amount)


@inline_kernel
def _add_level(
    tables: Tables,
    hands: Pointer,
    span: tuple[int, int],
    ranges: Pointer,
    gains: tuple[Vector, Vector],
    sums: Pointer,
) -> tuple[Vector, Vector]:
    """Add these hands' weights, times each side's gain, to their cards' sums. Gives each side's total."""
    cards, first, second = at(tables.cards, 0), splat(0), splat(0)
    for index in range(span[0], span[1]):
        hand = hands[index]
        one, two = load(ranges, PAIR * hand) * gains[0], load(ranges, PAIR * hand + LANES) * gains[1]
        first, second = first + one, second + two
        for card in (cards[2 * hand], cards[2 * hand + 1]):
            _add(sums, _SUMS * card, one)
            _add(sums, _SUMS * card + LANES, two)
    return first, second


@inline_kernel
def _apart(sums: Pointer, cards: Pointer) -> Vector:
    """The deck's sum less those of a hand's two cards, which takes the hand itself off twice."""
    return load(sums, _SUMS * _DECK) - load(sums, _SUMS * cards[0]) - load(sums, _SUMS * cards[1])


@inline_kernel
def _fourth(value: Vector) -> Vector:
    """With a floor, since repeated powers would reach subnormal numbers, which are slow on some CPUs."""
    value = maximum(value, splat(0.01))
    return value * value * (value * value)


@inline_kernel
def _sweep(tables: Tables, run_out: int, ranges: Pointer, sums: Pointer, beaten: Pointer) -> None:
    """Gives twice the weight that each example beats, with ties as half."""
    for place in range(0, _SWEPT, LANES):
        store(sums, place, splat(0))
    hands, examples = at(tables.hands[run_out], 0), at(tables.examples[run_out], 0)
    ends, deck, half, one = at(tables.ends[run_out], 0), at(sums, _SUMS * _DECK), splat(0.5), splat(1)
    first_hand = first_example = 0
    while ends[0]:
        span, asked = (first_hand, int(ends[0])), range(first_example, int(ends[1]))
        for index in asked:
            example = examples[index]
            for part in range(0, _SUMS, LANES):
                store(beaten, _BEATEN * example + part, _apart(at(sums, part), at(tables.cards, 2 * example)))
        first, second = _add_level(tables, hands, span, ranges, (one, one), sums)
        gains = (
            _fourth(load(deck, LANES) + second * half) + splat(1e-3),
            _fourth(load(deck, 0) + first * half) + splat(1e-3),
        )
        _add_level(tables, hands, span, ranges, gains, at(sums, PAIR))
        store_pair(deck, load(deck, 0) + first, load(deck, LANES) + second)
        store_pair(
            at(deck, PAIR), load(deck, PAIR) + first * gains[0], load(deck, PAIR + LANES) + second * gains[1]
        )
        for index in asked:
            example = examples[index]
            row, cards = at(beaten, _BEATEN * example), at(tables.cards, 2 * example)
            for side in range(2):
                part, itself = LANES * side, load(ranges, PAIR * example + LANES * side)
                _add(row, part, _apart(at(sums, part), cards) + itself)
                _add(row, PAIR + part, _apart(at(sums, PAIR + part), cards) + itself * gains[side])
                store(row, 2 * PAIR + part, itself * gains[side])
        first_hand, first_example, ends = int(ends[0]), int(ends[1]), at(ends, 2)
    first, second = maximum(load(deck, 0), splat(_TINY)), maximum(load(deck, LANES), splat(_TINY))
    strong = (load(deck, PAIR) + splat(_TINY)) / first, (load(deck, PAIR + LANES) + splat(_TINY)) / second
    # The gains came from running totals, which lack whatever the run-out blocks.
    edge = strong[0] / (_fourth(second) + splat(1e-3)) - strong[1] / (_fourth(first) + splat(1e-3))
    store_pair(at(sums, _SUMS * _SUMMARY), one / strong[0], one / strong[1])
    store_pair(at(sums, _SUMS * _SUMMARY + PAIR), edge, splat(0) - edge)


@inline_kernel
def _ratio(twice_won: Vector, met: Vector) -> Vector:
    """Where a hand meets next to nothing, rounding could take its equity far out of bounds."""
    share = twice_won / (maximum(met, splat(_TINY)) * splat(2))
    return splat(1) - maximum(splat(1) - maximum(share, splat(0)), splat(0))


@inline_kernel
def _add_four(totals: Pointer, weight: Vector, values: tuple[Vector, Vector, Vector, Vector]) -> None:
    """Spelt out, since numba turns a loop over a tuple into a jump table."""
    totals[0] += values[0] * weight
    totals[1] += values[1] * weight
    totals[2] += values[2] * weight
    totals[3] += values[3] * weight


@inline_kernel
def _add_run_out(
    totals: Pointer, own: int, sums: Pointer, row: Pointer, cards: Pointer, itself: Pointer
) -> None:
    """One example's features for the side at offset `own`, weighted by how much of the other it meets."""
    other, one, summary = LANES - own, splat(1), at(sums, _SUMS * _SUMMARY)
    met = maximum(_apart(at(sums, other), cards) + load(itself, other), splat(_TINY))
    met_strong = _apart(at(sums, PAIR + other), cards) + load(row, 2 * PAIR + other)
    equity, strong = _ratio(load(row, other), met), _ratio(load(row, PAIR + other), met_strong)
    rank = _ratio(load(row, own), _apart(at(sums, own), cards) + load(itself, own))
    blocks, edge = _ratio(met_strong * load(summary, other), met), load(summary, PAIR + own)
    high, low = _fourth(equity), (one - equity) * (one - equity)
    nuts, top = _fourth(_fourth(strong)), _fourth(rank * rank)
    _add_four(totals, met, (equity, equity * equity, high, _fourth(high)))
    _add_four(at(totals, 4), met, (low * low, strong, _fourth(strong), nuts))
    _add_four(at(totals, 8), met, (_fourth(nuts), blocks, rank, top))
    _add_four(at(totals, 12), met, (_fourth(top), edge * high, edge * low, one))


@inline_kernel
def _average(tables: Tables, ranges: Pointer, first: int, count: int, work: Features, thread: int) -> None:
    means, sums, beaten = at(work.means[thread], 0), at(work.sums[thread], 0), at(work.beaten[thread], 0)
    classes, totals = len(tables.traits), local_vectors()
    for start in range(first, first + count, _CHUNK):
        chunk = min(_CHUNK, first + count - start)
        for step in range(chunk):
            swept = at(sums, step * _SWEPT)
            _sweep(tables, start + step, ranges, swept, at(beaten, step * classes * _BEATEN))
        for example in range(classes):
            cards, itself = at(tables.cards, 2 * example), at(ranges, PAIR * example)
            for own in range(0, PAIR, LANES):
                row = at(means, example * FEATURES * PAIR + own)
                for feature in range(_MEANS + 1):
                    totals[feature] = load(row, PAIR * feature) if start > first else splat(0)
                for step in range(chunk):
                    if tables.levels[start + step, example] != BLOCKED:
                        swept = at(sums, step * _SWEPT)
                        _add_run_out(
                            totals,
                            own,
                            swept,
                            at(beaten, (step * classes + example) * _BEATEN),
                            cards,
                            itself,
                        )
                for feature in range(_MEANS + 1):
                    store(row, PAIR * feature, totals[feature])


@inline_kernel
def _weigh(tables: Tables, ranges: Pointer, met: Pointer, weights: Pointer) -> None:
    classes = len(tables.traits)
    for own in range(0, PAIR, LANES):
        total = splat(1e-20)
        for example in range(classes):
            store(weights, PAIR * example + own, splat(0))
        for hand in range(len(tables.cards)):
            pairs = load(ranges, PAIR * hand + own) * maximum(load(met, PAIR * hand + LANES - own), splat(0))
            _add(weights, PAIR * tables.classes[hand] + own, pairs)
            total += pairs
        for example in range(classes):
            store(weights, PAIR * example + own, load(weights, PAIR * example + own) / total)


@hot_kernel
def find_features(
    tables: Tables, ranges: Array, depths: Array, first: int, count: int, work: Features, thread: int
) -> None:
    """Over `count` run-outs from the `first`. `ranges` has a pair for each hand, and each range sums to 1."""
    never_inline()
    held, means, classes = at(ranges, 0), at(work.means[thread], 0), len(tables.traits)
    won, met = at(work.won[thread], 0), at(work.met[thread], 0)
    _average(tables, held, first, count, work, thread)
    unblocked(at(tables.cards, 0), len(tables.cards), held, at(work.sums[thread], 0), met)
    _weigh(tables, held, met, at(work.weights[thread], 0))
    if len(tables.shares):
        rows = -(-classes // ROWS_AT_ONCE) * ROWS_AT_ONCE
        multiply(at(tables.shares, 0), rows, len(tables.cards), held, won, NO_FLOOR)
    for lane in range(LANES):
        means[PAIR * SCALE + lane] = math.log1p(depths[lane]) / 2
    scale, one = load(means, PAIR * SCALE), splat(1)
    for example in range(classes):
        for own in range(0, PAIR, LANES):
            row, other = at(means, example * FEATURES * PAIR + own), PAIR * example + LANES - own
            weight = one / maximum(load(row, PAIR * _MEANS), splat(_TINY))
            for feature in range(_MEANS):
                store(row, PAIR * feature, load(row, PAIR * feature) * weight)
            # A turn has no table of shares, and needs none: all of its run-outs are swept.
            exact = _ratio(load(won, other) * splat(2), load(met, other))
            store(row, PAIR * EQUITY, exact if len(tables.shares) else load(row, 0))
            for trait in range(TRAITS):
                store(row, PAIR * (_FIRST_TRAIT + trait), splat(tables.traits[example, trait]))
            store(row, PAIR * SCALE, scale)
            store(row, PAIR * _SHALLOW, one / (one + load(at(depths, 0), 0)))
            store(row, PAIR * _SIDE, splat(own // LANES))
            store(row, PAIR * ONE, one)
