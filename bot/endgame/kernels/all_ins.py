"""Showdowns that a turn reaches with no betting left, valued over all its rivers, eight at a time.

They need nothing from a river but the order of the hands. So their rows are transposed once, and each
river's sweep (see terminals.py) works in the turn's lists, with no row copied to or from its own.
"""

from bot.endgame.kernels.boards import NO_CARD
from bot.endgame.kernels.layout import RUN_OUTS, State
from bot.endgame.kernels.rows import clear
from bot.endgame.kernels.terminals import by_hand, sums_in, sweep, to_rows
from bot.endgame.kernels.walker import side_of
from bot.jit import inline_kernel, inner_kernel
from bot.jit.vector import LANES, at, load, local_floats, local_offsets, never_inline, splat, store


@inline_kernel
def count_batches(state: State, sender: int) -> int:
    reached = 0
    for entry in range(state.entry_starts[RUN_OUTS], len(state.entry_nodes)):
        reached += state.scratch.is_sent[sender, entry]
    return -(-reached // LANES)


@inner_kernel
def value_all_ins(state: State, turn: int, batch: int, thread: int, sender: int) -> None:
    """Return the values of this batch of the showdowns that thread `sender` reached."""
    never_inline()
    scratch, seat, here = state.scratch, state.job[0].seat, state.boards[turn]
    missing, stride = state.lists.hands.shape[2], scratch.sent.shape[2]
    offsets, stakes, lane = local_offsets(), local_floats(), -LANES * batch
    for entry in range(state.entry_starts[RUN_OUTS], len(state.entry_nodes)):
        if scratch.is_sent[sender, entry]:
            if 0 <= lane < LANES:
                offsets[lane] = entry * stride
                stakes[lane] = state.nodes[state.entry_nodes[entry]].stake[seat]
            lane += 1
    # Idle lanes repeat the first.
    for index in range(LANES):
        offsets[index] = offsets[index if index < lane else 0]
        stakes[index] = stakes[index if index < lane else 0]

    sums = sums_in(at(scratch.by_hand[thread], 0), missing)
    values, reaches, by_card = sums
    other = side_of(state, turn, 1 - seat)
    for start in range(0, other.width, 4):
        hands = by_hand(at(scratch.sent[sender], start), offsets)
        for index in range(4):
            reach = hands[index] * load(stakes, 0)
            store(reaches, LANES * (start + index), reach)
            # The same two cards in the other seat tie on each of the 46 rivers, and are taken off twice.
            store(values, LANES * other.in_other_seat[start + index], reach * splat(46 / 44))
    for river in range(here.first_child, here.first_child + here.child_count):
        record, places = state.boards[river], at(state.lists.in_parent, 2 * river * missing)
        own, other = side_of(state, river, seat), side_of(state, river, 1 - seat)
        own_places, other_places = at(places, seat * missing), at(places, (1 - seat) * missing)
        clear(by_card, LANES * (NO_CARD + 1))
        sweep(sums, splat(0), own, other, record.tie_groups, own_places, other_places, record.chance)
    to_rows(values, at(scratch.returned[thread], 0), offsets, here.width[seat])
