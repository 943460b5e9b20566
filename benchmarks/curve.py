"""A recipe's exploitability against its training time.

python benchmarks/curve.py train RECIPE DIR      trains in stages, and keeps each stage's bundle in DIR
python benchmarks/curve.py plot DIR FILE.svg     measures those bundles, prints a table and draws it

Both go on where they were stopped. The last stage is the bundle that `holdem train RECIPE` would make.
"""

import shutil
from pathlib import Path

import typer
from experiments import response_to
from matplotlib.figure import Figure
from rich.progress import Progress

from bot.agent.settings import BotSettings
from bot.blueprint.library import bundle_folders
from bot.blueprint.manifest import MANIFEST, read_manifest
from bot.cli.common import stderr
from bot.cores import available_cores
from offline.abstraction.workers import Workers
from offline.plots import save_figure
from offline.training.pipeline import train_bundle
from offline.training.recipe import find_recipe, read_recipe

app = typer.Typer(add_completion=False)


@app.command()
def train(recipe: str, work: Path, first_seconds: float = 225) -> None:
    """Each stage ends at four times the CPU time of the one before."""
    path, seconds = find_recipe(recipe), first_seconds / 4
    plan, run = read_recipe(path), work / "run"
    while seconds < plan.training.core_seconds:
        seconds = min(4 * seconds, plan.training.core_seconds)
        if ((stage := work / "stages" / f"{seconds:g}s") / MANIFEST).exists():
            continue
        shorter = plan.model_copy(
            update={"training": plan.training.model_copy(update={"core_seconds": seconds})}
        )
        with Progress(console=stderr) as progress:
            manifest = train_bundle(path.stem, shorter, run, Workers(available_cores(), progress), None)
        stage.mkdir(parents=True, exist_ok=True)
        for name in (manifest.cards.name, manifest.strategy.name, MANIFEST):
            shutil.copy(run / name, stage)


@app.command()
def plot(work: Path, picture: Path, flops: int = 16) -> None:
    """With the default post-processing."""
    stages = sorted(
        (read_manifest(folder).effort.core_seconds / 60, folder) for folder in bundle_folders(work / "stages")
    )
    minutes = [spent for spent, _ in stages]
    found = [response_to(folder, flops, BotSettings()) for _, folder in stages]
    print("| Core-minutes | Best response | Less the last's |")
    for spent, response in zip(minutes, found, strict=True):
        gap, spread = response.minus(found[-1])
        print(f"| {spent:.0f} | {response.mbb:,.0f} ± {response.ci95:,.0f} | {gap:+,.0f} ± {spread:,.0f} |")
    figure = Figure((6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.errorbar(minutes, [each.mbb for each in found], [each.ci95 for each in found], marker="o", capsize=4)
    axes.set(
        xscale="log", ylim=(0, None), xlabel="Training, core-minutes", ylabel="Best response, mbb a hand"
    )
    axes.set_title(f"{read_manifest(stages[0][1]).name}: 95% intervals over {flops} flops")
    axes.set_xticks(minutes, [f"{spent:.0f}" for spent in minutes])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    save_figure(figure, picture)


if __name__ == "__main__":
    app()
