"""From a recipe to a bundle, on a cluster. Only this process touches the folder."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from rich.progress import Progress

from bot.blueprint.bundle import load_cards
from bot.blueprint.manifest import Manifest
from offline.parallel.cluster import Cluster, outliving_workers
from offline.parallel.placement import Node, Seat, this_machine, training_seats
from offline.parallel.spread import spread_workers
from offline.training.checkpoint import CHECKPOINT, Header, read_header, read_pieces, save_shards
from offline.training.core.dealer import HoldemDealer
from offline.training.core.recipe import Recipe
from offline.training.distributed.sampling import SAMPLINGS
from offline.training.distributed.trainer import DistributedTrainer
from offline.training.footprint import Footprint
from offline.training.pipeline import Run, write_bundle

_BATCHES = 16
"""Between looks at the clock."""


class Staffing(NamedTuple):
    """What the user asked for. None leaves it to the cluster's shape."""

    workers: int | None = None
    threads: int | None = None

    def seats(self, recipe: Recipe, nodes: list[Node]) -> list[Seat]:
        return training_seats(nodes, recipe.cards.public_clusters, *self)

    def notices(self, recipe: Recipe) -> Iterator[str]:
        clusters = recipe.cards.public_clusters
        if clusters == 1:
            yield (
                "This recipe has one public cluster, so one worker trains it. To spread it, set "
                "cards.public_clusters to a multiple of the number of machines."
            )
        elif (self.workers or 0) > clusters:
            yield f"This recipe has {clusters} public clusters, so only {clusters} workers train it."


def train_on_cluster(
    name: str,
    recipe: Recipe,
    out: Path,
    seconds: float | None,
    cluster: Cluster,
    staffing: Staffing,
    progress: Progress,
    overwrite: bool = False,
) -> Manifest:
    """Like `train_bundle`. When a worker dies, every shard goes back to the last checkpoint."""
    footprint, here, path = Footprint.of(recipe), this_machine(), out / CHECKPOINT
    sharding = footprint.sharding

    def seats() -> list[Seat]:
        chosen = staffing.seats(recipe, cluster.nodes())
        replace(footprint, seats=chosen).require_room(here, out)
        return chosen

    seats()
    with spread_workers(cluster, staffing.threads, progress) as workers:
        run = Run.open(recipe, out, workers, seconds)
        if not path.is_file():
            save_shards(path, sharding.shards, lambda _: (), run.header)
        dealer = None
        if not run.is_done(run.header.effort):
            whole = HoldemDealer.of(load_cards(out, run.header.cards), workers)
            split = SAMPLINGS[recipe.training.sampling].split_dealer
            dealer = split(whole, sharding.clusters, sharding.shard_counts(0))

    def attempt() -> Manifest:
        with cluster.hire(seats()) as crew:
            progress.print(f"Workers: {len(crew.threads)}, with {sum(crew.threads)} threads in all")
            trainer = DistributedTrainer(sharding, recipe.training, crew)
            trainer.put(read_pieces(path, sharding))
            trainer.effort = read_header(path, recipe).effort
            if dealer and not run.is_done(trainer.effort):
                trainer.compile(dealer)
                _train(trainer, run, path, progress)
            arrays = trainer.export(recipe.export.steps)
        if not overwrite:
            run.keep_other_bundle(out, trainer.effort)
        return write_bundle(name, recipe, out, run.header.cards, trainer.effort, arrays)

    return outliving_workers(attempt, lambda: read_header(path, recipe).effort.iterations, progress.print)


def _train(trainer: DistributedTrainer, run: Run, path: Path, progress: Progress) -> None:
    is_consistent = True

    def advance() -> None:
        nonlocal is_consistent
        with _first_stop_delayed():
            is_consistent = False
            trainer.run(_BATCHES)
            is_consistent = True

    def save(header: Header) -> None:
        if is_consistent:
            trainer.settle()
            save_shards(path, trainer.sharding.shards, trainer.take, header)

    run.train(lambda: trainer.effort, advance, save, progress)


@contextmanager
def _first_stop_delayed() -> Iterator[None]:
    """Let the batches under way end before Ctrl-C or SIGTERM takes effect. A second one does so at once."""
    caught: list[int] = []

    def note(number: int, _: object) -> None:
        caught.append(number)
        if len(caught) > 1:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
