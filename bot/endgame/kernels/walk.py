"""One pass over one street's betting on one board.

The walk goes depth first and carries the opponent's reach down. Each action of the seat whose values are
sought takes a lane in a batch of terminals. A node whose subtree has been walked waits until that batch is
valued, and then passes its value up. Rows are reused at once, so the working set stays in the cache.

A value is counted from the loss of the seat's own stake at the node, which is what a fold there costs.
"""

from bot.endgame.kernels.descend import visit
from bot.endgame.kernels.following import follow_up
from bot.endgame.kernels.layout import BEST_RESPONSE, TRAIN, State
from bot.endgame.kernels.regrets import Node, best_values, learn, mix_values
from bot.endgame.kernels.rows import add_scattered, copy, drain, even_out, pop, push, reorder
from bot.endgame.kernels.terminals import value_batch
from bot.endgame.kernels.walker import FINISH, LEAVE, RECEIVE, VISIT, Walker, entry_at, habit_at, start_walker
from bot.jit import inline_kernel, inner_kernel
from bot.jit.addresses import record_at
from bot.jit.vector import LANES, at, never_inline


@inline_kernel
def _finish(walker: Walker, node: int) -> None:
    """Pass a decision's value up, and free its actions' rows."""
    job, record, width = walker.job[0], record_at(walker.nodes, node), walker.own.width
    is_own = record.seat == job.seat
    children = at(walker.node_rows, 2 * record.first_child + is_own)
    if is_own and not walker.send_only:
        # Rounding must not part hands that are twins, or merged cards would be valued wrongly.
        for action in range(record.can_fold, record.child_count if walker.board[0].has_twins else 0):
            row = at(walker.rows, children[2 * action])
            reorder(row, row, walker.twin, width)
        table = at(walker.weights, walker.board[0].storage[job.seat] + record.slot * width)
        target = int(walker.node_rows[2 * node + 1])
        decision = Node(
            record.child_count, record.can_fold, table, job.squared, width, walker.rows, target, children
        )
        has_habit, mix = habit_at(walker, node)
        if has_habit:
            follow_up(decision, mix)
        if job.mode == BEST_RESPONSE:
            best_values(decision)
        elif job.squared:
            learn(decision, walker.step, at(walker.paces, record.first_child))
        else:
            mix_values(decision, job.mode == TRAIN)
    for action in range(is_own and record.can_fold, record.child_count):
        push(walker.free, children[2 * action])


@inline_kernel
def _receive(state: State, walker: Walker, node: int, thread: int) -> None:
    """Add what the next street's boards returned to the node's row."""
    here, width, returned = walker.board[0], walker.own.width, state.scratch.returned
    row, entry = at(walker.rows, walker.node_rows[2 * node + 1]), entry_at(walker, node)
    # Only the top board's children are shared among threads.
    for helper in range(len(returned)) if walker.is_top else range(thread, thread + 1):
        drain(row, at(returned[helper, entry], 0), width)
    # A board that stands for several cards gave each hand what the other cards give its twins.
    if here.has_twins and here.child_count and not walker.send_only:
        even_out(row, walker.twin, at(state.lists.twin_count[walker.number, walker.job[0].seat], 0), width)


@inner_kernel
def walk(state: State, board: int, thread: int, sender: int, send_only: bool) -> None:
    """Walk from each entry that thread `sender` reached, and add the values to what this thread returns.

    Before the river, a first walk with `send_only` carries the reach to the next street's entries.
    """
    never_inline()
    walker, scratch, lists = start_walker(state, board, thread, send_only), state.scratch, state.lists
    here, seat, todo, waiting, batch = (
        walker.board[0],
        walker.job[0].seat,
        walker.todo,
        walker.waiting,
        walker.batch,
    )
    rows, node_rows, width, missing = walker.rows, walker.node_rows, walker.own.width, lists.hands.shape[2]
    entry, end = (
        (0, 1) if walker.is_top else (state.entry_starts[here.street], state.entry_starts[here.street + 1])
    )
    root = -1
    while True:
        while not todo[0] and entry < end and not (walker.is_top or scratch.is_sent[sender, entry]):
            entry += 1
        is_done, lanes = not todo[0] and entry == end, walker.lanes[0]
        if is_done or lanes in (0, LANES) or walker.free[0] < state.row_reserve:
            if lanes:
                for lane in range(lanes, LANES):
                    batch.flat[lane], batch.shown[lane], batch.target[lane] = 0, 0, walker.stride
                memory = at(scratch.by_hand[thread], 0)
                value_batch(batch, rows, walker.own, walker.other, here.tie_groups, memory, missing)
            for index in range(1, waiting[0] + 1):
                step, item = waiting[index] & 3, waiting[index] >> 2
                if step == FINISH:
                    _finish(walker, item)
                elif step == RECEIVE:
                    _receive(state, walker, item, thread)
                else:
                    node, returned = state.entry_nodes[item], scratch.returned[thread, item]
                    values = at(rows, node_rows[2 * node + 1])
                    if walker.is_top:
                        copy(at(returned, 0), values, width)
                    elif not send_only:
                        places = at(lists.in_parent, (2 * board + seat) * missing)
                        add_scattered(at(returned, 0), values, places, width, here.chance)
                    push(walker.free, node_rows[2 * node])
                    push(walker.free, node_rows[2 * node + 1])
            walker.lanes[0], waiting[0] = 0, 0
            if is_done:
                return

        if not todo[0]:
            root, reach, sent = state.entry_nodes[entry], pop(walker.free), at(scratch.sent[sender, entry], 0)
            node_rows[2 * root] = reach
            if walker.is_top:
                copy(at(rows, reach), sent, walker.other.width)
            else:
                places = at(lists.in_parent, (2 * board + 1 - seat) * missing)
                reorder(at(rows, reach), sent, places, walker.other.width)
            push(todo, 4 * entry + LEAVE)
            push(todo, 4 * root + VISIT)
            entry += 1
        step = pop(todo)
        if step & 3 == VISIT:
            visit(walker, step >> 2, step >> 2 == root)
        else:
            push(waiting, step)
