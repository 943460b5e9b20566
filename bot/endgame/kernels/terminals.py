"""Values at folds and showdowns, eight at a time, with exact card removal.

All terminals of one board share the order of the hands and their blockers, so each takes one SIMD lane of
a single sweep (the Kronecker structure of Gilpin's thesis, chapter 10). A lane serves one action of the
seat whose values are sought, and so both the fold and the showdown that can follow it. It takes two rows
of the opponent's reach, and gives each hand the sum over the hands that share no card with it of

    flat + shown * (2 if it beats that hand, 1 if they tie, 0 if it loses)
"""

from typing import NamedTuple

from bot.endgame.kernels.boards import NO_CARD
from bot.endgame.kernels.rows import clear
from bot.jit import inline_kernel, inner_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    at,
    load,
    load_fours,
    splat,
    store,
    transpose_fours,
)


class Batch(NamedTuple):
    """For each lane, the offsets of three rows, and what the first two are multiplied by."""

    flat: Pointer
    shown: Pointer
    target: Pointer
    flat_gain: Pointer
    shown_gain: Pointer


class Side(NamedTuple):
    """One seat's hands on the board; see HandLists."""

    width: int
    cards: Pointer
    in_other_seat: Pointer
    tie_ends: Pointer


class Sums(NamedTuple):
    """A vector for each own hand, for each of the other seat's, and for each card."""

    values: Pointer
    """All zeros between batches."""
    reaches: Pointer
    by_card: Pointer


@inline_kernel
def sums_in(memory: Pointer, missing: int) -> Sums:
    return Sums(memory, at(memory, LANES * (missing + 1)), at(memory, 2 * LANES * (missing + 1)))


@inline_kernel
def by_hand(rows: Pointer, offsets: Pointer) -> tuple[Vector, Vector, Vector, Vector]:
    """Four hands of eight rows, as a vector for each hand."""
    hands: tuple[Vector, Vector, Vector, Vector] = transpose_fours(
        load_fours(rows, offsets[0], offsets[4]),
        load_fours(rows, offsets[1], offsets[5]),
        load_fours(rows, offsets[2], offsets[6]),
        load_fours(rows, offsets[3], offsets[7]),
    )
    return hands


@inline_kernel
def _add_to_cards(by_card: Pointer, cards: Pointer, hand: int, amount: Vector) -> None:
    low, high = cards[2 * hand], cards[2 * hand + 1]
    store(by_card, low, load(by_card, low) + amount)
    store(by_card, high, load(by_card, high) + amount)


@inline_kernel
def _place(places: Pointer | None, hand: int) -> int:
    if places is None:
        return LANES * hand
    return LANES * int(places[hand])


@inline_kernel
def sweep(
    sums: Sums,
    total: Vector,
    own: Side,
    other: Side,
    tie_groups: int,
    own_places: Pointer | None,
    other_places: Pointer | None,
    gain: float,
) -> None:
    """Add the other seat's reaches to the sums from the weakest up, and give each own hand what it does not
    block, once before its ties and once after. The places say where hands lie, if not in the board's order.
    """
    values, reaches, by_card = sums
    last = max(tie_groups - 1, 0)
    first_own = own_start = first_other = 0
    for group in range(last + 2):
        own_end, other_end = int(own.tie_ends[min(group, last)]), int(other.tie_ends[min(group, last)])
        # One loop serves the group before, whose ties are in the sums, and this one, whose are not yet.
        for hand in range(first_own, own_end):
            place = _place(own_places, hand)
            blocked = load(by_card, own.cards[2 * hand]) + load(by_card, own.cards[2 * hand + 1])
            store(values, place, load(values, place) + total - blocked)
        for hand in range(first_other, other_end):
            reach = load(reaches, _place(other_places, hand)) * splat(gain)
            total += reach
            _add_to_cards(by_card, other.cards, hand, reach)
        first_own, own_start, first_other = own_start, own_end, other_end


@inline_kernel
def to_rows(values: Pointer, rows: Pointer, targets: Pointer, width: int) -> None:
    """Move a vector for each hand into eight rows, and leave zeros."""
    for start in range(0, width, LANES):
        for half_lane in range(0, LANES, 4):
            block = at(values, LANES * start + half_lane)
            lanes = transpose_fours(
                load_fours(block, 0, 4 * LANES),
                load_fours(block, LANES, 5 * LANES),
                load_fours(block, 2 * LANES, 6 * LANES),
                load_fours(block, 3 * LANES, 7 * LANES),
            )
            for index in range(4):
                store(rows, targets[half_lane + index] + start, lanes[index])
        for index in range(LANES):
            store(values, LANES * (start + index), splat(0))


@inner_kernel
def value_batch(
    batch: Batch,
    rows: Pointer,
    own: Side,
    other: Side,
    tie_groups: int,
    memory: Pointer,
    missing: int,
) -> None:
    """`memory` is Scratch.by_hand."""
    sums = sums_in(memory, missing)
    values, reaches, by_card = sums
    clear(by_card, LANES * (NO_CARD + 1))

    # The sweep reads the sums twice a hand, before and after its ties, so they start at half of `flat`.
    half_gain, shown_gain = load(batch.flat_gain, 0) * splat(0.5), load(batch.shown_gain, 0)
    total = splat(0)
    for start in range(0, other.width, 4):
        flats, showns = by_hand(at(rows, start), batch.flat), by_hand(at(rows, start), batch.shown)
        total += (flats[0] + flats[1] + (flats[2] + flats[3])) * half_gain
        for index in range(4):
            hand, half, shown = start + index, flats[index] * half_gain, showns[index] * shown_gain
            _add_to_cards(by_card, other.cards, hand, half)
            store(reaches, LANES * hand, shown)
            # The same two cards in the other seat are taken off twice, once with each card.
            store(values, LANES * other.in_other_seat[hand], shown + half * splat(2))

    sweep(sums, total, own, other, tie_groups, None, None, 1.0)
    to_rows(values, rows, batch.target, own.width)
