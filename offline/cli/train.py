"""`holdem train`."""

import math
import signal
from pathlib import Path
from typing import Annotated

import typer
from rich.progress import Progress

from bot.cli.common import JsonFlag, print_json, stderr, stdout
from bot.cores import available_cores
from bot.errors import InputError

_INTERRUPTED = 130


def train(
    recipe: Annotated[str, typer.Argument(help="A TOML file, or the name of a shipped recipe such as tiny.")],
    out: Annotated[Path, typer.Option(help="The bundle's folder. A checkpoint in it is resumed.")],
    seconds: Annotated[
        float | None,
        typer.Option(min=0, help="Train this much longer, by the clock. Default: to the recipe's CPU time."),
    ] = None,
    threads: Annotated[int | None, typer.Option(min=1, max=1024, help="Default: every core.")] = None,
    json: JsonFlag = False,
) -> None:
    """Build a strategy bundle from a recipe."""
    from offline.abstraction.workers import Workers
    from offline.training.pipeline import train_bundle
    from offline.training.recipe import find_recipe, read_recipe

    if seconds is not None and not math.isfinite(seconds):
        raise InputError(f"--seconds must be a finite number, not {seconds}")
    path = find_recipe(recipe)
    plan = read_recipe(path)
    # Schedulers and containers stop a job with SIGTERM, which should leave a checkpoint as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with Progress(console=stderr, refresh_per_second=2) as progress:
            manifest = train_bundle(
                path.stem, plan, out, Workers(threads or available_cores(), progress), seconds
            )
    except KeyboardInterrupt:
        stderr.print("Stopped. The same command resumes.")
        raise typer.Exit(_INTERRUPTED) from None
    finally:
        signal.signal(signal.SIGTERM, previous)
    effort = manifest.effort
    size = sum((out / file.name).stat().st_size for file in (manifest.cards, manifest.strategy))
    if json:
        print_json({"name": manifest.name, "out": str(out), "bytes": size, **effort.model_dump()})
    else:
        stdout.print(
            f"Wrote {manifest.name} to {out}: {size / 1e6:.1f} MB, "
            f"{effort.iterations:,} iterations in {effort.core_seconds:,.0f} core-seconds"
        )
