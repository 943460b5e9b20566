"""The trainer's convergence on Kuhn and Leduc poker, its speed, and the cost of cards and bundles.

python -m benchmarks.training.trainer converge | speed [RECIPE] [--threads N] | cards RECIPE | bundles
"""

import resource
import time
from pathlib import Path

import numpy as np
import typer

from bot.blueprint.bundle import load_bundle, pack
from bot.blueprint.cards import CardAbstraction
from bot.blueprint.library import SHIPPED, bundle_folders, load_library
from bot.blueprint.manifest import read_manifest
from bot.poker.game import BOARD_SIZES, STREET_NAMES
from bot.poker.tree import DECISION
from offline.abstraction.build import build_cards
from offline.parallel.workers import Workers
from offline.training.core.dealer import HoldemDealer
from offline.training.core.recipe import TrainingRecipe, find_recipe, read_recipe
from offline.training.core.trainer import Trainer
from offline.training.ranges.trainer import RangeTrainer
from offline.training.small_games import LeducRanges, kuhn, leduc

app = typer.Typer(add_completion=False)


@app.command()
def converge(seeds: int = 3) -> None:
    """Exact exploitability in thousandths of an ante a hand, as the mean over seeds, on one thread."""
    marks = [10**4, 10**5, 10**6, 10**7]
    print("iterations", *marks, sep="\t")
    small, large = kuhn(), leduc()
    for name, game, kind, dealer, columns in (
        ("Kuhn, external", small, Trainer, small.deal, 4),
        ("Leduc, external", large, Trainer, large.deal, 4),
        ("Leduc, ranges", large, RangeTrainer, LeducRanges(large.deals), 2),
    ):
        found = np.zeros(columns)
        for seed in range(seeds):
            trainer = kind(game.tree, game.bucket_counts, TrainingRecipe(seed=seed))
            for index, mark in enumerate(marks[:columns]):
                trainer.run(dealer, mark - trainer.effort.iterations, Workers())
                found[index] += 1000 * game.exploitability(dict(trainer.strategy())) / seeds
        print(name, *found.round(1), sep="\t")


@app.command()
def speed(recipe: str = typer.Argument("tiny"), threads: int = 1, iterations: int = 2_000_000) -> None:
    """External sampling's iterations a second from a fresh start, with the short stacks' cards."""
    plan, workers = read_recipe(find_recipe(recipe)), Workers(threads)
    cards = load_bundle(SHIPPED / "nolimit-100bb").cards
    trainer, dealer = Trainer(plan.tree(), cards.counts, plan.training), HoldemDealer.of(cards, workers)
    trainer.compile(dealer)
    trainer.run(dealer, iterations, workers)
    effort = trainer.effort
    print(f"{trainer.tree.size:,} nodes, buckets {cards.counts}, {threads} thread(s)")
    print(f"{iterations / effort.wall_seconds:,.0f} iterations a second")
    print(f"{iterations / effort.core_seconds:,.0f} iterations a core-second")


@app.command()
def cards(recipe: str, threads: int = 1) -> None:
    """The time to build a recipe's card abstraction, its size, and the time to find a new board's buckets."""
    plan, began = read_recipe(find_recipe(recipe)).cards, time.process_time()
    arrays = build_cards(plan, Workers(threads))
    print(f"built in {time.process_time() - began:.0f} core-seconds, {len(pack(arrays)) / 1e6:.1f} MB")
    time_look_ups(CardAbstraction(arrays))


@app.command()
def bundles(folder: Path = SHIPPED) -> None:
    """Time and memory to load the bundles, what each holds, and the time to find a new board's buckets."""
    memory, began = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    library = load_library(folder)
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - memory
    print(f"loaded in {seconds:.2f} s, adding {peak / 1024:.0f} MB to the peak resident size")
    for path in bundle_folders(folder):
        blueprint, manifest = load_bundle(path), read_manifest(path)
        streets = blueprint.tree.street[blueprint.tree.kind == DECISION]
        size = sum((path / file.name).stat().st_size for file in (manifest.cards, manifest.strategy))
        print(
            f"{manifest.name}: {blueprint.tree.size:,} nodes, "
            f"{np.take(blueprint.cards.counts, streets).sum():,} information sets, {size / 1e6:.1f} MB, "
            f"{manifest.effort.iterations:,} iterations, {manifest.effort.core_seconds / 60:.1f} core-min"
        )
    time_look_ups(library.blueprints[0].cards)


def time_look_ups(abstraction: CardAbstraction) -> None:
    rng = np.random.default_rng(0)
    for street, size in list(zip(STREET_NAMES, BOARD_SIZES, strict=True))[1:]:
        first, *boards = (tuple(rng.permutation(52)[:size].tolist()) for _ in range(501))
        abstraction.buckets(first)  # Loads the kernels.
        began = time.process_time()
        for board in boards:
            abstraction.buckets(board)
        print(f"{street} buckets: {1000 * (time.process_time() - began) / len(boards):.3f} ms")


if __name__ == "__main__":
    app()
