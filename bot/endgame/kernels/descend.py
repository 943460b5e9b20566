"""The way down a walk: carrying the opponent's reach to the terminals and to the next street."""

from bot.endgame.kernels.following import follow_down
from bot.endgame.kernels.regrets import Node, split_reach
from bot.endgame.kernels.rows import clear, copy, pop, push
from bot.endgame.kernels.walker import FINISH, RECEIVE, VISIT, Walker, entry_at, habit_at
from bot.jit import inline_kernel
from bot.jit.addresses import record_at
from bot.jit.vector import at
from bot.poker.tree import DECISION, SHOWDOWN


@inline_kernel
def _split(walker: Walker, node: int, base_gain: float) -> int:
    """Give each of the opponent's actions a row of its own. Gives a bit for each that is reached."""
    job, record = walker.job[0], record_at(walker.nodes, node)
    children = at(walker.node_rows, 2 * record.first_child)
    for action in range(record.child_count):
        children[2 * action] = pop(walker.free)
    width = walker.other.width
    start = walker.board[0].storage[record.seat] + record.slot * width
    table, reach = at(walker.weights, start), int(walker.node_rows[2 * node])
    decision = Node(
        record.child_count, record.can_fold, table, job.squared, width, walker.rows, reach, children
    )
    weight = 0.0 if walker.send_only else job.weight
    factors = weight, float(record.stake[0] + record.stake[1]), base_gain
    reached = split_reach(decision, at(walker.sums, start), factors)
    has_habit, mix = habit_at(walker, node)
    return follow_down(decision, mix, factors[1], base_gain) if has_habit else reached


@inline_kernel
def visit(walker: Walker, node: int, is_root: bool) -> None:
    """Handle one node, and put what lies below it on the stack.

    A root, and each action of the seat itself, opens a row for values. What the opponent does next counts
    towards that same row, so one lane of the batch covers both the fold and the showdown that can follow.
    """
    nodes, node_rows, seat, entry = walker.nodes, walker.node_rows, walker.job[0].seat, entry_at(walker, node)
    record, reach = record_at(nodes, node), int(node_rows[2 * node])
    opens_row = is_root or record.mover == seat
    flat, flat_gain, shown = 0, 0.0, 0
    if opens_row:
        node_rows[2 * node + 1] = pop(walker.free)
        if not is_root and record.paid:
            flat, flat_gain = reach, -record.paid
    target = node_rows[2 * node + 1]

    if entry and walker.send_only:
        walker.is_sent[entry] = 1
        copy(at(walker.sent, entry * walker.stride), at(walker.rows, reach), walker.other.width)
    elif entry:
        push(walker.todo, 4 * node + RECEIVE)
    elif record.kind == SHOWDOWN:
        shown = reach
    elif record.kind == DECISION:
        push(walker.todo, 4 * node + FINISH)
        first, is_own = record.first_child, record.seat == seat
        reached = -1 if is_own else _split(walker, node, flat_gain)
        if record.can_fold and not is_own:
            flat, flat_gain = int(node_rows[2 * first]), 1.0
        for child in range(first + record.child_count - 1, first + record.can_fold - 1, -1):
            if is_own:
                node_rows[2 * child] = reach
            if not reached >> (child - first) & 1:
                continue
            if not is_own and record_at(nodes, child).kind == SHOWDOWN and not entry_at(walker, child):
                shown = int(node_rows[2 * child])
            else:
                node_rows[2 * child + 1] = target
                push(walker.todo, 4 * child + VISIT)

    if opens_row and not walker.send_only and (flat or shown):
        batch, lane = walker.batch, walker.lanes[0]
        batch.flat[lane], batch.flat_gain[lane] = flat, flat_gain
        batch.shown[lane], batch.shown_gain[lane] = shown, record.stake[seat]
        batch.target[lane] = target
        walker.lanes[0] = lane + 1
    elif opens_row:
        clear(at(walker.rows, target), walker.own.width)
