"""How often a best response's interval over a few flops holds the figure from many.

python benchmarks/flop_interval.py strategies/limit

The small samples are drawn from the large one, in strata that are unions of its own.
"""

from pathlib import Path

import numpy as np
import typer

from bot.agent.settings import BotSettings
from bot.blueprint.bundle import load_bundle
from bot.cores import available_cores
from bot.jit import Array
from offline.abstraction.workers import Workers
from offline.evaluation.best_response.agent import flop_values
from offline.evaluation.best_response.estimate import estimate
from offline.evaluation.best_response.opponent import blueprint_opponent
from offline.evaluation.best_response.sample import Sample, draw_flops

POOL, COUNTS = 96, (4, 8, 12, 16, 24)


def main(bundle: Path, repeats: int = 100, seed: int = 1) -> None:
    blueprint, pool, rng = load_bundle(bundle), draw_flops(POOL, seed), np.random.default_rng(seed)
    opponent, unit = blueprint_opponent(blueprint, BotSettings()), blueprint.game.big_blind
    preflops, values = flop_values(opponent, pool, Workers(available_cores()))
    whole = estimate(preflops, values, pool, unit)
    print(whole, "| Flops | Intervals that held it | Median ci95 | Root mean square error |", sep="\n")
    for count in COUNTS:
        found = [
            estimate(preflops, [side[places] for side in values], sample, unit)
            for places, sample in (part_of(pool, count, rng) for _ in range(repeats))
        ]
        errors, widths = np.array([(each.mbb - whole.mbb, each.ci95) for each in found]).T
        held, typical = (abs(errors) < widths).sum(), np.sqrt(np.mean(errors**2))
        print(f"| {count} | {held} of {repeats} | {np.median(widths):.0f} | {typical:.0f} |", flush=True)


def part_of(pool: Sample, count: int, rng: np.random.Generator) -> tuple[Array, Sample]:
    """Two flops from each of `count // 2` runs of the pool, and their places in it."""
    places = rng.permuted(np.arange(POOL).reshape(count // 2, -1), axis=1)[:, :2].ravel()
    weights = pool.weights[places] / pool.weights[places].sum()
    errors = np.kron(np.eye(count // 2), [1, -1]) * weights
    return places, Sample(pool.seed, pool.chosen[places], weights, errors)


if __name__ == "__main__":
    typer.run(main)
