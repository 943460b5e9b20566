"""From a recipe to a bundle: the cards file, training with checkpoints, and the export."""

import time
from pathlib import Path

from bot.blueprint.bundle import load_cards, pack, publish, read_checked, write_arrays
from bot.blueprint.library import SHIPPED, bundle_folders
from bot.blueprint.manifest import ArrayFile, Effort, Manifest, read_manifest
from bot.errors import InputError
from bot.files import atomic_writer
from offline.abstraction.build import CardRecipe, build_cards
from offline.abstraction.workers import Workers
from offline.training.checkpoint import CHECKPOINT, Goal, Header, resume, save_checkpoint
from offline.training.dealer import HoldemDealer
from offline.training.export import strategy_arrays
from offline.training.recipe import Recipe
from offline.training.trainer import Trainer

CHECKPOINT_SECONDS = 180
_BATCHES_A_THREAD = 32
"""Between looks at the clock."""


def train_bundle(name: str, recipe: Recipe, out: Path, workers: Workers, seconds: float | None) -> Manifest:
    """Train for `seconds` of wall time, or else until the recipe's CPU time is spent, and write the bundle.

    KeyboardInterrupt during training leaves a checkpoint, from which the same call goes on.
    """
    try:
        trainer = Trainer(recipe.tree(), recipe.cards.counts, recipe.training)
    except MemoryError as error:
        raise InputError(f"the recipe does not fit in memory: use fewer sizes or buckets ({error})") from None
    if (out / CHECKPOINT).is_file():
        saved = resume(out / CHECKPOINT, trainer, recipe)
        cards, goal = saved.cards, saved.goal
    elif seconds == 0:
        raise InputError(f"--seconds 0 only exports, and there is no checkpoint in {out}")
    else:
        cards, goal = _cards_file(recipe.cards, out, workers), None
    if seconds is None:
        goal = None
    elif goal is None or goal.seconds != seconds:
        goal = Goal(seconds=seconds, ends_at=trainer.effort.wall_seconds + seconds)
    record = recipe.model_dump()
    _train(trainer, Header(recipe=record, cards=cards, effort=trainer.effort, goal=goal), out, workers)
    strategy = write_arrays(out, "strategy", pack(strategy_arrays(trainer, recipe.export.steps)))
    manifest = Manifest(
        name=name,
        game=recipe.game.build(),
        recipe=record,
        effort=trainer.effort,
        cards=cards,
        strategy=strategy,
    )
    publish(out, manifest)
    return manifest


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
    _require_writable(out)
    return write_arrays(out, "cards", pack(build_cards(recipe, workers)))


def _require_writable(out: Path) -> None:
    probe = out / ".probe"
    with atomic_writer(probe):
        pass
    probe.unlink()


def _train(trainer: Trainer, header: Header, out: Path, workers: Workers) -> None:
    goal, cards = header.goal, load_cards(out, header.cards)
    total = goal.ends_at if goal else header.recipe["training"]["core_seconds"]

    def spent(effort: Effort) -> float:
        return effort.wall_seconds if goal else effort.core_seconds

    def save() -> None:
        unfinished = goal if spent(trainer.effort) < total else None
        now = header.model_copy(update={"effort": trainer.effort, "goal": unfinished})
        save_checkpoint(out / CHECKPOINT, trainer, now)

    if spent(trainer.effort) >= total:
        return
    # A first checkpoint records the cards file, so that a killed run need not build it again.
    if not trainer.effort.iterations:
        save()
    dealer = HoldemDealer.of(cards, workers)
    trainer.compile(dealer)
    try:
        bar, saved_at = workers.progress.add_task("Training", total=total), time.monotonic()
        while spent(trainer.effort) < total:
            trainer.run(dealer, trainer.batch * _BATCHES_A_THREAD * workers.threads, workers)
            label = f"Training: {trainer.effort.iterations:,} iterations"
            workers.progress.update(bar, completed=spent(trainer.effort), description=label)
            if time.monotonic() - saved_at > CHECKPOINT_SECONDS:
                save()
                saved_at = time.monotonic()
                workers.progress.print(f"{label}, {spent(trainer.effort) / total:.0%} done, checkpoint saved")
    finally:
        save()
