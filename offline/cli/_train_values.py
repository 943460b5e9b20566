"""`holdem train` with the recipe of a value model."""

from pathlib import Path

from rich.progress import Progress

from bot.cli.common import print_json, stderr, stdout
from bot.system.interrupts import interruptible
from offline.parallel.spread import workers_at
from offline.values.jobs import ENDS_A_FLOP
from offline.values.pipeline import train_model
from offline.values.recipe import ValueRecipe


def report_plan(name: str, recipe: ValueRecipe, json: bool) -> None:
    learning = recipe.learning
    turns, flops = sum(learning.rounds), learning.flops * ENDS_A_FLOP
    if json:
        print_json({"name": name, "rounds": learning.rounds, "turns": turns, "flop_situations": flops})
    else:
        stdout.print(
            f"{name}: {turns:,} turn solves in {len(learning.rounds)} rounds, and {flops:,} flop situations"
        )


def train_values(
    name: str,
    recipe: ValueRecipe,
    out: Path,
    ray: str | None,
    threads: int | None,
    json: bool,
    overwrite: bool,
) -> None:
    progress = Progress(console=stderr, refresh_per_second=2)
    with interruptible(), workers_at(ray, threads, progress) as workers, progress:
        manifest = train_model(recipe, out, workers, overwrite)
    training, size = manifest.training, (out / manifest.weights.name).stat().st_size
    if json:
        print_json({"name": name, "out": str(out), "bytes": size, **training.model_dump()})
    else:
        stdout.print(
            f"Wrote {name} to {out}: {size / 1e6:.1f} MB, from {training.situations:,} turn solves and "
            f"{training.core_seconds:,.0f} core-seconds of data. Held-out errors, in pots: "
            f"{training.turn_error:.3f} on the turn, {training.flop_error:.3f} on the flop"
        )
