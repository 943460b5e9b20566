"""One pass over one street's betting on one board.

The walk goes depth first and carries the opponent's reach down. Each action of the seat whose values are
sought takes a lane in a batch of terminals. A node whose subtree has been walked waits until that batch is
valued, and then passes its value up. Rows are reused at once, so the working set stays in the cache.

A value is counted from the loss of the seat's own stake at the node, which is what a fold there costs.
"""

from bot.endgame.layout import BEST_RESPONSE, TRAIN, State
from bot.endgame.regrets import best_values, mix_values, split_reach
from bot.endgame.terminals import Batch, Side, value_batch
from bot.endgame.vector import LANES, Pointer, at, gather, load, local_floats, local_offsets, splat, store
from bot.jit import inline_kernel, inner_kernel
from bot.poker.game import BOARD_SIZES
from bot.poker.tree import DECISION, SHOWDOWN

# A step is 4 * (a node or an entry) + one of these.
_VISIT, _FINISH, _RECEIVE, _LEAVE = range(4)


@inner_kernel
def _clear(row: Pointer, width: int) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, splat(0))


@inner_kernel
def _copy(row: Pointer, source: Pointer, width: int) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, load(source, hand))


@inner_kernel
def _drain(row: Pointer, source: Pointer, width: int) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, load(row, hand) + load(source, hand))
        store(source, hand, splat(0))


@inner_kernel
def _reorder(row: Pointer, source: Pointer, places: Pointer, width: int) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, gather(source, at(places, hand)))


@inner_kernel
def _add_reordered(row: Pointer, source: Pointer, places: Pointer, width: int, gain: float) -> None:
    for hand in range(0, width, LANES):
        store(row, hand, load(row, hand) + gather(source, at(places, hand)) * splat(gain))


@inline_kernel
def _side(state: State, board: int, seat: int) -> Side:
    lists = state.lists
    start = (2 * board + seat) * lists.hands.shape[2]
    return Side(
        int(state.boards[board].width[seat]),
        at(lists.cards, 2 * start),
        at(lists.in_other_seat, start),
        at(lists.tie_ends, 2 * start),
    )


@inner_kernel
def walk(state: State, board: int, thread: int, sender: int, send_only: bool) -> None:
    """Walk from each entry that thread `sender` reached, and add the values to what this thread returns.

    Before the river, a first walk with `send_only` carries the reach to the next street's entries.
    """
    job, here, nodes, scratch, lists = (
        state.job[0],
        state.boards[board],
        state.nodes,
        state.scratch,
        state.lists,
    )
    seat, street, is_top, training = job.seat, here.street, board == job.board, job.mode == TRAIN
    own, other, missing = _side(state, board, seat), _side(state, board, 1 - seat), lists.hands.shape[2]
    weights = at(state.regrets, 0) if training else at(state.sums, 0)
    weight = job.weight if training and not send_only else 0.0
    threads, row_count, stride = scratch.rows.shape
    mailbox = len(state.entry_nodes) * stride
    rows, node_rows = at(scratch.rows[thread], 0), at(scratch.node_rows[thread], 0)
    free, todo, waiting = (
        at(scratch.stacks[thread, 0], 0),
        at(scratch.stacks[thread, 1], 0),
        at(scratch.stacks[thread, 2], 0),
    )
    batch = Batch(local_offsets(), local_offsets(), local_offsets(), local_floats(), local_floats())

    # Row 0 stays zero, and row 1 takes the output of idle lanes.
    free_count = row_count - 2
    for index in range(free_count):
        free[index] = (row_count - 1 - index) * stride
    todo_count = waiting_count = lanes = 0
    entry, last_entry = (0, 1) if is_top else (state.entry_starts[street], state.entry_starts[street + 1])
    root = -1

    while True:
        while todo_count == 0 and entry < last_entry and not (is_top or scratch.is_sent[sender, entry]):
            entry += 1
        finished = todo_count == 0 and entry == last_entry
        need = 2 + (
            nodes[todo[todo_count - 1] >> 2].child_count if todo_count and not todo[todo_count - 1] & 3 else 0
        )

        if finished or lanes == LANES or free_count < need or (lanes == 0 and waiting_count):
            if lanes:
                for lane in range(lanes, LANES):
                    batch.flat[lane] = batch.shown[lane] = 0
                    batch.flat_gain[lane] = batch.shown_gain[lane] = 0
                    batch.target[lane] = stride
                value_batch(batch, rows, own, other, here.tie_groups, at(scratch.by_hand[thread], 0), missing)
            for index in range(waiting_count):
                step, item = waiting[index] & 3, waiting[index] >> 2
                node = state.entry_nodes[item] if step == _LEAVE else item
                record, target = nodes[node], node_rows[2 * node + 1]
                if step == _RECEIVE:
                    for helper in range(0 if is_top else thread, threads if is_top else thread + 1):
                        returned = at(scratch.returned, helper * mailbox + record.entry[street] * stride)
                        _drain(at(rows, target), returned, own.width)
                elif step == _LEAVE:
                    returned = at(scratch.returned, thread * mailbox + item * stride)
                    if is_top:
                        _copy(returned, at(rows, target), own.width)
                    elif not send_only:
                        parent_width = state.boards[here.parent].width[seat]
                        chance = 1 / (52 - 4 - BOARD_SIZES[street - 1])
                        for link in range(here.first_link, here.first_link + here.link_count):
                            places = at(lists.from_link, (2 * link + seat) * missing)
                            _add_reordered(returned, at(rows, target), places, parent_width, chance)
                    free[free_count], free[free_count + 1] = node_rows[2 * node], target
                    free_count += 2
                else:
                    is_own, count, can_fold = record.seat == seat, record.child_count, record.can_fold != 0
                    children = at(node_rows, 2 * record.first_child + is_own)
                    if is_own and not send_only:
                        # Rounding must not part hands that are twins, or merged cards would be wrong.
                        for action in range(can_fold, count if here.has_twins else 0):
                            row = at(rows, children[2 * action])
                            _reorder(row, row, at(lists.twin, (2 * board + seat) * missing), own.width)
                        if job.mode == BEST_RESPONSE and not record.locked:
                            best_values(count, can_fold, own.width, rows, target, children)
                        else:
                            table = at(weights, here.storage[seat] + record.slot * own.width)
                            update = (training and not record.locked, job.keep_positive, job.keep_negative)
                            mix_values(count, can_fold, table, own.width, rows, target, children, update)
                    for action in range(is_own and can_fold, count):
                        free[free_count] = children[2 * action]
                        free_count += 1
            lanes = waiting_count = 0
            if finished:
                return

        if todo_count == 0:
            root = state.entry_nodes[entry]
            free_count -= 1
            node_rows[2 * root] = free[free_count]
            sent = at(scratch.sent, sender * mailbox + entry * stride)
            if is_top:
                _copy(at(rows, free[free_count]), sent, other.width)
            else:
                places = at(lists.in_parent, (2 * board + 1 - seat) * missing)
                _reorder(at(rows, free[free_count]), sent, places, other.width)
            todo[0], todo[1] = 4 * entry + _LEAVE, 4 * root + _VISIT
            todo_count = 2
            entry += 1
            continue

        todo_count -= 1
        if todo[todo_count] & 3 != _VISIT:
            waiting[waiting_count] = todo[todo_count]
            waiting_count += 1
            continue

        node = todo[todo_count] >> 2
        record, reach = nodes[node], node_rows[2 * node]
        decides = record.kind == DECISION and not record.entry[street]
        first, count, can_fold = record.first_child, record.child_count, record.can_fold != 0
        opens_row = node == root or nodes[record.parent].seat == seat
        stake = record.stake[seat]
        flat = shown = 0
        flat_gain = 0.0
        if opens_row:
            free_count -= 1
            node_rows[2 * node + 1] = free[free_count]
            if node != root and nodes[record.parent].stake[seat] != stake:
                flat, flat_gain = reach, nodes[record.parent].stake[seat] - stake
        target = node_rows[2 * node + 1]

        if record.entry[street]:
            if send_only:
                scratch.is_sent[thread, record.entry[street]] = True
                sent = at(scratch.sent, thread * mailbox + record.entry[street] * stride)
                _copy(sent, at(rows, reach), other.width)
            else:
                todo[todo_count] = 4 * node + _RECEIVE
                todo_count += 1
        elif record.kind == SHOWDOWN:
            shown = reach
        elif decides:
            todo[todo_count] = 4 * node + _FINISH
            todo_count += 1
            reached = -1
            for child in range(first, first + count):
                if record.seat != seat:
                    free_count -= 1
                    reach = free[free_count]
                node_rows[2 * child], node_rows[2 * child + 1] = reach, target
            if record.seat != seat:
                start = here.storage[1 - seat] + record.slot * other.width
                factors = (0.0 if record.locked else weight, stake + record.stake[1 - seat], flat_gain)
                reached = split_reach(
                    count,
                    can_fold,
                    at(weights, start),
                    at(state.sums, start),
                    other.width,
                    rows,
                    node_rows[2 * node],
                    at(node_rows, 2 * first),
                    factors,
                )
                if can_fold:
                    flat, flat_gain = node_rows[2 * first], 1.0
            for action in range(count - 1, can_fold - 1, -1):
                child = first + action
                if not reached >> action & 1:
                    continue
                if record.seat != seat and nodes[child].kind == SHOWDOWN and not nodes[child].entry[street]:
                    shown = node_rows[2 * child]
                else:
                    todo[todo_count] = 4 * child + _VISIT
                    todo_count += 1

        if opens_row and not send_only:
            if flat or shown:
                batch.flat[lanes], batch.flat_gain[lanes] = flat, flat_gain
                batch.shown[lanes], batch.shown_gain[lanes] = shown, stake
                batch.target[lanes] = target
                lanes += 1
            else:
                _clear(at(rows, target), own.width)
