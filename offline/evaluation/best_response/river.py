"""The responder's values on the river, for eight subtrees at a time, with exact card removal.

A plan gives a hand the sum, over the opponent's hands that share no card with it, of

    reach * (flat + shown * (2 if it beats that hand, 1 if they tie, 0 if it loses))

where `flat` and `shown` depend on that hand's bucket alone. One sweep from the weakest hand to the strongest
keeps this sum for all hands, and for those that hold each card.
"""

from typing import NamedTuple

import numpy as np

from bot.endgame.vector import (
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
from bot.jit import Array, hot_kernel, inline_kernel
from bot.poker.cards import HAND_COUNT
from offline.evaluation.best_response.boards import (
    ANY_CARD,
    BUCKET,
    CARDS,
    ENTRIES,
    HAND,
    LIVE_HANDS,
    Boards,
)
from offline.evaluation.best_response.shapes import ADD, PUSH_PLAN, RAISE_TO_PLAN, Shape, Subtrees

_MOST_ENTRIES = 3 * LIVE_HANDS


class Rivers(NamedTuple):
    """The river cards that differ by more than their suits' names, after one turn card."""

    boards: Boards
    buckets: Array
    """The true number of each bucket that `boards` names."""
    chosen: Array
    """Each card's row in `boards`."""
    weights: Array
    renamings: Array
    """The permutations of the hands that turn these cards into all the others."""


class _Scratch(NamedTuple):
    """All but the last two hold vectors."""

    reach: Array
    values: Array
    tables: Array
    """For each bucket, every plan's `flat`, then its `shown`, then their sum."""
    by_card: Array
    by_entry: Array
    amounts: Array
    """The entries that are not zero."""
    stack: Array
    places: Array
    """For each of those entries, its offsets in `by_card` and in `tables`."""
    run_starts: Array


def value_rivers(
    shape: Shape, subtrees: Subtrees, probabilities: Array, rivers: Rivers, rows: Array, reached: Array
) -> None:
    """Replace the opponent's reach with the responder's values, in the rows that the opponent reaches."""
    live = np.flatnonzero(reached[subtrees.rows])
    # A last block that is not full repeats a subtree.
    blocks = live[np.arange(len(live) + -len(live) % LANES).clip(max=len(live) - 1)].reshape(-1, LANES)
    in_lanes = Subtrees(*(np.ascontiguousarray(np.moveaxis(part[blocks], 1, -1)) for part in subtrees))
    tables, by_card = 3 * len(rivers.buckets) * shape.plans, (ANY_CARD + 1) * shape.plans
    vectors = HAND_COUNT, HAND_COUNT, tables, by_card, _MOST_ENTRIES, _MOST_ENTRIES, len(shape.parents)
    reach, values, *others = (aligned_zeros(LANES * count, np.float32) for count in vectors)
    places, run_starts = np.empty(2 * _MOST_ENTRIES, np.uint32), np.empty(LIVE_HANDS + 1, np.int64)
    scratch = _Scratch._make([reach, values, *others, places, run_starts])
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
        for river in range(len(rivers.chosen)):
            _sum_entries(rivers.boards, rivers.chosen[river], LANES * shape.plans, scratch)
            _sweep(shape, rivers.boards, rivers.chosen[river], rivers.weights[river], scratch)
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
def _sum_entries(boards: Boards, board: int, width: int, scratch: _Scratch) -> None:
    """List the entries that have any reach. `by_entry` is all zeros before and after."""
    by_entry, amounts, places = at(scratch.by_entry, 0), at(scratch.amounts, 0), at(scratch.places, 0)
    for place in range(LIVE_HANDS):
        hand = at(boards.hands, 6 * (LIVE_HANDS * board + place))
        reach = load(at(scratch.reach, 0), LANES * hand[HAND])
        low, high = LANES * hand[ENTRIES], LANES * hand[ENTRIES + 1]
        store(by_entry, low, load(by_entry, low) + reach)
        store(by_entry, high, load(by_entry, high) + reach)
    cards, runs = at(boards.entry_cards[board], 0), at(boards.runs[board], 0)
    count = first = scratch.run_starts[0] = 0
    for run in range(boards.ties[board, boards.tie_counts[board] - 1, 1]):
        table, end, total = 3 * width * runs[2 * run], np.int64(runs[2 * run + 1]), splat(0)
        for entry in range(first, end):
            amount = load(by_entry, LANES * entry)
            store(by_entry, LANES * entry, splat(0))
            total += amount
            store(amounts, LANES * count, amount)
            places[2 * count], places[2 * count + 1] = width * cards[entry], table
            count += any_above(amount, splat(0))
        store(amounts, LANES * count, total * splat(0.5))
        places[2 * count], places[2 * count + 1] = width * ANY_CARD, table
        count += any_above(total, splat(0))
        first, scratch.run_starts[run + 1] = end, count


@inline_kernel
def _add_entries(first: int, end: int, tables: Pointer, width: int, scratch: _Scratch) -> None:
    for entry in range(first, end):
        amount, place = load(at(scratch.amounts, 0), LANES * entry), at(scratch.places, 2 * entry)
        sums, table = at(scratch.by_card, place[0]), at(tables, place[1])
        offset = 0
        while offset < width:
            store(sums, offset, load(sums, offset) + amount * load(table, offset))
            offset += LANES


@inline_kernel
def _sweep(shape: Shape, boards: Boards, board: int, weight: float, scratch: _Scratch) -> None:
    width, ties, starts = LANES * shape.plans, at(boards.ties[board], 0), at(scratch.run_starts, 0)
    tie_count, values = np.int64(boards.tie_counts[board]), at(scratch.values, 0)
    for offset in range(0, width * (ANY_CARD + 1), LANES):
        store(at(scratch.by_card, 0), offset, splat(0))
    _add_entries(0, starts[ties[2 * tie_count - 1]], at(scratch.tables, 0), width, scratch)
    first_hand = weaker = tied = 0
    for tie in range(tie_count):
        # A group is added twice: before its own hands are valued, and again before the next group's are.
        hand_end, entry_end = np.int64(ties[2 * tie]), starts[ties[2 * tie + 1]]
        _add_entries(weaker, entry_end, at(scratch.tables, width), width, scratch)
        for place in range(first_hand, hand_end):
            hand = at(boards.hands, 6 * (LIVE_HANDS * board + place))
            offset = LANES * hand[HAND]
            store(values, offset, load(values, offset) + splat(weight) * _best(shape, hand, scratch))
        first_hand, weaker, tied = hand_end, tied, entry_end


@inline_kernel
def _best(shape: Shape, hand: Pointer, scratch: _Scratch) -> Vector:
    width, steps, stack = LANES * shape.plans, at(shape.steps, 0), at(scratch.stack, 0)
    everyone = at(scratch.by_card, width * ANY_CARD)
    low, high = at(scratch.by_card, width * hand[CARDS]), at(scratch.by_card, width * hand[CARDS + 1])
    # The same two cards in the other seat are taken off twice, once with each card.
    twin, table = (
        load(at(scratch.reach, 0), LANES * hand[HAND]),
        at(scratch.tables, width * (3 * hand[BUCKET] + 2)),
    )
    top, plan = splat(0), 0
    for index in range(len(shape.steps)):
        step = steps[index]
        if step <= PUSH_PLAN:
            value = load(everyone, plan) - load(low, plan) - load(high, plan) + twin * load(table, plan)
            plan += LANES
            if step == RAISE_TO_PLAN:
                top = maximum(top, value)
            else:
                stack = at(stack, LANES)
                store(stack, 0, top)
                top = value
        else:
            top = top + load(stack, 0) if step == ADD else maximum(top, load(stack, 0))
            stack = at(stack, -LANES)
    return top
