"""The responder's values on the river, for eight subtrees at a time, with exact card removal.

A plan gives a hand the sum, over the opponent's hands that share no card with it, of

    reach * (flat + shown * (2 if it beats that hand, 1 if they tie, 0 if it loses))

where `flat` and `shown` depend on that hand's bucket alone. One sweep from the weakest hand to the strongest
keeps this sum for all hands, and for those that hold each card. The opponent's hands come into it as entries:
the reach of a run of like hands, in all and on each card.
"""

from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    aligned_zeros,
    any_above,
    at,
    gather,
    load,
    maximum,
    splat,
    store,
)
from bot.poker.cards import HAND_COUNT
from offline.evaluation.best_response.boards import BUCKET, COLUMNS, HAND, HIGH, LIVE_HANDS, LOW, RUN, TIE_END
from offline.evaluation.best_response.shapes import ADD, PLANS_A_STEP, Shape, Subtrees

_ANY_CARD = 52
_MOST_ENTRIES = 3 * LIVE_HANDS + 1


class Rivers(NamedTuple):
    """The river cards that differ by more than their suits' names, after one turn card."""

    boards: Array
    """From `sorted_hands`."""
    buckets: Array
    """The true number of each bucket that `boards` names."""
    chosen: Array
    """Each card's row in `boards`."""
    weights: Array
    renamings: Array
    """The permutations of the hands that turn these cards into all the others."""


class _Scratch(NamedTuple):
    """The first six hold vectors."""

    reach: Array
    values: Array
    tables: Array
    """For each bucket, every plan's `flat`, then its `shown`, then their sum."""
    by_card: Array
    amounts: Array
    """Each entry's reach."""
    stack: Array
    places: Array
    """Each entry's offsets in `by_card` and in `tables`."""
    is_held: Array
    """Whether the opponent can hold each hand, in any lane."""
    held: Array
    held_before: Array
    entries_before: Array
    latest: Array
    """Each card's last entry, and its run."""


def value_rivers(
    shape: Shape, subtrees: Subtrees, probabilities: Array, rivers: Rivers, rows: Array, reached: Array
) -> None:
    """Replace the opponent's reach with the responder's values, in the rows that the opponent reaches."""
    live = np.flatnonzero(reached[subtrees.rows])
    # A last block that is not full repeats a subtree.
    blocks = live[np.arange(len(live) + -len(live) % LANES).clip(max=len(live) - 1)].reshape(-1, LANES)
    in_lanes = Subtrees(*(np.ascontiguousarray(np.moveaxis(part[blocks], 1, -1)) for part in subtrees))
    tables, by_card = 3 * len(rivers.buckets) * shape.plans, (_ANY_CARD + 1) * shape.plans
    vectors = HAND_COUNT, HAND_COUNT, tables, by_card, _MOST_ENTRIES, len(shape.parents)
    numbers = 2 * _MOST_ENTRIES, HAND_COUNT, *[LIVE_HANDS + 1] * 3, 2 * (_ANY_CARD + 1)
    scratch = _Scratch._make(
        [aligned_zeros(LANES * count, np.float32) for count in vectors]
        + [np.zeros(count, np.uint32) for count in numbers]
    )
    _value_blocks(shape, in_lanes, probabilities, rivers, rows, scratch)


@hot_kernel
def _value_blocks(
    shape: Shape, blocks: Subtrees, probabilities: Array, rivers: Rivers, rows: Array, scratch: _Scratch
) -> None:
    reach, values = at(scratch.reach, 0), at(scratch.values, 0)
    for block in range(len(blocks.rows)):
        _fill_tables(shape, blocks.addresses[block], blocks.gains[block], probabilities, rivers, scratch)
        for lane in range(LANES):
            row = at(rows[blocks.rows[block, lane]], 0)
            for hand in range(HAND_COUNT):
                reach[LANES * hand + lane], values[LANES * hand + lane] = row[hand], 0
        for hand in range(HAND_COUNT):
            at(scratch.is_held, 0)[hand] = any_above(load(reach, LANES * hand), splat(0))
        for river in range(len(rivers.chosen)):
            hands = at(rivers.boards, COLUMNS * LIVE_HANDS * rivers.chosen[river])
            _list_entries(hands, LANES * shape.plans, scratch)
            _sweep(shape, hands, splat(rivers.weights[river]), scratch)
        for hand in range(HAND_COUNT):
            total = splat(0)
            for renaming in range(len(rivers.renamings)):
                total += load(values, LANES * rivers.renamings[renaming, hand])
            store(reach, LANES * hand, total / splat(len(rivers.renamings)))
        for lane in range(LANES):
            row = at(rows[blocks.rows[block, lane]], 0)
            for hand in range(HAND_COUNT):
                row[hand] = reach[LANES * hand + lane]


@inline_kernel
def _fill_tables(
    shape: Shape, addresses: Array, gains: Array, probabilities: Array, rivers: Rivers, scratch: _Scratch
) -> None:
    width, played = LANES * shape.plans, at(scratch.stack, 0)
    store(played, 0, splat(1))
    for index in range(len(rivers.buckets)):
        for node in range(1, len(shape.parents)):
            share = load(played, LANES * shape.parents[node])
            if shape.strides[node]:
                column = at(probabilities, rivers.buckets[index] * shape.strides[node])
                share = share * gather(column, at(addresses, LANES * node))
            store(played, LANES * node, share)
        table = at(scratch.tables, 3 * width * index)
        for offset in range(0, 3 * width, LANES):
            store(table, offset, splat(0))
        for term in range(len(shape.terms)):
            plan, node = at(table, LANES * shape.terms[term, 0]), shape.terms[term, 1]
            share, gain = load(played, LANES * node), at(gains, 2 * LANES * node)
            store(plan, 0, load(plan, 0) + share * load(gain, 0))
            store(plan, width, load(plan, width) + share * load(gain, LANES))
            store(plan, 2 * width, load(plan, 0) + load(plan, width))


@inline_kernel
def _list_entries(hands: Pointer, width: int, scratch: _Scratch) -> None:
    """Most lines leave the opponent a twentieth of its hands. These loops skip the rest without a branch."""
    held, amounts, places = at(scratch.held, 0), at(scratch.amounts, 0), at(scratch.places, 0)
    held_count = count = 0
    for place in range(LIVE_HANDS):
        held[held_count] = COLUMNS * place
        held_count += at(scratch.is_held, 0)[hands[COLUMNS * place + HAND]]
        scratch.held_before[place + 1] = held_count
    for card in range(_ANY_CARD + 1):
        scratch.latest[2 * card + 1] = 0
    for index in range(held_count):
        hand = at(hands, held[index])
        reach = load(at(scratch.reach, 0), LANES * hand[HAND])
        for which in range(3):
            card = hand[LOW + which] if which < 2 else _ANY_CARD
            latest = at(scratch.latest, 2 * card)
            is_new = latest[1] != hand[RUN]
            entry = latest[0] + is_new * (count - latest[0])
            latest[0], latest[1] = entry, hand[RUN]
            places[2 * count], places[2 * count + 1] = width * card, 3 * width * hand[BUCKET]
            store(amounts, LANES * count, splat(0))
            store(amounts, LANES * entry, load(amounts, LANES * entry) + reach)
            count += is_new
        scratch.entries_before[index + 1] = count


@inline_kernel
def _add_entries(first: np.int64, end: np.int64, tables: Pointer, width: int, scratch: _Scratch) -> None:
    for entry in range(first, end):
        amount, place = load(at(scratch.amounts, 0), LANES * entry), at(scratch.places, 2 * entry)
        sums, table = at(scratch.by_card, place[0]), at(tables, place[1])
        offset = 0
        while offset < width:
            store(sums, offset, load(sums, offset) + amount * load(table, offset))
            offset += LANES


@inline_kernel
def _sweep(shape: Shape, hands: Pointer, weight: Vector, scratch: _Scratch) -> None:
    width, values, entries_before = LANES * shape.plans, at(scratch.values, 0), at(scratch.entries_before, 0)
    for offset in range(0, width * (_ANY_CARD + 1), LANES):
        store(at(scratch.by_card, 0), offset, splat(0))
    first = weaker = tied = np.int64(0)
    _add_entries(
        first, entries_before[scratch.held_before[LIVE_HANDS]], at(scratch.tables, 0), width, scratch
    )
    while first < LIVE_HANDS:
        end = np.int64(hands[COLUMNS * first + TIE_END])
        entry_end = np.int64(entries_before[at(scratch.held_before, 0)[end]])
        # Tied hands are added twice: before they are valued themselves, and again before the next ones are.
        _add_entries(weaker, entry_end, at(scratch.tables, width), width, scratch)
        for place in range(first, end):
            hand = at(hands, COLUMNS * place)
            offset = LANES * hand[HAND]
            best = (
                _best(shape, hand, True, scratch) if entry_end > tied else _best(shape, hand, False, scratch)
            )
            store(values, offset, load(values, offset) + weight * best)
        first, weaker, tied = end, tied, entry_end


@inline_kernel
def _best(shape: Shape, hand: Pointer, may_be_held: bool, scratch: _Scratch) -> Vector:
    width, steps, stack = LANES * shape.plans, at(shape.steps, 0), at(scratch.stack, 0)
    everyone = at(scratch.by_card, width * _ANY_CARD)
    low, high = at(scratch.by_card, width * hand[LOW]), at(scratch.by_card, width * hand[HIGH])
    twin = load(at(scratch.reach, 0), LANES * hand[HAND])
    table, top = at(scratch.tables, width * (3 * hand[BUCKET] + 2)), splat(0)
    for index in range(len(shape.steps)):
        step = steps[index]
        if step > 0:
            stack = at(stack, LANES)
            store(stack, 0, top)
            for plan in range(PLANS_A_STEP):
                value = load(everyone, LANES * plan) - load(low, LANES * plan) - load(high, LANES * plan)
                if may_be_held:
                    # The same two cards in the other seat were taken off twice, once with each card.
                    value += twin * load(table, LANES * plan)
                top = maximum(top, value) if plan else value
                if plan + 1 == step:
                    break
            everyone, table = at(everyone, LANES * step), at(table, LANES * step)
            low, high = at(low, LANES * step), at(high, LANES * step)
        else:
            top = top + load(stack, 0) if step == ADD else maximum(top, load(stack, 0))
            stack = at(stack, -LANES)
    return top
