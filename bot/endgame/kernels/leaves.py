"""Values at the leaves of a flop's tree that is cut off where the turn would begin.

At a leaf, a hand's share of the pot is its exact all-in equity, plus the excess that a network gives it. An
all-in has no excess. Equity is found anew in every pass. The network costs more, so it is asked less often,
about running means of the ranges, and each time on other run-outs, so that their noise cancels.
"""

from typing import NamedTuple

import numpy as np

from bot.endgame.kernels.layout import TRAIN, State
from bot.endgame.values.features import Features, find_features
from bot.endgame.values.lanes import NO_FLOOR, PAIR, ROWS_AT_ONCE, multiply, unblocked
from bot.endgame.values.network import Network, predict
from bot.endgame.values.run_outs import Tables
from bot.jit import Array, inline_kernel, inner_kernel
from bot.jit.vector import LANES, at, never_inline

CURRENT, SETTLED = range(2)
"""The two views of the leaves: as the iterations reach them, and as the average strategy does."""

PLAN = np.dtype(
    [
        ("blend", np.float64),
        ("inertia", np.float64),
        ("period", np.int64),
        ("run_outs", np.int64),
        ("passes", np.int64),
        ("is_asking", np.int64),
        ("reached", np.int64),
    ]
)
"""A view's ranges move `blend` of the way to each pass's reach, and what they were counts for `inertia` more.
Every `period` passes, or never if that is 0, the network is asked, with features from this many run-outs.
The other fields are kept by the kernels."""

_ASK, PHASES = 0, 2
"""A pass first asks the network, if that is due, and then returns the values of the leaves it reached."""

# Tasks for each sixteen leaves. Each takes a part of the hands.
_PARTS = 2
# Every hand keeps a trace of weight.
_TRACE = 1e-9


class Leaves(NamedTuple):
    tables: Tables
    network: Network
    features: Features
    layers: Array
    plans: Array
    """By view."""
    entries: Array
    """The solver's entry for each leaf that the network values. Eight leaves in a row are a batch."""
    numbers: Array
    """The reverse: each entry's number as a leaf, or -1 for an all-in."""
    depths: Array
    first_seat: int
    """It acts first on the turn, and so is side 0."""
    places: Array
    """By seat: where each hand of the tables stands in the solver's list."""
    ranges: Array
    """By view, batch and hand: a pair."""
    masses: Array
    """By view, leaf and side: what the range summed to before it was scaled to 1."""
    excess: Array
    """By view, batch and class: a pair."""
    reached: Array
    """The entries that this pass has reached."""
    reaches: Array
    """By thread and hand: room for a number for each of sixteen entries."""


@inline_kernel
def _view(state: State) -> int:
    return CURRENT if state.job[0].mode == TRAIN else SETTLED


@inline_kernel
def _follow_range(state: State, leaves: Leaves, leaf: int, blend: float) -> None:
    """Move the leaf's range for the opponent towards the reach that was just sent to it."""
    view, seat, entry = _view(state), 1 - state.job[0].seat, leaves.entries[leaf]
    side, sent, places = seat ^ leaves.first_seat, state.scratch.sent[0, entry], leaves.places[seat]
    kept = (1 - blend) * leaves.masses[view, leaf, side] + leaves.plans[view].inertia
    leaves.masses[view, leaf, side] = kept
    if not state.scratch.is_sent[0, entry]:
        return
    for place in range(state.boards[0].count[seat]):
        leaves.masses[view, leaf, side] += blend * sent[place]
    old, new = kept / leaves.masses[view, leaf, side], blend / leaves.masses[view, leaf, side]
    held = at(leaves.ranges[view, leaf // LANES], LANES * side + leaf % LANES)
    for hand in range(len(places)):
        held[PAIR * hand] = old * held[PAIR * hand] + new * sent[places[hand]] + _TRACE


@inner_kernel
def plan_tasks(state: State, leaves: Leaves, phase: int) -> int:
    """Gives the number of tasks in this phase of a pass."""
    never_inline()
    plan = leaves.plans[_view(state)]
    if phase == _ASK:
        for leaf in range(len(leaves.entries) if plan.blend else 0):
            _follow_range(state, leaves, leaf, plan.blend)
        plan.is_asking = plan.period > 0 and plan.passes % plan.period == 0
        plan.passes += 1
        return len(leaves.depths) if plan.is_asking else 0
    plan.is_asking, plan.reached = False, 0
    for entry in range(1, len(state.entry_nodes)):
        leaves.reached[plan.reached] = entry
        plan.reached += state.scratch.is_sent[0, entry]
    return _PARTS * -(-int(plan.reached) // PAIR)


@inline_kernel
def _ask(leaves: Leaves, view: int, batch: int, thread: int) -> None:
    plan, tables = leaves.plans[view], leaves.tables
    first = plan.passes // plan.period % (len(tables.levels) // plan.run_outs) * plan.run_outs
    ranges, depths = leaves.ranges[view, batch], leaves.depths[batch]
    find_features(tables, ranges, depths, first, plan.run_outs, leaves.features, thread)
    predict(leaves.network, leaves.features, leaves.layers, thread, leaves.excess[view, batch])


@inline_kernel
def _return_values(state: State, leaves: Leaves, view: int, task: int, thread: int) -> None:
    tables, seat, hands = leaves.tables, state.job[0].seat, len(leaves.tables.cards)
    first, own, other = task // _PARTS * PAIR, leaves.places[seat], leaves.places[1 - seat]
    count, reaches = min(PAIR, leaves.plans[view].reached - first), at(leaves.reaches[thread], 0)
    for lane in range(count):
        sent = state.scratch.sent[0, leaves.reached[first + lane]]
        for hand in range(hands):
            reaches[PAIR * hand + lane] = sent[other[hand]]

    won, met = at(leaves.features.won[thread], 0), at(leaves.features.met[thread], 0)
    blocks, part = len(tables.shares) // ROWS_AT_ONCE, task % _PARTS
    start, end = ROWS_AT_ONCE * (blocks * part // _PARTS), ROWS_AT_ONCE * (blocks * (part + 1) // _PARTS)
    multiply(at(tables.shares, start * hands), end - start, hands, reaches, at(won, PAIR * start), NO_FLOOR)
    unblocked(at(tables.cards, 0), hands, reaches, at(leaves.features.sums[thread], 0), met)

    for lane in range(count):
        entry = leaves.reached[first + lane]
        leaf, pot = leaves.numbers[entry], 2 * state.nodes[state.entry_nodes[entry]].stake[seat]
        excess = at(
            leaves.excess[view, max(leaf, 0) // LANES], LANES * (seat ^ leaves.first_seat) + leaf % LANES
        )
        returned = state.scratch.returned[0, entry]
        for hand in range(start, min(end, hands)):
            if own[hand] < state.boards[0].count[seat]:
                more = excess[PAIR * tables.classes[hand]] * met[PAIR * hand + lane] if leaf >= 0 else 0
                returned[own[hand]] = pot * (won[PAIR * hand + lane] + more)


@inner_kernel
def do_task(state: State, leaves: Leaves, task: int, thread: int) -> None:
    never_inline()
    view = _view(state)
    if leaves.plans[view].is_asking:
        _ask(leaves, view, task, thread)
    else:
        _return_values(state, leaves, view, task, thread)
