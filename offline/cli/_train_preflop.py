"""`holdem train` with the recipe of a preflop blueprint."""

from pathlib import Path

from rich.progress import Progress

from bot.cli.common import print_json, stderr, stdout
from bot.system.interrupts import interruptible
from offline.parallel.spread import workers_at
from offline.preflop.pipeline import openings_of, train_preflop
from offline.preflop.recipe import PreflopRecipe


def report_openings(name: str, recipe: PreflopRecipe, json: bool) -> None:
    ladder, openings = recipe.preflop, len(openings_of(recipe))
    rungs = len(ladder.stacks) * len(ladder.antes)
    if json:
        print_json({"name": name, "seats": ladder.seats, "rungs": rungs, "solves": openings})
    else:
        stdout.print(
            f"{name}: {openings:,} solves, for {rungs} stacks and antes at up to {ladder.seats} seats"
        )


def train_openings(
    name: str,
    recipe: PreflopRecipe,
    out: Path,
    ray: str | None,
    threads: int | None,
    json: bool,
    overwrite: bool,
) -> None:
    progress = Progress(console=stderr, refresh_per_second=2)
    with interruptible(), workers_at(ray, threads, progress) as workers, progress:
        manifest = train_preflop(recipe, out, workers, overwrite)
    size, seconds = (out / manifest.decisions.name).stat().st_size, manifest.core_seconds
    gain = max(gain for rung in manifest.rungs for gain in rung.gains_mbb)
    if json:
        print_json({"name": name, "out": str(out), "bytes": size, "core_seconds": seconds, "gain_mbb": gain})
    else:
        stdout.print(
            f"Wrote {name} to {out}: {size / 1e6:.1f} MB, in {seconds:,.0f} core-seconds. "
            f"A seat gains at most {gain:.1f} mbb by deviating in the solved games"
        )
