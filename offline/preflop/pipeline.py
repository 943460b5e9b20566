"""From a recipe to a preflop blueprint. Each solved opening is on disk, so a run can be killed."""

import hashlib
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from bot.blueprint.bundle import load_bundle
from bot.blueprint.library import SHIPPED, bundle_folders
from bot.endgame.values.model import load_models
from bot.errors import InputError
from bot.jit import Array
from bot.multiway.preflop.leaves import PotShares
from bot.multiway.preflop.stored import (
    MANIFEST,
    Decisions,
    PreflopManifest,
    Rung,
    read_preflop,
    write_preflop,
)
from offline.parallel.workers import Workers
from offline.preflop.openings import Opening, solve_opening, table_gain
from offline.preflop.recipe import PreflopRecipe, Solving
from offline.training.pipeline import keep_published
from offline.values.shards import Rows, joined, read_shard, write_shard

DATA = "checkpoint-preflop"
_JOBS_A_THREAD = 2


def openings_of(recipe: PreflopRecipe) -> list[Opening]:
    ladder = recipe.preflop
    return [
        Opening(float(stack), float(ante), seats)
        for ante in sorted(ladder.antes)
        for stack in sorted(ladder.stacks)
        for seats in range(2, ladder.seats + 1)
    ]


def train_preflop(
    recipe: PreflopRecipe, out: Path, workers: Workers, overwrite: bool = False
) -> PreflopManifest:
    """Flops are valued by the no-limit value model in `out`, or else by the shipped one."""
    shares, openings = shares_for(out), openings_of(recipe)
    digest = hashlib.sha256(recipe.solving.model_dump_json().encode() + np.array(shares.tables).tobytes())
    folder = out / DATA / digest.hexdigest()[:12]
    paths = {each: folder / "stack-{:g}-ante-{:g}-seats-{}.npz".format(*each) for each in openings}
    # Those that run side by side are of a size, so no core waits long.
    missing = sorted((each for each in openings if not paths[each].exists()), key=lambda each: each.seats)
    work = {each: each.seats**3 for each in openings}
    done = sum(work.values()) - sum(work[each] for each in missing)
    bar = workers.progress.add_task("Solving openings", total=sum(work.values()), completed=done)
    at_once = _JOBS_A_THREAD * workers.threads
    for start in range(0, len(missing), at_once):
        batch = missing[start : start + at_once]
        solved = workers.map(partial(_timed, batch, recipe.solving, shares), len(batch), 1)
        for opening, (rows, seconds) in zip(batch, solved, strict=True):
            write_shard(paths[opening], rows, seconds)
            workers.progress.advance(bar, work[opening])
    return _publish(recipe, {each: read_shard(path) for each, path in paths.items()}, out, overwrite)


def shares_for(out: Path) -> PotShares:
    models = (model for folder in (out, SHIPPED) for model in load_models(folder))
    tables = (model.preflop for model in models if model.betting == "nolimit" and model.preflop)
    if not (bundles := bundle_folders(SHIPPED)):
        raise InputError(f"the preflop needs the equities of a shipped bundle, and {SHIPPED} has none")
    return PotShares(load_bundle(bundles[0]).preflop_equity, next(tables, None))


def _timed(batch: Sequence[Opening], solving: Solving, shares: PotShares, part: slice) -> tuple[Rows, float]:
    began = time.thread_time()
    return solve_opening(batch[part.start], solving, shares), time.thread_time() - began


def _publish(
    recipe: PreflopRecipe, shards: dict[Opening, tuple[Rows, float]], out: Path, overwrite: bool
) -> PreflopManifest:
    by_rung: dict[tuple[float, float], list[Rows]] = {}
    for opening, (rows, _) in shards.items():
        by_rung.setdefault((opening.stack, opening.ante), []).append(rows)
    rungs: list[Rung] = []
    parts: list[Rows] = []
    for (stack, ante), pieces in by_rung.items():
        gains: list[Array] = [piece.pop("gains") for piece in pieces]
        folds = [float(piece.pop("folds")) for piece in pieces]
        by_seats = [table_gain(gains[:count], folds[:count]) for count in range(2, len(pieces) + 1)]
        parts += [piece | {"rungs": piece["rungs"] + len(rungs)} for piece in pieces]
        rungs.append(Rung(stack=stack, ante=ante, gains_mbb=[round(gain, 2) for gain in by_seats]))
    decisions = Decisions(**joined(parts))
    if not (overwrite or _holds(out, decisions)):
        keep_published(out, MANIFEST, ("decisions",), "preflop")
    return write_preflop(
        out,
        decisions,
        recipe=recipe.model_dump(),
        core_seconds=round(sum(seconds for _, seconds in shards.values()), 1),
        iterations=recipe.solving.iterations,
        rungs=rungs,
    )


def _holds(out: Path, decisions: Decisions) -> bool:
    """Whether these very decisions are there already."""
    try:
        return all(map(np.array_equal, read_preflop(out)[1], decisions))
    except InputError:
        return False
