"""The experiments behind the shipped recipes. Each trains its candidates for equal CPU time, on one thread.

python benchmarks/experiments.py sampling | cards | sizes DIR

DIR keeps the cards files, the bundles and the best responses, so a stopped run goes on where it was.
Set OPENBLAS_NUM_THREADS=1, as `holdem` does.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import typer
from duel import Duellist, duel
from public_chance import BoardDealer, PublicChanceTrainer
from pydantic import TypeAdapter

from bot.agent.settings import BotSettings
from bot.blueprint.bundle import load_bundle, pack, write_arrays
from bot.blueprint.cards import CardAbstraction
from bot.blueprint.manifest import MANIFEST, read_manifest
from bot.cores import available_cores
from bot.files import atomic_writer, write_text
from offline.abstraction.build import CardRecipe, build_cards
from offline.abstraction.workers import Workers
from offline.evaluation.best_response.agent import blueprint_response
from offline.evaluation.best_response.estimate import BestResponse
from offline.evaluation.match import play_match
from offline.training.dealer import HoldemDealer
from offline.training.export import strategy_arrays
from offline.training.pipeline import write_bundle
from offline.training.recipe import Recipe
from offline.training.sampling import SAMPLINGS
from offline.training.trainer import Trainer

app = typer.Typer(add_completion=False)

AS_TRAINED = BotSettings(postprocess="none")
METHODS: dict[str, tuple[type[Trainer], Any]] = {
    **{name: (SAMPLINGS[name].trainer, SAMPLINGS[name].dealer) for name in ("ranges", "external")},
    "public-chance": (PublicChanceTrainer, BoardDealer),
}
CARDS = {
    "flat-1000-250-250": CardRecipe(flop=1000, turn=250, river=250),
    "flat-200-200-200": CardRecipe(flop=200, turn=200, river=200),
    "flat-3000-1000-1000": CardRecipe(flop=3000, turn=1000, river=1000),
    "10-clusters-of-300-100-100": CardRecipe(flop=300, turn=100, river=100, public_clusters=10),
}
USUAL_CARDS = "flat-1000-250-250"

_LATE = {"turn": [[0.75], [0.8], []], "river": [[0.75], [0.8], []], "commitment": 0.45}
TREES = {
    "narrow": {"preflop": [[0.75], [1.0], [0.7], []], "flop": [[0.7], [0.7], []], **_LATE},
    "medium": {
        "preflop": [[0.5, 0.9, 2.0, 7.0], [0.8, 1.4], [0.6], []],
        "flop": [[0.33, 0.8, 2.0], [0.7], [0.6], []],
        **_LATE,
    },
    "late": {
        "preflop": [[0.75], [1.0], [0.7], []],
        "flop": [[0.7], [0.7], []],
        "turn": [[0.4, 0.8, 1.6], [0.8], []],
        "river": [[0.4, 0.8, 1.6], [0.8], []],
        "commitment": 0.45,
    },
}


@app.command()
def sampling(work: Path, seconds: float = 60, flops: int = 12, hands: int = 2_000_000) -> None:
    """The three ways to sample, and the best of them again in a sixth of the time."""
    runs = [(method, seconds) for method in METHODS] + [("ranges", seconds / 6)]
    compare(work, [(USUAL_CARDS, *run) for run in runs], flops, hands)


@app.command()
def cards(work: Path, seconds: float = 180, flops: int = 12, hands: int = 4_000_000) -> None:
    """Bucket counts, and flat against hierarchical with as many buckets."""
    compare(work, [(name, "ranges", seconds) for name in CARDS], flops, hands)


@app.command()
def sizes(work: Path, seconds: float = 180, hands: int = 8000) -> None:
    """More sizes before the turn, or after it, against one size. Each side translates the other's bets."""
    base, *others = (trained(work, USUAL_CARDS, "ranges", seconds, tree) for tree in TREES)
    game = read_manifest(base).game
    for folder in others:
        agents = (f"blueprint:postprocess=none,strategies={each}" for each in (folder, base))
        result = play_match(*agents, hands=hands, seed=1, game=game, workers=available_cores())
        print(f"{folder.name}, {load_bundle(folder).tree.size:,} nodes: {result.estimated_rates['aivat']}")


def compare(work: Path, candidates: list[tuple[str, str, float]], flops: int, hands: int) -> None:
    """Each candidate's exploitability, and how it fares against the first."""
    folders = [trained(work, *candidate, "medium") for candidate in candidates]
    bundles, dealers = map(load_bundle, folders), (dealer_of(work, name) for name, _, _ in candidates)
    players = [
        Duellist.of(bundle, AS_TRAINED, dealer) for bundle, dealer in zip(bundles, dealers, strict=True)
    ]
    print("| Candidate | Iterations | Best response | Less the first's | Against the first |")
    for folder, player in zip(folders, players, strict=True):
        response, manifest = response_to(folder, flops), read_manifest(folder)
        gap, spread = response.minus(response_to(folders[0], flops))
        rate = duel(player, players[0], hands, manifest.game.big_blind)
        print(
            f"| {folder.name} | {manifest.effort.iterations:,} | {response.mbb:,.0f} ± {response.ci95:,.0f} "
            f"| {gap:+,.0f} ± {spread:,.0f} | {rate.mbb:+,.0f} ± {rate.ci95:,.0f} |",
            flush=True,
        )


def trained(work: Path, cards: str, method: str, seconds: float, tree: str) -> Path:
    folder = work / f"{method}_{seconds:g}s_{cards}_{tree}"
    if (folder / MANIFEST).exists():
        return folder
    recipe = Recipe.model_validate({"game": {"stack": 10_000}, "cards": CARDS[cards], "betting": TREES[tree]})
    kind, adapt = METHODS[method]
    trainer, dealer = kind(recipe.tree(), recipe.cards.counts, recipe.training), adapt(dealer_of(work, cards))
    trainer.compile(dealer)
    workers = Workers(1)
    while trainer.effort.core_seconds < seconds:
        trainer.run(dealer, 8 * trainer.batch, workers)
    file = write_arrays(folder, "cards", cards_file(work, cards).read_bytes())
    write_bundle(
        folder.name, recipe, folder, file, trainer.effort, strategy_arrays(trainer, recipe.export.steps)
    )
    return folder


def cards_file(work: Path, name: str) -> Path:
    path = work / f"{name}.npz"
    if not path.exists():
        with atomic_writer(path) as file:
            file.write(pack(build_cards(CARDS[name], Workers(available_cores()))))
    return path


@cache
def dealer_of(work: Path, name: str) -> HoldemDealer:
    with np.load(cards_file(work, name)) as arrays:
        return HoldemDealer.of(CardAbstraction(dict(arrays)), Workers(available_cores()))


def response_to(folder: Path, flops: int, settings: BotSettings = AS_TRAINED) -> BestResponse:
    """The best response to a bundle, which is kept beside it."""
    rule = f"threshold-{settings.threshold}" if settings.postprocess == "threshold" else settings.postprocess
    path, record = folder / f"response-{rule}-{flops}.json", TypeAdapter(BestResponse)
    if not path.exists():
        found = blueprint_response(load_bundle(folder), settings, flops, 0, Workers(available_cores()))
        write_text(path, record.dump_json(found).decode())
    return record.validate_json(path.read_text())


if __name__ == "__main__":
    app()
