"""From a recipe to a bundle: the cards file, training with checkpoints, and the export."""

import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rich.progress import Progress

from bot.blueprint.bundle import load_cards, pack, publish, read_checked, write_arrays
from bot.blueprint.library import SHIPPED, bundle_folders
from bot.blueprint.manifest import MANIFEST, ArrayFile, Effort, Manifest, read_manifest
from bot.errors import InputError
from bot.jit import Array
from bot.system.files import keep_aside, read_text
from offline.abstraction.build import CardRecipe, build_cards
from offline.parallel.placement import this_machine
from offline.parallel.workers import Workers
from offline.training.checkpoint import CHECKPOINT, Goal, Header, read_header, resume, save_checkpoint
from offline.training.core.dealer import HoldemDealer
from offline.training.core.export import strategy_arrays
from offline.training.core.recipe import Recipe
from offline.training.distributed.sampling import SAMPLINGS
from offline.training.footprint import Footprint

CHECKPOINT_SECONDS = 180
_TRAINING_TO_SAVING = 10
"""Checkpoints that take long to write come less often."""

_BATCHES_A_THREAD = 32
"""Between looks at the clock."""


def train_bundle(
    name: str, recipe: Recipe, out: Path, workers: Workers, seconds: float | None, overwrite: bool = False
) -> Manifest:
    """Train for `seconds` of wall time, or else until the recipe's CPU time is spent, and write the bundle.

    KeyboardInterrupt during training leaves a checkpoint, from which the same call goes on.
    """
    footprint, path = Footprint.of(recipe), out / CHECKPOINT
    footprint.require_room(this_machine(), out)
    sampling = SAMPLINGS[recipe.training.sampling]
    try:
        trainer = sampling.trainer(footprint.sharding.tree, recipe.cards.counts, recipe.training)
    except MemoryError as error:
        raise InputError(f"the recipe does not fit in memory: use fewer sizes or buckets ({error})") from None
    run = Run.open(recipe, out, workers, seconds)
    if path.is_file():
        resume(path, trainer, recipe)
    else:
        # A first checkpoint records the cards file, so that a killed run need not build it again.
        save_checkpoint(path, trainer, run.header)
    if not run.is_done(trainer.effort):
        dealer = sampling.dealer(HoldemDealer.of(load_cards(out, run.header.cards), workers))
        trainer.compile(dealer)
        run.train(
            lambda: trainer.effort,
            lambda: trainer.run(dealer, trainer.batch * _BATCHES_A_THREAD * workers.threads, workers),
            lambda header: save_checkpoint(path, trainer, header),
            workers.progress,
        )
    arrays = strategy_arrays(trainer, recipe.export.steps)
    if not overwrite:
        run.keep_other_bundle(out, trainer.effort)
    return write_bundle(name, recipe, out, run.header.cards, trainer.effort, arrays)


class Run(NamedTuple):
    """One command's stretch of training, on one machine or many."""

    header: Header
    """As it stood at the start."""

    @classmethod
    def open(cls, recipe: Recipe, out: Path, workers: Workers, seconds: float | None) -> "Run":
        """Go on from the folder's checkpoint, or else put a cards file there."""
        if (out / CHECKPOINT).is_file():
            saved = read_header(out / CHECKPOINT, recipe)
            cards, effort, goal, predecessor = saved.cards, saved.effort, saved.goal, saved.predecessor
        elif seconds == 0:
            raise InputError(f"--seconds 0 only exports, and there is no checkpoint in {out}")
        else:
            cards, effort, goal = _cards_file(recipe.cards, out, workers), Effort(), None
            predecessor = found.strategy if (found := _manifest_in(out)) else None
        if seconds is None:
            goal = None
        elif goal is None or goal.seconds != seconds:
            goal = Goal(seconds=seconds, ends_at=effort.wall_seconds + seconds)
        return cls(
            Header(recipe=recipe.model_dump(), cards=cards, effort=effort, goal=goal, predecessor=predecessor)
        )

    def keep_other_bundle(self, out: Path, effort: Effort) -> None:
        """Only an earlier export of this training is replaced for good."""
        header, found = self.header, _manifest_in(out)
        is_export = (
            found
            and found.strategy != header.predecessor
            and found.cards == header.cards
            and _is_of(found, Recipe.model_validate(header.recipe))
            and found.effort.iterations <= effort.iterations
        )
        if not is_export:
            keep_published(out, MANIFEST, ("cards", "strategy"), "bundle", spared=header.cards.name)

    def is_done(self, effort: Effort) -> bool:
        return self._spent(effort) >= self._total

    def train(
        self,
        effort: Callable[[], Effort],
        advance: Callable[[], None],
        save: Callable[[Header], None],
        progress: Progress,
    ) -> None:
        """Advance until done. Save now and then, and at the end, however that comes."""

        def header() -> Header:
            goal = None if self.is_done(effort()) else self.header.goal
            return self.header.model_copy(update={"effort": effort(), "goal": goal})

        bar, due = progress.add_task("Training", total=self._total), time.monotonic() + CHECKPOINT_SECONDS
        try:
            while not self.is_done(effort()):
                advance()
                label, spent = f"Training: {effort().iterations:,} iterations", self._spent(effort())
                progress.update(bar, completed=spent, description=label)
                if (began := time.monotonic()) > due and spent < self._total:
                    save(header())
                    now = time.monotonic()
                    due = now + max(CHECKPOINT_SECONDS, _TRAINING_TO_SAVING * (now - began))
                    progress.print(f"{label}, {spent / self._total:.0%} done, checkpoint saved")
        finally:
            save(header())

    @property
    def _total(self) -> float:
        goal = self.header.goal
        return goal.ends_at if goal else float(self.header.recipe["training"]["core_seconds"])

    def _spent(self, effort: Effort) -> float:
        return effort.wall_seconds if self.header.goal else effort.core_seconds


def write_bundle(
    name: str, recipe: Recipe, out: Path, cards: ArrayFile, effort: Effort, arrays: Mapping[str, Array]
) -> Manifest:
    manifest = Manifest(
        name=name,
        game=recipe.game.build(),
        recipe=recipe.model_dump(),
        effort=effort,
        cards=cards,
        strategy=write_arrays(out, "strategy", pack(arrays)),
    )
    publish(out, manifest)
    return manifest


def keep_published(out: Path, manifest: str, roles: tuple[str, ...], kind: str, spared: str = "") -> None:
    """Keep whatever is called `manifest`, the arrays that it names, and others that publishing would drop."""
    path, ours = out / manifest, re.compile(rf"({'|'.join(roles)})-[0-9a-f]{{12}}\.npz")
    text = ""
    with suppress(InputError):
        text = read_text(path) if path.is_file() else ""
    names = [
        file.name
        for file in out.glob("*.npz")
        if f'"{file.name}"' in text or (ours.fullmatch(file.name) and file.name != spared)
    ]
    keep_aside(out, names + [manifest] * path.is_file(), kind)


def _is_of(manifest: Manifest, recipe: Recipe) -> bool:
    try:
        return not recipe.clash(Recipe.model_validate(manifest.recipe))
    except (ValueError, InputError):
        return False


def _manifest_in(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except (InputError, RecursionError):
        return None


def _cards_file(recipe: CardRecipe, out: Path, workers: Workers) -> ArrayFile:
    """Put the cards file into `out`: a copy of one made from the same recipe, or else a new one."""
    for folder in bundle_folders(out) + bundle_folders(SHIPPED):
        try:
            manifest = read_manifest(folder)
            if manifest.recipe.get("cards") != recipe.model_dump():
                continue
            data = read_checked(folder, manifest.cards)
        except InputError:
            continue  # A damaged bundle only means that there is nothing to copy.
        return write_arrays(out, "cards", data)
    return write_arrays(out, "cards", pack(build_cards(recipe, workers)))
