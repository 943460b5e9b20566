"""The kernels of algorithm 4 in Brown, Ganzfried and Sandholm (2015): MCCFR, cut in two at the flop.

The head's first pass goes down the first street and notes each line that leaves it. Every public cluster
continues those lines on a board of its own. The second pass carries the mean of their values back up.
"""

import numpy as np

from bot.jit import Array, hot_kernel
from offline.training.core.layout import Layout
from offline.training.core.mccfr import Deals, Walk, ascend, descend, start
from offline.training.core.scratch import DEALS_AT_ONCE

LINE = np.dtype([("node", "u4"), ("lane", "u4"), ("weight", "f4")], align=True)
"""A traversal that reaches the flop. Its lane is 2 * deal + the seat that learns."""


@hot_kernel
def first_pass(
    walk: Walk, layout: Layout, deals: Deals, lines: Array, results: Array
) -> tuple[int, int, int]:
    """Fill `lines`, and `results` with the outcome that awaits each one's value.

    It stops early if the scratch, whose visits and outcomes are as long as `lines`, might overflow.
    Returns the numbers of deals, lines and learner's visits.
    """
    arrivals = walk.scratch.arrivals
    full = len(lines) - 2 * DEALS_AT_ONCE * (layout.widths[0] + layout.widths[1])
    dealt, found, own, outcomes = 0, 0, 0, 1
    while dealt < len(deals.edges) and max(found, outcomes) <= full:
        arrived = lanes = start(walk, layout, deals, dealt)
        while arrived:
            reached, own, outcomes = descend(walk, arrived, own, outcomes)
            arrived = 0
            for index in range(reached):
                arrival, line = arrivals[index], lines[found]
                line.node, line.lane, line.weight = arrival.node, 2 * dealt + arrival.lane, arrival.weight
                results[found], leaves = arrival.result, walk.nodes[arrival.node].street > 0
                arrivals[arrived] = arrival
                found, arrived = found + leaves, arrived + 1 - leaves
        dealt += lanes // 2
    return dealt, found, own


@hot_kernel
def continue_lines(
    walk: Walk, layout: Layout, deals: Deals, chances: Array, lines: Array, values: Array
) -> None:
    """Play the lines out in one cluster, and add to their `values`.

    `chances` is how likely each deal's hole cards make this cluster. It weights the values, as in the paper,
    and also the cluster's own updates, which would otherwise ignore the flops that the opponent blocks.
    """
    scratch, end = walk.scratch, 0
    for first in range(0, len(deals.edges), DEALS_AT_ONCE):
        begin, lanes = end, start(walk, layout, deals, first)
        while end < len(lines) and lines[end].lane < 2 * first + lanes:
            line, arrival = lines[end], scratch.arrivals[end - begin]
            lane, end = line.lane - 2 * first, end + 1
            arrival.node, arrival.lane, arrival.result = line.node, lane, end - begin
            arrival.weight = line.weight * chances[line.lane >> 1]
            arrival.edge, arrival.luck = scratch.edges[lane, 0], 0
        arrived, own, outcomes = end - begin, 0, 1 + end - begin
        while arrived:
            arrived, own, outcomes = descend(walk, arrived, own, outcomes)
        ascend(walk, own)
        for index in range(begin, end):
            values[index] += chances[lines[index].lane >> 1] * scratch.outcomes[1 + index - begin].value


@hot_kernel
def second_pass(walk: Walk, own: int, results: Array, values: Array) -> None:
    """Finish the first pass that left this scratch, with the probabilities that it played."""
    for index in range(len(values)):
        walk.scratch.outcomes[results[index]].value = values[index]
    ascend(walk, own)
