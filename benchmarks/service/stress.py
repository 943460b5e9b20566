"""The server under stress. Each command starts its own server on loopback and prints its figures.

HOLDEM_* variables reach that server. The exit status is 1 if a target was missed.
"""

import gc
import random
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from benchmarks.helpers import faults
from benchmarks.helpers.local_server import Client, LocalServer, Outcome
from benchmarks.helpers.report import percentile, report
from benchmarks.helpers.states import random_action, random_deal, random_states, random_table
from bot.formats.gamedef import load_game
from bot.formats.matchlog import read_log
from bot.poker.betting import Betting
from bot.poker.game import FLOP, NO_LIMIT, Game
from bot.poker.hand import Hand

app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
Count = Annotated[int, typer.Option(min=1)]


@app.command()
def log(path: Path, game: str = "nolimit", hands: int | None = None, time_ms: float = 200) -> None:
    """Every decision of an ACPC log, from both seats."""
    decisions = (
        logged.deal.view(betting, f"{logged.number}-{betting.actor}")
        for logged in read_log(path, load_game(game))[:hands]
        for betting, _ in logged.betting.replay()
    )
    _ask_in_turn(decisions, time_ms)


@app.command()
def states(count: Count = 20_000, time_ms: float = 200, seed: int = 1) -> None:
    """Random legal states, across stack depths, antes and odd sizes."""
    _ask_in_turn(islice(random_states(seed), count), time_ms)


@app.command()
def tables(tables: Count = 16, requests: Count = 10_000, time_ms: float = 1000, seed: int = 1) -> None:
    """Many tables at once, against opponents who never fold and take no time to think."""
    with LocalServer() as server:
        outcomes = _play_tables(server, tables, requests, time_ms, seed)
        figures, targets = _summary(server, outcomes, time_ms)
    is_on_time = figures["on_time_pct"] >= (99.9 if time_ms >= 200 else 99)
    report({"tables": tables, **figures}, **targets, on_time=is_on_time)


@app.command()
def seats(requests: Count = 2000, time_ms: float = 1000, seed: int = 1) -> None:
    """One random table of three to nine seats after another, with odd stacks and wild opponents."""
    with LocalServer() as server:
        idle_mb, answers = (
            server.memory_mb(),
            _play_hands(server.client(), time_ms, random.Random(seed), random_table),
        )
        gc.freeze()
        figures, targets = _summary(server, list(islice(answers, requests)), time_ms)
    report(
        {"idle_mb": idle_mb, **figures},
        **targets,
        on_time=figures["on_time_pct"] >= 99.9,
        small=idle_mb < 700,
    )


@app.command()
def memory(tables: Count = 16, requests: Count = 100_000, time_ms: float = 100, seed: int = 1) -> None:
    """Resident memory after each tenth of a long run. Growth is from tenths 4-6 to tenths 8-10."""
    outcomes, resident = [], []
    with LocalServer() as server:
        for tenth in range(10):
            outcomes += _play_tables(server, tables, -(-requests // 10), time_ms, 10 * seed + tenth)
            resident.append(server.memory_mb())
        figures, targets = _summary(server, outcomes, time_ms)
    growth = 100 * (statistics.mean(resident[7:]) / statistics.mean(resident[3:6]) - 1)
    report({**figures, "resident_mb": resident, "growth_pct": round(growth, 1)}, **targets, flat=growth < 5)


for command in (faults.restart, faults.solver, faults.interrupt, faults.limits, faults.fuzz):
    app.command()(command)


def _ask_in_turn(hands: Iterable[Hand], time_ms: float) -> None:
    with LocalServer() as server:
        client = server.client()
        figures, targets = _summary(server, [client.act(hand, time_ms) for hand in hands], time_ms)
    report(figures, **targets)


def _play_tables(server: LocalServer, tables: int, requests: int, time_ms: float, seed: int) -> list[Outcome]:
    # A full collection would stop all the clients for 100 ms, and count against the server.
    gc.freeze()
    # One supply for all tables, so that they are all busy until the end.
    tickets = iter(range(requests))

    def play(table: int) -> list[Outcome]:
        answers = _play_hands(server.client(), time_ms, random.Random(f"{seed}-{table}"))
        return [next(answers) for _ in tickets]

    with ThreadPoolExecutor(tables) as pool:
        return [outcome for outcomes in pool.map(play, range(tables)) for outcome in outcomes]


def _play_hands(
    client: Client,
    time_ms: float,
    rng: random.Random,
    table: Callable[[random.Random], Game] = lambda _: NO_LIMIT,
) -> Iterator[Outcome]:
    while True:
        game = table(rng)
        deal, betting, seat = random_deal(rng, game.seats), Betting.start(game), rng.randrange(game.seats)
        hand_id = str(rng.getrandbits(48))
        while not betting.is_over:
            if betting.actor != seat:
                betting = betting.after(random_action(rng, betting, folding=0.5 * (len(betting.in_hand) > 2)))
                continue
            outcome = client.act(deal.view(betting, hand_id), time_ms)
            yield outcome
            if outcome.decision is None:
                break
            betting = betting.after(outcome.decision.action)


def _summary(server: LocalServer, outcomes: list[Outcome], time_ms: float) -> tuple[dict, dict[str, bool]]:
    decisions = [outcome.decision for outcome in outcomes if outcome.decision]
    late_streets = [outcome.decision for outcome in outcomes if outcome.decision and outcome.street >= FLOP]
    iterations = [decision.iterations for decision in decisions if decision.iterations]
    times = [outcome.ms for outcome in outcomes]
    sources = Counter(decision.source for decision in decisions)
    figures = {
        "requests": len(outcomes),
        "time_ms": time_ms,
        "refused": sum(outcome.status != 200 for outcome in outcomes),
        "illegal": sum(outcome.status == 200 and outcome.decision is None for outcome in outcomes),
        "sources": sources,
        "on_time_pct": _share([ms <= time_ms for ms in times]),
        **{f"p{percent}_ms": percentile(times, percent) for percent in (50, 99, 99.9, 100)},
        "degraded_pct": _share([decision.degraded for decision in decisions]),
        "solved_after_preflop_pct": _share([decision.source == "endgame" for decision in late_streets]),
        "median_iterations": percentile(iterations, 50) if iterations else None,
        "overruns": int(server.metric("holdem_overruns_total")),
        "peak_mb": server.memory_mb("VmHWM"),
    }
    targets = {
        "none_refused": not figures["refused"],
        "none_illegal": not figures["illegal"],
        "no_fallback": not sources["fallback"],
        "under_1500_mb": figures["peak_mb"] < 1500,
    }
    return figures, targets


def _share(flags: list[bool]) -> float | None:
    return round(100 * statistics.mean(flags), 3) if flags else None


if __name__ == "__main__":
    app()
