"""A cost model: from what two workers measured to what many would do.

A batch takes the longer of the workers' time and the sum of the head's and its link's. Threads are taken to
scale perfectly, and an iteration to cost what it does on the benchmark's small tree.
"""

from dataclasses import replace
from typing import NamedTuple

from offline.parallel.placement import Node, place
from offline.training.core.recipe import find_recipe, read_recipe
from offline.training.distributed.duties import Duties
from offline.training.footprint import Footprint, in_units

CORES_A_MACHINE = 16
LINK_BYTES = 10e9 / 8
"""A second, each way."""


class Costs(NamedTuple):
    """Seconds are CPU time."""

    board: float
    """A worker's, for one iteration."""
    deal: float
    """The head's, for both passes."""
    message: float
    """The head's, for one worker's part in one batch."""
    bytes_out: float
    bytes_back: float
    """For one deal, to and from each worker."""
    checkpoint_rate: float
    """Bytes a second, by the clock."""

    def rows(self) -> list[tuple[str, ...]]:
        return [
            ("Cost", "Measured"),
            ("A worker's CPU time for one iteration", f"{1e6 * self.board:.1f} µs"),
            ("The head's CPU time for both passes over one deal", f"{1e6 * self.deal:.1f} µs"),
            ("The head's CPU time for one worker's messages in one batch", f"{1e3 * self.message:.1f} ms"),
            (
                "Bytes for one deal, to each worker and back",
                f"{self.bytes_out:.0f} and {self.bytes_back:.0f}",
            ),
            ("Writing a checkpoint", f"{self.checkpoint_rate / 1e6:.0f} MB/s"),
        ]


def projection(costs: Costs, sizes: tuple[int, ...] = (16, 64, 960)) -> list[tuple[str, ...]]:
    footprint = Footprint.of(read_recipe(find_recipe("tartanian7")))
    labels = (
        "Cores",
        "Workers, and clusters for each",
        "Memory for each worker",
        "Deals in a batch",
        "A batch at the workers",
        "A batch at the head",
        "A batch on the head's link",
        "Million iterations a second",
        "Time for 10¹² iterations",
        "Time for one checkpoint",
    )
    return list(zip(labels, *(_column(costs, footprint, cores) for cores in sizes), strict=True))


def _column(costs: Costs, footprint: Footprint, cores: int) -> tuple[str, ...]:
    workers = cores // CORES_A_MACHINE
    seats = place([Node(str(number), CORES_A_MACHINE, 0) for number in range(workers)], workers)
    duties = Duties(footprint.sharding.clusters, (CORES_A_MACHINE,) * workers)
    deals, owned = duties.most_deals, len(duties.owned(0))
    stages = (
        deals * owned * duties.repeats * costs.board,
        deals * costs.deal + workers * costs.message,
        deals * workers * max(costs.bytes_out, costs.bytes_back) / LINK_BYTES,
    )
    # Two batches are under way, so the workers overlap with the head and its link.
    rate = deals * duties.boards / max(stages[0], stages[1] + stages[2])
    return (
        str(cores),
        f"{workers}, {owned}",
        in_units(replace(footprint, seats=seats).worker_memory[0]),
        f"{deals:,}",
        *(f"{1e3 * seconds:.1f} ms" for seconds in stages),
        f"{rate / 1e6:.1f}",
        f"{1e12 / rate / 3600:.1f} h",
        f"{footprint.checkpoint / min(costs.checkpoint_rate, LINK_BYTES) / 60:.0f} min",
    )
