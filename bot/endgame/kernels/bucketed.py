"""Loading a strategy that is given by bucket into the solver's storage."""

from bot.endgame.kernels.layout import State
from bot.jit import Array, hot_kernel
from bot.jit.vector import LANES, at, load, local_floats, store


@hot_kernel
def copy_tables(state: State, streets: Array, buckets: Array, tables: Array, offsets: Array) -> None:
    weights = local_floats()
    for board in range(len(state.boards)):
        here = state.boards[board]
        for node in range(len(state.nodes)):
            record = state.nodes[node]
            if streets[node] != here.street:
                continue
            count, width = record.child_count, here.width[record.seat]
            hands, bucket = at(state.lists.hands[board, record.seat], 0), at(buckets[board], 0)
            table = at(tables, offsets[node])
            target = at(state.sums, here.storage[record.seat] + record.slot * width)
            for start in range(0, width, LANES):
                for action in range(count):
                    for lane in range(LANES):
                        weights[lane] = table[bucket[hands[start + lane]] * count + action]
                    store(target, start * count + LANES * action, load(weights, 0))
