"""What the flop's play gives up against exact solves, in percent of the pot, and how fast it is solved.

python -m benchmarks.strength.flop loss blueprint 1000ms

A player is `blueprint`, a time such as `1000ms`, or a number of iterations.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from benchmarks.strength.flop.judge import first_seat_values, free_choices, gain_from_bet, locked_value
from benchmarks.strength.flop.situations import SETS, Player, Situation
from bot.agent.settings import BotSettings
from bot.endgame.values.model import read_model_manifest
from bot.poker.betting import Action, Betting
from bot.poker.tree import all_in, sized_raise
from bot.system.cores import available_cores
from offline.plots import save_figure

app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
Only = Annotated[str, typer.Option(help=f"{', '.join(SETS)}; or some of their flops, with commas.")]
Judged = Annotated[int, typer.Option(help="The iterations of each exact solve.")]

OFF_TREE_SIZES = (0.1, 0.5, 2.0, None)
"""Pot fractions, and all-in."""

WIDE_RANGES = {
    "oop": "22-99,A2s-AJs,K2s+,Q2s+,J5s+,T6s+,96s+,85s+,75s+,64s+,54s,A2o-AJo,K7o+,Q8o+,J8o+,T8o+,98o",
    "ip": "22+,A2+,K2+,Q2s+,Q5o+,J2s+,J7o+,T3s+,T7o+,95s+,97o+,85s+,87o,74s+,64s+,54s",
}


@app.command()
def loss(players: list[str], only: Only = "judged", judge: Judged = 120, model: Path | None = None) -> None:
    """Lock each seat's flop strategy in turn, and take half the difference of the two values."""
    for name in players:
        print(f"{name}\n| Pot | Flop | Stack, in pots | Loss | The judge's exploitability |", flush=True)
        losses = _losses(_player(name, model), _situations(only), judge)
        print(f"Mean {statistics.mean(losses):.2f}, worst {max(losses):.2f}\n")


@app.command()
def off_tree(players: list[str], only: Only = "judged", judge: Judged = 150) -> None:
    """What the first seat gains from one more bet size, beyond what it gains against an exact answer."""
    cases = [(situation, size) for situation in _situations(only) for size in OFF_TREE_SIZES]

    def opening_with(size: float | None):
        def choices(betting: Betting) -> list[Action]:
            if betting.streets[1:] != ((),):
                return free_choices(betting)
            return [all_in(betting) if size is None else sized_raise(betting, size)]

        return choices

    def gains(strategies: list[dict], keep: bool) -> np.ndarray:
        jobs = [
            (each, opening_with(size), s, judge, keep)
            for (each, size), s in zip(cases, strategies, strict=True)
        ]
        return np.reshape(_in_parallel(gain_from_bet, jobs), (-1, len(OFF_TREE_SIZES)))

    _in_parallel(first_seat_values, [(situation,) for situation in _situations(only)])
    exact = gains([{}] * len(cases), True)
    print(f"| Player | {' | '.join(str(size or 'All-in') for size in OFF_TREE_SIZES)} | Mean |")
    for name in players:
        player = _player(name)
        strategies = [player.strategy(situation, 1, opening_with(size)) for situation, size in cases]
        lost = (gains(strategies, not player.settings.endgame) - exact).mean(axis=0)
        print(f"| {name} | {' | '.join(f'{each:.2f}' for each in [*lost, lost.mean()])} |", flush=True)


@app.command()
def curve(
    models: list[Path], picture: Path, only: Only = "judged", judge: Judged = 120, iterations: int = 150
) -> None:
    """Plot the loss of models, such as the rounds of one training run, against their data's CPU time."""
    from matplotlib.figure import Figure

    hours = [read_model_manifest(folder).training.core_seconds / 3600 for folder in models]
    losses = [
        statistics.mean(_losses(_player(str(iterations), each), _situations(only), judge)) for each in models
    ]
    for folder, spent, lost in zip(models, hours, losses, strict=True):
        print(f"{spent:.2f} core-hours: {lost:.2f}; {read_model_manifest(folder).training}")
    figure = Figure(figsize=(5, 3), layout="constrained")
    axes = figure.subplots()
    axes.plot(hours, losses, marker="o")
    axes.set(xlabel="Core-hours of data", ylabel="Flop loss, % of the pot", xlim=(0, None), ylim=(0, None))
    save_figure(figure, picture)


@app.command()
def speed(flops: str = "Qs7h2h,9c8d4s,Kd9d5d", stack: int = 1000, exact_flops: str = "Kd9d5d") -> None:
    """`holdem solve` to its default target on every core, with and without --depth-limit."""
    print("| Flop | Solve | Iterations | Exploitability | Seconds of iterations | Seconds of the process |")
    sizes = {"flop": {"bet": [0.33, 0.75], "raise": [0.6]}, "turn": {"bet": [0.75]}, "river": {"bet": [0.75]}}
    for flop in flops.split(","):
        for flags in (["--depth-limit"], [])[: 1 + (flop in exact_flops)]:
            with tempfile.NamedTemporaryFile("w", suffix=".json") as spot:
                json.dump(
                    {"board": flop, "pot": 100, "stack": stack, "ranges": WIDE_RANGES, "bet_sizes": sizes},
                    spot,
                )
                spot.flush()
                began, command = (
                    time.perf_counter(),
                    [sys.executable, "-m", "bot", "solve", spot.name, "--json"],
                )
                result = json.loads(
                    subprocess.run([*command, *flags], capture_output=True, check=True).stdout
                )
            figures = "{iterations} | {exploitability_pct:.2f} | {wall_s:.2f}".format(**result)
            kind = "Depth-limited" if flags else "Exact"
            print(f"| {flop} | {kind} | {figures} | {time.perf_counter() - began:.1f} |", flush=True)


def _losses(player: Player, situations: list[Situation], judge: int) -> list[float]:
    # Every strategy is found first, so that the bot's clock has the machine to itself.
    jobs = [(each, seat, player.strategy(each, seat, free_choices)) for each in situations for seat in (0, 1)]
    if counts := [choice.iterations for choice in player.choices if choice.method == "flop solve"]:
        solved = sum(choice.source == "endgame" for choice in player.choices)
        print(f"Solved {solved} of {len(player.choices)}, from the root in {np.median(counts)} iterations")
    values = _in_parallel(locked_value, [(*job, judge, not player.settings.endgame) for job in jobs])
    losses = []
    for situation, (first, error), (second, other_error) in zip(
        situations, values[::2], values[1::2], strict=True
    ):
        losses.append((second - first) / 2)
        print(f"| {situation} | {losses[-1]:.2f} | {(error + other_error) / 2:.2f} |", flush=True)
    return losses


def _in_parallel(function, jobs: list[tuple]) -> list:
    with ThreadPoolExecutor(available_cores()) as pool:
        return list(pool.map(lambda job: function(*job), jobs))


def _player(name: str, model: Path | None = None) -> Player:
    if name == "blueprint":
        return Player(BotSettings(endgame=False))
    budget = {"time_ms": float(name[:-2])} if name.endswith("ms") else {"iterations": int(name)}
    return Player(BotSettings(**budget), model)


def _situations(only: str) -> list[Situation]:
    by_flop = {situation.flop: situation for situations in SETS.values() for situation in situations}
    return list(SETS.get(only) or (by_flop[flop] for flop in only.split(",")))


if __name__ == "__main__":
    app()
