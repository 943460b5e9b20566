"""Passes over all streets, shared among threads, and the iterations that they make up.

The thread that leads a pass offers the next street's boards as tasks, and takes them itself too. Where the
tree is cut off, the tasks value its leaves instead. Helpers may come and go at any time: the leader waits
only for tasks that have been taken. Each kernel is compiled once with `leaves`, and once with None.
"""

from typing import Any

import numpy as np

from bot.endgame.kernels.all_ins import count_batches, value_all_ins
from bot.endgame.kernels.layout import RUN_OUTS, TRAIN, State
from bot.endgame.kernels.leaves import PHASES, Leaves, do_task, plan_tasks
from bot.endgame.kernels.rows import clear
from bot.endgame.kernels.walk import walk
from bot.endgame.schedule import AGE, GROWTH, SQUARED
from bot.jit import Array, hot_kernel, inline_kernel, inner_kernel
from bot.jit.atomics import atomic_add, atomic_read, atomic_swap, yield_core
from bot.jit.deadline import has_passed
from bot.jit.vector import LANES, at, load, never_inline, splat, store
from bot.poker.game import RIVER

# Places in State.signals, each on a cache line of its own.
_OFFERED, _DONE, HELP_WANTED = 0, 8, 16

PROGRESS = np.dtype([("weight", np.float64), ("total_weight", np.float64), ("peak", np.float64, 2)])
"""The weights in the strategy sums of the last iteration and of all, and each seat's largest reach."""

# Half-precision floats end at 65,504, so the strategy sums are scaled down as they grow.
_LARGEST_SUM, _SHRINK = 2.0**15, 2.0**-4

START_ROWS = 6
RANGE, PAYOFF, BOUND, REGRET_IN, REGRET_OUT, SUM_IN = range(START_ROWS)
"""A seat's start: its range, and the gadget's payoffs, bound shares, two regrets and sum of entering."""


@inner_kernel
def _send(state: State, board: int, thread: int) -> None:
    never_inline()
    street = state.boards[board].street
    for entry in range(state.entry_starts[street + 1], len(state.entry_nodes)):
        state.scratch.is_sent[thread, entry] = 0
    walk(state, board, thread, 0, True)


@inline_kernel
def _walk_board(state: State, task: int, thread: int) -> None:
    top = state.boards[state.job[0].board]
    if task >= top.child_count:
        value_all_ins(state, state.job[0].board, task - top.child_count, thread, 0)
        return
    board = top.first_child + top.child_count - 1 - task
    here = state.boards[board]
    if here.street < RIVER:
        _send(state, board, thread)
        for batch in range(count_batches(state, thread)):
            value_all_ins(state, board, batch, thread, thread)
        is_betting = state.entry_starts[RIVER] < state.entry_starts[RUN_OUTS]
        for child in range(here.first_child, here.first_child + here.child_count * is_betting):
            walk(state, child, thread, thread, False)
    walk(state, board, thread, 0, False)


@inner_kernel
def _take_task(state: State, leaves: Leaves | None, thread: int) -> bool:
    """Do one of the offered tasks, if one is left."""
    never_inline()
    offered = at(state.signals, _OFFERED)
    task = atomic_add(offered, -1) - 1 if atomic_read(offered) > 0 else -1
    if task < 0:
        return False
    if leaves is None:
        _walk_board(state, task, thread)
    else:
        do_task(state, leaves, task, thread)
    atomic_add(at(state.signals, _DONE), 1)
    return True


@inline_kernel
def _share(state: State, leaves: Leaves | None, tasks: int, deadline: Array) -> bool:
    """Have the tasks done. Gives False if the deadline came first."""
    atomic_swap(at(state.signals, _DONE), 0)
    atomic_swap(at(state.signals, _OFFERED), tasks)
    while not has_passed(deadline) and _take_task(state, leaves, 0):
        pass
    untaken = max(0, atomic_swap(at(state.signals, _OFFERED), 0))
    while atomic_read(at(state.signals, _DONE)) < tasks - untaken:
        yield_core()
    return not untaken


@hot_kernel
def assist(state: State, leaves: Leaves | None, thread: int) -> None:
    """Take tasks for as long as help is wanted."""
    while atomic_read(at(state.signals, HELP_WANTED)):
        if not _take_task(state, leaves, thread):
            yield_core()


@hot_kernel
def run_pass(state: State, leaves: Leaves | None, deadline: Array) -> bool:
    """Do the job, from the reach in the leader's first sent row to the values in its first returned row.

    Gives False if the deadline came first. Boards that were done by then keep their extra update.
    """
    never_inline()
    top = state.job[0].board
    if state.boards[top].street < RIVER:
        _send(state, top, 0)
        boards: Any = np.int64(state.boards[top].child_count) + count_batches(state, 0)
        for phase in range(1 if leaves is None else PHASES):
            tasks = boards if leaves is None else plan_tasks(state, leaves, phase)
            if not _share(state, leaves, tasks, deadline):
                clear(at(state.scratch.returned, 0), state.scratch.returned.size)
                return False
    walk(state, top, 0, 0, False)
    return True


@inline_kernel
def _entering(start: Array, hand: int) -> float:
    inside, outside = start[REGRET_IN, hand], start[REGRET_OUT, hand]
    share: float = inside / (inside + outside) if inside + outside > 0 else 0.5
    return share


@inline_kernel
def _playing(start: Array, hand: int) -> float:
    share: float = start[BOUND, hand] + (1 - start[BOUND, hand]) * _entering(start, hand)
    return share


@inline_kernel
def _shrink_sums(storage: Array, starts: Array, progress: Array) -> None:
    sums = at(storage, 0)
    for place in range(0, len(storage), LANES):
        store(sums, place, load(sums, place) * splat(_SHRINK))
    for seat in range(2):
        for hand in range(starts.shape[2]):
            starts[seat, SUM_IN, hand] *= _SHRINK
    progress[0].weight *= _SHRINK
    progress[0].total_weight *= _SHRINK


@hot_kernel
def iterate(
    state: State,
    leaves: Leaves | None,
    starts: Array,
    gadget_seat: int,
    steps: Array,
    progress: Array,
    deadline: Array,
) -> int:
    """Run an iteration for each row of `steps` (see schedule.py) until the deadline. Gives how many."""
    job, done = state.job[0], progress[0]
    reach, values = state.scratch.sent[0, 0], state.scratch.returned[0, 0]
    job.mode, job.board, state.entry_nodes[0] = TRAIN, 0, 0
    for step in range(len(steps)):
        if has_passed(deadline):
            return step
        while done.total_weight + done.weight * steps[step, GROWTH] > _LARGEST_SUM:
            _shrink_sums(state.sums, starts, progress)
        weight = done.weight * steps[step, GROWTH]
        job.age, job.squared = steps[step, AGE], steps[step, SQUARED]
        keep = job.age / (job.age + state.tempers[state.boards[0].street].forgetting)
        for seat in range(2):
            own, other = starts[seat], starts[1 - seat]
            for hand in range(starts.shape[2]):
                reach[hand] = other[RANGE, hand]
            for hand in range(starts.shape[2] if gadget_seat == 1 - seat else 0):
                reach[hand] *= _playing(other, hand)
            job.seat, job.weight = seat, weight / done.peak[1 - seat]
            if not run_pass(state, leaves, deadline):
                return step
            # An iteration counts in the gadget's average only once it is whole.
            for hand in range(starts.shape[2] if seat and gadget_seat >= 0 else 0):
                starts[gadget_seat, SUM_IN, hand] += weight * _playing(starts[gadget_seat], hand)
            for hand in range(starts.shape[2] if gadget_seat == seat else 0):
                gain, entering = values[hand] - own[PAYOFF, hand], _entering(own, hand)
                own[REGRET_IN, hand] = max(0, keep * own[REGRET_IN, hand] + (1 - entering) * gain)
                own[REGRET_OUT, hand] = max(0, keep * own[REGRET_OUT, hand] - entering * gain)
        done.weight = weight
        done.total_weight += weight
    return len(steps)
