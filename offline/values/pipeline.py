"""From a recipe to a value model, in rounds. Every finished step is on disk, so a run can be killed.

A round solves turn situations, fits the turn's network to all that have been solved, averages that over the
next card, and fits the flop's network to the averages. The next round's ranges come from solves with it.
At the end, solves of whole flops with the last round's network give the tables for the preflop.
"""

import hashlib
import json
import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from bot.endgame.values.model import (
    MODEL,
    ModelManifest,
    Training,
    ValueModel,
    load_model,
    read_model_manifest,
    save_model,
)
from bot.endgame.values.network import Network
from bot.endgame.values.preflop import FlopValues
from bot.errors import InputError
from bot.system.extras import require_extra
from bot.system.files import read_text, write_text
from offline.parallel.workers import Workers
from offline.training.pipeline import keep_published
from offline.values.ends import blueprints_for
from offline.values.examples import Examples, turn_examples
from offline.values.flop_starts import FlopStart, flop_start_job
from offline.values.flop_values import fit_flop_values
from offline.values.jobs import TURNS_A_JOB, flop_job, turn_job
from offline.values.recipe import SHARD, Fit, ValueRecipe
from offline.values.shards import Job, joined, make_shards, read_shard, write_shard
from offline.values.turns import Turn

DATA = "checkpoint-values"
_FLOPS_A_SHARD = 10
# The last situations are kept from learning, to measure the error: this share of them, or this many.
_HELD_OUT_SHARE, _MOST_HELD_OUT = 0.05, 600


def train_model(recipe: ValueRecipe, out: Path, workers: Workers, overwrite: bool = False) -> ModelManifest:
    require_extra("model", "training a value model")
    _claim(out / DATA, recipe)
    last: ValueModel | None = None
    for number in range(len(recipe.learning.rounds)):
        this_round = _Round(recipe, out / DATA, number, workers)
        if not this_round.is_done():
            this_round.run(last.flop if last else None)
            workers.progress.print(f"Round {number + 1} is done, and its model is in {this_round.folder}")
        last = load_model(this_round.folder)
    assert last is not None
    training = read_model_manifest(this_round.folder).training
    if recipe.learning.flop_starts:
        values, seconds = _flop_values(recipe, last, this_round.folder, workers)
        last, counts = replace(last, preflop=values), {"flop_starts": recipe.learning.flop_starts}
        training = training.model_copy(
            update={"core_seconds": round(training.core_seconds + seconds, 1), **counts}
        )
    if not (overwrite or _holds(out, recipe, training)):
        keep_published(out, MODEL, ("weights",), "model")
    return save_model(out, last, recipe.model_dump(), training)


def _holds(out: Path, recipe: ValueRecipe, training: Training) -> bool:
    """Whether this very model is there already."""
    try:
        found = read_model_manifest(out)
        return found.training == training and ValueRecipe.model_validate(found.recipe) == recipe
    except (ValueError, InputError, RecursionError):
        return False


def _flop_values(
    recipe: ValueRecipe, model: ValueModel, folder: Path, workers: Workers
) -> tuple[FlopValues, float]:
    """The preflop's tables, and the CPU time of their data. `folder` holds the model."""
    is_limit, name = recipe.values.betting == "limit", Path(read_model_manifest(folder).weights.name).stem
    paths = [
        folder / f"starts-of-{name}" / f"{index:05}.npz"
        for index in range(recipe.learning.flop_starts // SHARD)
    ]
    seed = (recipe.values.seed, len(recipe.learning.rounds), 2)
    make_shards(paths, partial(flop_start_job, is_limit, model.flop), SHARD, seed, workers, "Solving flops")
    shards = [read_shard(path) for path in paths]
    rows = joined([rows for rows, _ in shards])
    starts = [FlopStart(*row) for row in zip(*(rows[field] for field in FlopStart._fields), strict=True)]
    values = fit_flop_values(starts, blueprints_for(is_limit)[0].preflop_equity)
    return values, sum(seconds for _, seconds in shards)


def _claim(data: Path, recipe: ValueRecipe) -> None:
    """Solves of one recipe must not be mixed with another's."""
    path, wanted = data / "values.json", json.dumps(recipe.values.model_dump()) + "\n"
    if not path.exists():
        write_text(path, wanted)
    elif read_text(path) != wanted:
        raise InputError(f"{data} holds solves for another [values] table: use another --out, or delete it")


@dataclass(frozen=True)
class _Round:
    recipe: ValueRecipe
    data: Path
    number: int
    workers: Workers

    @property
    def folder(self) -> Path:
        return self.data / f"round-{self.number + 1}"

    def is_done(self) -> bool:
        """A changed [learning] table has the last round fitted again, and leaves the earlier ones."""
        if not (self.folder / MODEL).exists():
            return False
        is_last = self.number + 1 == len(self.recipe.learning.rounds)
        fitted = ValueRecipe.model_validate(read_model_manifest(self.folder).recipe).learning
        return not is_last or fitted.for_networks() == self.recipe.learning.for_networks()

    def run(self, last: Network | None) -> None:
        solves, learning = self.recipe.values, self.recipe.learning
        for number in range(self.number + 1):
            if number == self.number or not all(path.exists() for path in self._turn_shards(number)):
                job = partial(turn_job, solves, last)
                self._make(self._turn_shards(number), job, SHARD // TURNS_A_JOB, (number, 0), "solving turns")
        solved = [path for number in range(self.number + 1) for path in self._turn_shards(number)]
        digest = hashlib.sha256(repr((learning.turn, learning.rounds)).encode()).hexdigest()[:12]
        drafts = self.folder / f"drafts-{digest}"

        if not (drafts / "turn.npz").exists():
            network, error = self._fit(self._turn_examples(solved), learning.turn, "the turn")
            write_shard(drafts / "turn.npz", {**network._asdict(), "error": np.array(error)}, 0)
        layers = read_shard(drafts / "turn.npz")[0]
        turn_error, turn = float(layers.pop("error")), Network(**layers)

        each = min(_FLOPS_A_SHARD, learning.flops)
        averaged = [drafts / f"flops-{index:05}.npz" for index in range(self._share(learning.flops // each))]
        self._make(averaged, partial(flop_job, solves, last, turn), each, (self.number, 1), "averaging")
        examples = Examples(**joined([read_shard(path)[0] for path in averaged]))
        flop, flop_error = self._fit(examples, learning.flop, "the flop")

        training = Training(
            situations=SHARD * len(solved),
            core_seconds=round(sum(read_shard(path)[1] for path in solved + averaged), 1),
            turn_error=turn_error,
            flop_error=flop_error,
        )
        save_model(self.folder, ValueModel(solves.betting, flop, turn), self.recipe.model_dump(), training)

    def _turn_shards(self, number: int) -> list[Path]:
        count = self.recipe.learning.rounds[number] // SHARD
        return [self.data / f"turns-{number}-{index:05}.npz" for index in range(count)]

    def _make(self, paths: list[Path], job: Job, jobs_each: int, seed: tuple[int, int], doing: str) -> None:
        make_shards(paths, job, jobs_each, (self.recipe.values.seed, *seed), self.workers, self._label(doing))

    def _turn_examples(self, paths: list[Path]) -> Examples:
        rng, parts = np.random.default_rng(self.recipe.values.seed), []
        for path in self.workers.progress.track(paths, description=self._label("finding features")):
            rows = read_shard(path)[0]
            for board, *rest in zip(*(rows[field] for field in Turn._fields), strict=True):
                parts.append(turn_examples(rng, Turn(tuple(board.tolist()), *rest)))
        return Examples.joined(parts)

    def _fit(self, examples: Examples, settings: Fit, street: str) -> tuple[Network, float]:
        from offline.values.learning import fit, mean_error

        kept = len(examples.excess) - min(_MOST_HELD_OUT, math.ceil(_HELD_OUT_SHARE * len(examples.excess)))
        steps, progress = self._share(settings.steps), self.workers.progress
        bar = progress.add_task(self._label(f"learning {street}"), total=steps)
        learnt = Examples(*(each[:kept] for each in examples))
        network = fit(learnt, settings.widths, steps, self.recipe.values.seed, lambda: progress.advance(bar))
        return network, round(mean_error(network, Examples(*(each[kept:] for each in examples))), 5)

    def _share(self, count: int) -> int:
        rounds = self.recipe.learning.rounds
        return math.ceil(count * sum(rounds[: self.number + 1]) / sum(rounds))

    def _label(self, doing: str) -> str:
        return f"Round {self.number + 1} of {len(self.recipe.learning.rounds)}: {doing}"
