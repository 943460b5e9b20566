"""Values at folds and showdowns, eight at a time, with exact card removal.

All terminals of one board share the order of the hands and their blockers, so each takes one SIMD lane of
a single sweep (the Kronecker structure of Gilpin's thesis, chapter 10). A lane serves one action of the
seat whose values are sought, and so both the fold and the showdown that can follow it. It takes two rows
of the opponent's reach, and gives each hand the sum over the hands that share no card with it of

    flat + shown * (2 if it beats that hand, 1 if they tie, 0 if it loses)
"""

from typing import NamedTuple

from bot.endgame.boards import NO_CARD
from bot.endgame.vector import (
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
from bot.jit import inline_kernel, inner_kernel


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


@inline_kernel
def _by_hand(rows: Pointer, offsets: Pointer) -> tuple[Vector, Vector, Vector, Vector]:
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
def _add_unblocked(
    values: Pointer, by_card: Pointer, cards: Pointer, first: int, end: int, total: Vector
) -> None:
    for hand in range(first, end):
        blocked = load(by_card, cards[2 * hand]) + load(by_card, cards[2 * hand + 1])
        store(values, LANES * hand, load(values, LANES * hand) + total - blocked)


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
    """`memory` is Scratch.by_hand. Its part for the values is all zeros before and after."""
    values, reaches = memory, at(memory, LANES * (missing + 1))
    by_card = at(reaches, LANES * (missing + 1))
    for card in range(NO_CARD + 1):
        store(by_card, LANES * card, splat(0))

    # The sweep reads the sums twice a hand, before and after its ties, so they start at half of `flat`.
    half_gain, shown_gain = load(batch.flat_gain, 0) * splat(0.5), load(batch.shown_gain, 0)
    total = splat(0)
    for start in range(0, other.width, 4):
        flats, showns = _by_hand(at(rows, start), batch.flat), _by_hand(at(rows, start), batch.shown)
        total += (flats[0] + flats[1] + (flats[2] + flats[3])) * half_gain
        for index in range(4):
            hand, half, shown = start + index, flats[index] * half_gain, showns[index] * shown_gain
            _add_to_cards(by_card, other.cards, hand, half)
            store(reaches, LANES * hand, shown)
            # The same two cards in the other seat are taken off twice, once with each card.
            store(values, LANES * other.in_other_seat[hand], shown + half * splat(2))

    first_own = first_other = 0
    for group in range(tie_groups):
        own_end, other_end = int(own.tie_ends[group]), int(other.tie_ends[group])
        _add_unblocked(values, by_card, own.cards, first_own, own_end, total)
        for hand in range(first_other, other_end):
            shown = load(reaches, LANES * hand)
            total += shown
            _add_to_cards(by_card, other.cards, hand, shown)
        _add_unblocked(values, by_card, own.cards, first_own, own_end, total)
        first_own, first_other = own_end, other_end

    for start in range(0, own.width, LANES):
        for half_lane in range(0, LANES, 4):
            block = at(values, LANES * start + half_lane)
            lanes = transpose_fours(
                load_fours(block, 0, 4 * LANES),
                load_fours(block, LANES, 5 * LANES),
                load_fours(block, 2 * LANES, 6 * LANES),
                load_fours(block, 3 * LANES, 7 * LANES),
            )
            for index in range(4):
                store(rows, batch.target[half_lane + index] + start, lanes[index])
        for index in range(LANES):
            store(values, LANES * (start + index), splat(0))
