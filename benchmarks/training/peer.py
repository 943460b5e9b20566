"""Time our external-sampling trainer and donksolver 0.1.0 in turns, on one thread and the same trees.

    python -m benchmarks.training.peer path/to/venv/bin/python --keep DIR

The interpreter is one that has donksolver installed. For both programs an iteration is one deal, traversed
once for each seat, and dealing counts. Each run starts from empty tables. The exit status is 1 if the trees
differ in size, or if our slower rate is under twice the peer's faster one.
"""

import json
import subprocess
import time
from pathlib import Path
from statistics import median
from typing import Annotated, Any

import numpy as np
import typer

from bot.blueprint.bundle import pack
from bot.blueprint.cards import CardAbstraction
from bot.system.files import atomic_writer
from offline.abstraction.build import CardRecipe, build_cards
from offline.parallel.workers import Workers
from offline.training.core.dealer import HoldemDealer
from offline.training.core.recipe import BettingRecipe, Recipe, TrainingRecipe
from offline.training.core.trainer import Trainer

BUCKETS, TARGET = 200, 2
CARDS = CardRecipe(flop=BUCKETS, turn=BUCKETS, river=BUCKETS)

TREES = {
    "fold, call, pot, all-in": BettingRecipe(preflop=[[1.0]], flop=[[1.0]], turn=[[1.0]], river=[[1.0]]),
    "two opening sizes": BettingRecipe(
        preflop=[[0.6, 1.2], [1.0], [0.8], [0.8], []],
        flop=[[0.33, 0.75], [1.0], [1.0], []],
        turn=[[0.5, 1.0], [1.0], [1.0], []],
        river=[[0.5, 1.0], [1.0], [1.0], []],
        commitment=0.9,
    ),
}
OURS = {"ours": TrainingRecipe(), "ours without pruning": TrainingRecipe(prune_below=1e9)}
THEIRS: dict[str, dict[str, Any]] = {
    "donksolver": {},
    "donksolver in float32 without locks": {"precision": "float", "hogwild": True},
}

# Run by the peer's interpreter.
_PEER_SCRIPT = """
import json, os, sys, time
import donksolver

job = json.load(sys.stdin)
if not os.path.exists(job["cards"]):
    donksolver.Abstraction.build(job["game"]["buckets"][1:], threads=os.cpu_count()).save(job["cards"] + "~")
    os.replace(job["cards"] + "~", job["cards"])
game, settings = donksolver.Game(**job["game"]), donksolver.Solve(**job["solve"])
solver = donksolver.Solver.nlhe(game, job["cards"], settings)
began = time.process_time()
solver.run(job["iterations"], threads=1)
print(json.dumps({**solver.info(), "rate": solver.iterations / (time.process_time() - began)}))
"""


def our_dealer(path: Path) -> HoldemDealer:
    if not path.exists():
        data = pack(build_cards(CARDS, Workers()))
        with atomic_writer(path) as file:
            file.write(data)
    with np.load(path) as arrays:
        return HoldemDealer.of(CardAbstraction(arrays), Workers())


def run_ours(trainer: Trainer, dealer: HoldemDealer, iterations: int) -> float:
    trainer.compile(dealer)
    began = time.process_time()
    trainer.run(dealer, iterations, Workers())
    return iterations / (time.process_time() - began)


def run_theirs(python: Path, cards: Path, recipe: Recipe, solve: dict[str, Any], iterations: int) -> Any:
    game, betting = recipe.game.build(), recipe.betting
    streets = (betting.preflop, betting.flop, betting.turn, betting.river)
    settings = {
        "players": 2,
        "stack_bb": game.effective_stack / game.big_blind,
        "sb": recipe.game.small_blind,
        "bb": game.big_blind,
        "rake_pct": 0,
        "rake_cap": 0,
        "menus": [[sizes for sizes in street if sizes] for street in streets],
        "max_raises": [street.index([]) if [] in street else betting.cap for street in streets],
        "kappa_bet": betting.commitment,
        "buckets": CARDS.counts,
    }
    job = json.dumps({"cards": str(cards), "game": settings, "solve": solve, "iterations": iterations})
    done = subprocess.run([python, "-c", _PEER_SCRIPT], input=job, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(f"{python} could not run donksolver")
    return json.loads(done.stdout)


def main(
    python: Annotated[Path, typer.Argument(exists=True, dir_okay=False)],
    keep: Annotated[Path, typer.Option(help="Holds both card abstractions, which are slow to build.")],
    iterations: Annotated[int, typer.Option(min=1)] = 150_000,
    rounds: Annotated[int, typer.Option(min=1)] = 3,
) -> None:
    """Print the median iterations a core-second."""
    keep.mkdir(parents=True, exist_ok=True)
    dealer, passed = our_dealer(keep / f"ours-{BUCKETS}.npz"), True
    for name, betting in TREES.items():
        recipe = Recipe(cards=CARDS, betting=betting)
        tree = recipe.tree()
        rates: dict[str, list[float]] = {label: [] for label in (*OURS, *THEIRS)}
        for _ in range(rounds):
            for label, settings in OURS.items():
                trainer = Trainer(tree, CARDS.counts, settings)
                rates[label].append(run_ours(trainer, dealer, iterations))
            for label, solve in THEIRS.items():
                peer = run_theirs(python, keep / f"donksolver-{BUCKETS}.dab", recipe, solve, iterations)
                rates[label].append(peer["rate"])
        sizes = (tree.size, trainer.layout.cell_count), (peer["nodes"], peer["entries"])
        print(f"{name}: {BUCKETS} buckets, {iterations:,} iterations")
        for label, (nodes, cells) in zip(("our tree", "its tree"), sizes, strict=True):
            print(f"  {label}: {nodes:,} nodes, {cells:,} regrets")
        for label, found in rates.items():
            print(f"  {label}: {median(found):,.0f} a core-second ({min(found):,.0f} to {max(found):,.0f})")
        ratio = min(median(rates[label]) for label in OURS) / max(median(rates[label]) for label in THEIRS)
        print(f"  our slower rate is {ratio:.1f} times its faster one (target {TARGET})", flush=True)
        passed &= ratio >= TARGET and sizes[0] == sizes[1]
    raise typer.Exit(0 if passed else 1)


if __name__ == "__main__":
    typer.run(main)
