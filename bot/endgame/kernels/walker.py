"""All that one thread needs for a walk on one board, as bare pointers."""

from typing import NamedTuple

from bot.endgame.kernels.following import Mix
from bot.endgame.kernels.layout import TRAIN, State
from bot.endgame.kernels.regrets import Step
from bot.endgame.kernels.terminals import Batch, Side
from bot.jit import Array, inline_kernel
from bot.jit.addresses import record_at
from bot.jit.vector import LANES, Pointer, at
from bot.poker.game import RIVER, TURN

# A step on a stack is 4 * (a node, or for LEAVE an entry) + one of these.
VISIT, FINISH, RECEIVE, LEAVE = range(4)


class Walker(NamedTuple):
    nodes: Array
    job: Array
    board: Array
    """Its first record is the board of this walk."""
    is_top: bool
    send_only: bool
    own: Side
    other: Side
    weights: Pointer
    """The regrets when training, and otherwise the strategy sums."""
    sums: Pointer
    rows: Pointer
    stride: int
    node_rows: Pointer
    free: Pointer
    todo: Pointer
    waiting: Pointer
    batch: Batch
    lanes: Pointer
    """Points to the number of lanes that the batch has filled."""
    sent: Pointer
    is_sent: Pointer
    twin: Pointer
    step: Step
    paces: Pointer
    habit_places: Pointer
    habits: Pointer
    number: int
    """Of the board."""


@inline_kernel
def side_of(state: State, board: int, seat: int) -> Side:
    lists = state.lists
    start = (2 * board + seat) * lists.hands.shape[2]
    width = int(state.boards[board].width[seat])
    return Side(
        width, at(lists.cards, 2 * start), at(lists.in_other_seat, start), at(lists.tie_ends[board, seat], 0)
    )


@inline_kernel
def start_walker(state: State, board: int, thread: int, send_only: bool) -> Walker:
    job, scratch = state.job[0], state.scratch
    temper = state.tempers[state.boards[board].street]
    offsets, gains = at(scratch.lane_rows[thread], 0), at(scratch.lane_gains[thread], 0)
    return Walker(
        state.nodes,
        state.job,
        state.boards[board:],
        board == job.board,
        send_only,
        side_of(state, board, job.seat),
        side_of(state, board, 1 - job.seat),
        at(state.regrets, 0) if job.mode == TRAIN else at(state.sums, 0),
        at(state.sums, 0),
        at(scratch.rows[thread], 0),
        scratch.rows.shape[2],
        at(scratch.node_rows[thread], 0),
        at(scratch.stacks[thread, 0], 0),
        at(scratch.stacks[thread, 1], 0),
        at(scratch.stacks[thread, 2], 0),
        Batch(offsets, at(offsets, LANES), at(offsets, 2 * LANES), gains, at(gains, LANES)),
        at(offsets, 3 * LANES),
        at(scratch.sent[thread], 0),
        at(scratch.is_sent[thread], 0),
        at(state.lists.twin, (2 * board + job.seat) * state.lists.hands.shape[2]),
        Step(job.age / (job.age + temper.forgetting), temper.caution, temper.foresight),
        at(state.paces, 0),
        at(state.habit_places, 0),
        at(state.habits, 0),
        board,
    )


@inline_kernel
def habit_at(walker: Walker, node: int) -> tuple[bool, Mix]:
    """Whether the node has a habit on this board, and if so which."""
    record = record_at(walker.nodes, node)
    place = at(walker.habit_places, 2 * (record.habit + record.habit_by_board * walker.number))
    return place[0] >= 0, Mix(at(walker.habits, place[0]), place[1])


@inline_kernel
def entry_at(walker: Walker, node: int) -> int:
    """The node's entry to the next street, or 0."""
    street = walker.board[0].street
    return 0 if street == RIVER else int(record_at(walker.nodes, node).entry[int(street == TURN)])
