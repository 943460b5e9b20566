"""The machines of a cluster, and where the workers go."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bot.system.cores import available_cores
from bot.system.memory import available_memory


class Node(NamedTuple):
    id: str
    cores: int
    memory: int
    is_here: bool = False
    """Whether the command, and so the head, runs on it."""


class Seat(NamedTuple):
    """One worker's place."""

    node: Node
    threads: int
    reserved: int
    """The cores that it takes out of the cluster's pool."""


def this_machine() -> Node:
    return Node("this machine", available_cores(), available_memory(), is_here=True)


def place(nodes: Sequence[Node], workers: int, threads: int | None = None) -> list[Seat]:
    """Deal the workers out in turn, the largest nodes first. Those on one node share its cores evenly.

    >>> [seat.threads for seat in place([Node("a", 4, 0), Node("b", 16, 0)], 3)]
    [8, 4, 8]
    """
    ranked = sorted(nodes, key=lambda node: (-node.cores, node.is_here))
    chosen = [ranked[worker % len(ranked)] for worker in range(workers)]
    shares = {node: node.cores // count for node, count in Counter(chosen).items()}
    return [
        Seat(node, threads or max(shares[node], 1), min(shares[node], threads or node.cores))
        for node in chosen
    ]


def training_seats(
    nodes: Sequence[Node], clusters: int, workers: int | None, threads: int | None
) -> list[Seat]:
    """A worker for each node, or two on a lone node, and never more than there are public clusters."""
    usual = max(len(nodes), min(2, nodes[0].cores))
    return place(nodes, min(workers or usual, clusters), threads)


def fill(nodes: Sequence[Node], threads: int, workers: int | None = None) -> list[Seat]:
    """Workers of one size, the nodes taking turns: as many as the cores allow, or else the number given.

    >>> [seat.node.id for seat in fill([Node("a", 2, 0), Node("b", 7, 0)], 2)]
    ['a', 'b', 'b', 'b']
    """
    turns = range(1, 1 + max(node.cores for node in nodes) // threads)
    seats = [Seat(node, threads, threads) for turn in turns for node in nodes if node.cores >= turn * threads]
    wanted = workers or max(1, len(seats))
    return seats[:wanted] + [
        Seat(nodes[extra % len(nodes)], threads, 0) for extra in range(wanted - len(seats))
    ]
