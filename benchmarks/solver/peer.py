"""Time `holdem solve` against any other solver, in turns, on the same spots and trees.

    python -m benchmarks.solver.peer tests/fixtures/spots --peer path/to/solver --scaling
    python -m benchmarks.solver.peer --generate 12 --seed 1 --peer path/to/solver

The peer is run as `PEER SPOT.json --target-pct X --threads N --json`, on a spot whose ranges list every
hand. Its tree is given by `bet_sizes`, as pot fractions with all-in always on offer, or else by `add_lines`
alone, in PioSolver's notation. It prints one JSON object with value_oop, exploitability_pct, iterations,
cpu_s, wall_s and memory_bytes. The exit status is 1 if a run misses the target or two results disagree.
"""

import json
import random
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median
from typing import Annotated, Any

import numpy as np
import typer

from bot.endgame.spot import SEATS, Spot, load_spot
from bot.endgame.spot.menu import Shape
from bot.errors import InputError
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, cards_text, hand_text, live_hands
from bot.poker.game import STREET_NAMES
from bot.poker.tree import DECISION, Tree

OURS = [sys.executable, "-m", "bot", "solve"]
Run = dict[str, Any]

# By street: the most bet sizes, the most hands in a range, and the most decisions in the tree.
_LIMITS = {1: (1, 250, 120), 2: (2, HAND_COUNT, 200), 3: (3, HAND_COUNT, 400)}


def random_range(draw: random.Random, most: int) -> Array:
    """Whole grid cells, which keep the suits symmetric, or a separate weight for each hand."""
    share = min(draw.choice([0.04, 0.12, 0.3, 0.6, 1]), most / HAND_COUNT)
    weights = np.zeros(169)
    for cell in draw.sample(range(169), round(169 * share)):
        weights[cell] = draw.choice([1, 1, 0.5, 0.25])
    noise = [draw.uniform(0.01, 1) for _ in range(HAND_COUNT)] if draw.random() < 0.4 else 1
    return np.asarray(weights[PREFLOP_CLASS] * noise)


def random_spot(draw: random.Random, street: int) -> Spot:
    sizes, hands, decisions = _LIMITS[street]
    while True:
        board = tuple(draw.sample(range(52), street + 2))
        pot = draw.randint(200, 10_000)
        stack = round(pot * 0.7 * 50 ** draw.random())
        oop, ip = (random_range(draw, hands) * live_hands(board) for _ in SEATS)
        menu = tuple(
            (
                tuple(draw.sample([0.25, 0.33, 0.5, 0.66, 0.75, 1, 1.25, 2], draw.randint(1, sizes))),
                tuple(draw.sample([0.5, 0.75, 1], draw.randint(0, sizes - 1))),
            )
            for _ in STREET_NAMES
        )
        spot = Spot(board, pot, stack, (oop, ip), menu)
        if (spot.tree().kind == DECISION).sum() <= decisions:
            return spot


def spelled_out(spot: Spot) -> str:
    """The spot in a form that leaves a peer no range text to read in its own way."""
    ranges = {
        seat: {hand_text(hand): weights[hand] / weights.max() for hand in np.flatnonzero(weights).tolist()}
        for seat, weights in zip(SEATS, spot.ranges, strict=True)
    }
    if spot.locks:
        raise InputError("a spot with locks cannot be handed to a peer")
    streets = {STREET_NAMES[street]: spot.sizes[street] for street in range(spot.root.street, 4)}
    has_rules = any(callable(size) for lists in streets.values() for sizes in lists for size in sizes)
    tree: dict[str, Any]
    if has_rules or spot.shape != Shape():
        tree = {"add_lines": lines_of(spot.tree())}
    else:
        tree = {
            "bet_sizes": {name: {"bet": bets, "raise": raises} for name, (bets, raises) in streets.items()}
        }
    chips = {"pot": spot.pot, "stack": spot.stack}
    return json.dumps({"board": cards_text(spot.board), **chips, "ranges": ranges, **tree})


def lines_of(tree: Tree) -> list[list[int]]:
    """The line to each bet and raise, as each actor's total since the root."""
    lines: list[list[int]] = [[]]
    for node, parent in enumerate(tree.parent[1:].tolist(), 1):
        seat = tree.seat[parent]
        lines.append([*lines[parent], int(tree.spent[node, seat] - tree.spent[0, seat])])
    return [lines[node] for node in np.flatnonzero(tree.move > 0)]


def run(command: list[str], path: Path, target_pct: float, threads: int) -> Run:
    flags = [str(path), "--target-pct", str(target_pct), "--threads", str(threads), "--json"]
    done = subprocess.run(command + flags, capture_output=True, text=True, check=False)
    if done.returncode:
        raise InputError(f"{shlex.join(command + flags)} failed:\n{done.stderr}")
    result: Run = json.loads(done.stdout)
    return result


@dataclass(frozen=True)
class Measurement:
    name: str
    spot: Spot
    runs: dict[str, list[Run]]
    """The repeats of "ours" and, if they were asked for, of "peer" and "two threads"."""

    def typical(self, solver: str, key: str) -> float:
        return float(median(run[key] for run in self.runs[solver]))

    def ratios(self) -> dict[str, float]:
        pairs = {"speed": ("peer", "ours", "cpu_s"), "memory": ("ours", "peer", "memory_bytes")}
        pairs["scaling"] = "ours", "two threads", "wall_s"
        return {
            name: max(self.typical(above, key), 1e-9) / max(self.typical(below, key), 1e-9)
            for name, (above, below, key) in pairs.items()
            if above in self.runs and below in self.runs
        }

    def faults(self, target_pct: float) -> list[str]:
        ours, found = self.runs["ours"][0], set()
        for solver, runs in self.runs.items():
            for other in runs:
                # A profile's value is within twice its exploitability of the value of the game.
                slack = 2 * (ours["exploitability_pct"] + other["exploitability_pct"]) + 1e-3
                if not abs(other["value_oop"] - ours["value_oop"]) <= slack / 100 * self.spot.pot:
                    found.add(f"{solver} has value {other['value_oop']:.2f}, not {ours['value_oop']:.2f}")
                if not other["exploitability_pct"] <= target_pct:
                    found.add(f"{solver} stopped at {other['exploitability_pct']:.3f}% of the pot")
                if other.get("decision_nodes", ours["decision_nodes"]) != ours["decision_nodes"]:
                    found.add(f"{solver} built another tree")
        return [f"{self.name}: {fault}" for fault in sorted(found)]

    def row(self) -> str:
        figures = "".join(
            f"{self.typical(solver, 'iterations'):7.0f}{1e3 * self.typical(solver, 'cpu_s'):10.2f}"
            f"{self.typical(solver, 'memory_bytes') / 1e6:8.2f}"
            for solver in ("ours", "peer")
            if solver in self.runs
        )
        return f"{self.name:36}{figures}  {described(self.ratios())}"


def described(ratios: dict[str, float]) -> str:
    return "  ".join(f"{name} {ratio:5.2f}x" for name, ratio in ratios.items())


def summarize(measurements: list[Measurement]) -> None:
    print("\nspeed: the peer's CPU time over ours; memory: ours over the peer's; scaling: two threads' gain")
    for street in (3, 2, 1):
        group = [each.ratios() for each in measurements if each.spot.root.street == street]
        if group and group[0]:
            means = {name: geometric_mean(ratios[name] for ratios in group) for name in group[0]}
            print(f"{STREET_NAMES[street]:6} geometric mean of {len(group):2}  {described(means)}")
    for name, pick in (("speed", min), ("memory", max), ("scaling", min)):
        if found := [(each.ratios()[name], each.name) for each in measurements if name in each.ratios()]:
            print("worst {}: {:.2f}x, on {}".format(name, *pick(found)))


def main(
    paths: Annotated[list[Path] | None, typer.Argument(help="Spot files, or folders of them.")] = None,
    peer: Annotated[str | None, typer.Option(help="The other solver's command.")] = None,
    target_pct: float = 0.3,
    repeats: Annotated[int, typer.Option(min=1, help="Runs of each solver; the median counts.")] = 3,
    scaling: Annotated[bool, typer.Option(help="Also solve turns and flops on two threads.")] = False,
    generate: Annotated[int, typer.Option(min=0, help="Add this many random spots for each street.")] = 0,
    seed: int = 1,
    streets: Annotated[str, typer.Option(help="Measure only spots of these streets.")] = "river,turn,flop",
    keep: Annotated[Path | None, typer.Option(help="Keep the spots and every run in this folder.")] = None,
) -> None:
    files = [
        file for path in paths or () for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])
    ]
    spots = [(file.stem, load_spot(file)) for file in files]
    for street in (3, 2, 1):
        names = [f"{STREET_NAMES[street]}_seed{seed}_{number}" for number in range(generate)]
        spots += [(name, random_spot(random.Random(name), street)) for name in names]
    spots = [(name, spot) for name, spot in spots if STREET_NAMES[spot.root.street] in streets]
    if not spots:
        raise InputError("no spots to measure: name some files, or use --generate")
    print(f"{'':36}" + "".join(f"{solver:>25}" for solver in ["ours", "peer"][: 1 + bool(peer)]))
    print(f"{'spot':36}" + f"{'iter.':>7}{'CPU ms':>10}{'MB':>8}" * (1 + bool(peer)))
    measurements = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name, spot in spots:
            path = folder / f"{name}.spot.json"
            path.write_text(spelled_out(spot))
            solvers = {"ours": (OURS, 1)} | ({"peer": (shlex.split(peer), 1)} if peer else {})
            if scaling and len(spot.board) < 5:
                solvers["two threads"] = OURS, 2
            measurement = Measurement(name, spot, {solver: [] for solver in solvers})
            for _ in range(repeats):
                for solver, (command, threads) in solvers.items():
                    result = run(command, path, target_pct, threads)
                    result.pop("strategy", None)
                    measurement.runs[solver].append(result)
            (folder / f"{name}.runs").write_text(json.dumps(measurement.runs))
            print(measurement.row(), flush=True)
            measurements.append(measurement)
    summarize(measurements)
    if faults := [fault for each in measurements for fault in each.faults(target_pct)]:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    try:
        typer.run(main)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
