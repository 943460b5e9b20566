"""`holdem train`."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer
from rich.progress import Progress

from bot.cli.common import JsonFlag, OverwriteFlag, print_json, stderr, stdout
from bot.errors import InputError
from bot.system.cores import available_cores
from bot.system.files import sole_writer
from bot.system.interrupts import interruptible
from offline.cli._playing import Ray

if TYPE_CHECKING:
    from bot.blueprint.manifest import Manifest
    from offline.training.core.recipe import Recipe

_INTERRUPTED = 130


def train(
    recipe: Annotated[str, typer.Argument(help="A TOML file, or the name of a shipped recipe such as tiny.")],
    out: Annotated[
        Path | None,
        typer.Option(
            help="The folder for the result. A checkpoint in it is resumed. Only a dry run needs none."
        ),
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(min=0, help="Train this much longer, by the clock. Default: to the recipe's CPU time."),
    ] = None,
    threads: Annotated[
        int | None, typer.Option(min=1, max=1024, help="Default: every core. With --ray, for each worker.")
    ] = None,
    json: JsonFlag = False,
    ray: Ray = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, help="With --ray or --dry-run. Default: one on each node, or two on a lone one."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the recipe's sizes, and check that it fits.")
    ] = False,
    overwrite: OverwriteFlag = False,
) -> None:
    """Build a strategy bundle, a value model or a preflop blueprint from a recipe."""
    from offline.cli._dry_run import report_footprint
    from offline.parallel.cluster import connect
    from offline.parallel.workers import Workers
    from offline.preflop.recipe import is_preflop_recipe
    from offline.training.cluster_pipeline import Staffing, train_on_cluster
    from offline.training.core.recipe import find_recipe
    from offline.training.pipeline import train_bundle
    from offline.values.recipe import is_value_recipe

    if seconds is not None and not math.isfinite(seconds):
        raise InputError(f"--seconds must be a finite number, not {seconds}")
    path, staffing = find_recipe(recipe), Staffing(workers, threads)
    is_model = is_value_recipe(path)
    if is_model or is_preflop_recipe(path):
        if seconds is not None or workers:
            raise InputError("--seconds and --workers are for bundles: this recipe counts its solves")
        kind = _value_model() if is_model else _preflop_blueprint()
        counted = kind.read(path)
        if dry_run:
            kind.report(path.stem, counted, json)
        elif out is None:
            raise InputError(f"missing option --out: the folder for the {kind.product}")
        else:
            with _resumable(out):
                kind.train(path.stem, counted, out, ray, threads, json, overwrite)
        return
    plan = _recipe_for(path, out)
    if workers and ray is None and not dry_run:
        raise InputError("--workers needs --ray. On one machine, use --threads")
    if workers or ray is not None:
        for notice in staffing.notices(plan):
            stderr.print(notice)
    if dry_run:
        report_footprint(path.stem, plan, out, ray, staffing, json)
        return
    if out is None:
        raise InputError("missing option --out: the folder for the bundle")
    with _resumable(out):
        progress = Progress(console=stderr, refresh_per_second=2)
        if ray is None:
            with interruptible(), progress:
                pool = Workers(threads or available_cores(), progress)
                manifest = train_bundle(path.stem, plan, out, pool, seconds, overwrite)
        else:
            with interruptible(), connect(ray) as cluster, progress:
                manifest = train_on_cluster(
                    path.stem, plan, out, seconds, cluster, staffing, progress, overwrite
                )
    _report(manifest, out, json)


class _CountedRecipe(NamedTuple):
    """A kind of recipe that counts its solves, where a bundle's counts time."""

    product: str
    read: Callable[[Path], Any]
    report: Callable[[str, Any, bool], None]
    train: Callable[[str, Any, Path, str | None, int | None, bool, bool], None]


def _value_model() -> _CountedRecipe:
    from offline.cli._train_values import report_plan, train_values
    from offline.values.recipe import read_value_recipe

    return _CountedRecipe("model", read_value_recipe, report_plan, train_values)


def _preflop_blueprint() -> _CountedRecipe:
    from offline.cli._train_preflop import report_openings, train_openings
    from offline.preflop.recipe import read_preflop_recipe

    return _CountedRecipe("blueprint", read_preflop_recipe, report_openings, train_openings)


@contextmanager
def _resumable(out: Path) -> Iterator[None]:
    """Two runs in one folder would each undo the other's checkpoints."""
    from offline.training.checkpoint import CHECKPOINT

    is_new = not os.path.lexists(out)
    try:
        with sole_writer(out / CHECKPOINT):
            yield
    except KeyboardInterrupt:
        stderr.print("Stopped. The same command resumes.")
        raise typer.Exit(_INTERRUPTED) from None
    finally:
        if is_new:
            with suppress(OSError):
                out.rmdir()  # Only the empty folder of a run that was refused.


def _recipe_for(path: Path, out: Path | None) -> "Recipe":
    from offline.training.checkpoint import CHECKPOINT, read_plan
    from offline.training.core.recipe import earlier_editions, read_recipe

    recipe = read_recipe(path)
    if out and (out / CHECKPOINT).is_file() and recipe.clash(saved := read_plan(out / CHECKPOINT)[1]):
        for earlier in map(read_recipe, earlier_editions(path)):
            if not earlier.clash(saved):
                stderr.print(f"The checkpoint is of an earlier edition of {path.stem}, which goes on.")
                return earlier
    return recipe


def _report(manifest: "Manifest", out: Path, json: bool) -> None:
    effort = manifest.effort
    size = sum((out / file.name).stat().st_size for file in (manifest.cards, manifest.strategy))
    if json:
        print_json({"name": manifest.name, "out": str(out), "bytes": size, **effort.model_dump()})
    else:
        stdout.print(
            f"Wrote {manifest.name} to {out}: {size / 1e6:.1f} MB, "
            f"{effort.iterations:,} iterations in {effort.core_seconds:,.0f} core-seconds"
        )
