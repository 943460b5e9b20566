"""Which worker owns which public clusters, and how much each does with a batch."""

import math
from typing import NamedTuple

_BOARDS_FOR_A_MESSAGE, _FEWEST_MESSAGES = 1024, 32
"""A thread's boards in a batch take a few times as long as the head's messages to all of the workers."""

_FEWEST_DEALS = 1024
"""Enough to hide the cost of calling a cluster's kernels."""

_WORKERS_FOR_A_BOARD = 2


class Duties(NamedTuple):
    clusters: int
    threads: tuple[int, ...]
    """Each worker's."""

    def owned(self, worker: int) -> range:
        return range(worker, self.clusters, len(self.threads))

    def owner(self, cluster: int) -> int:
        return cluster % len(self.threads)

    @property
    def repeats(self) -> int:
        """The boards that one thread deals in one cluster for the same hole cards.

        The head hears from every worker about every deal. So the more workers there are, the longer each
        stays with a deal, and the head's traffic stops growing.
        """
        return math.ceil(len(self.threads) / (_WORKERS_FOR_A_BOARD * len(self.owned(0))))

    @property
    def boards(self) -> int:
        """The boards dealt for one pair of hole cards, over all clusters and threads."""
        return self.repeats * sum(
            len(self.owned(worker)) * count for worker, count in enumerate(self.threads)
        )

    @property
    def most_deals(self) -> int:
        boards = _BOARDS_FOR_A_MESSAGE * max(_FEWEST_MESSAGES, len(self.threads))
        return max(_FEWEST_DEALS, boards // (self.repeats * len(self.owned(0))))
