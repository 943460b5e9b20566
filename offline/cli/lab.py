"""`holdem lab solve` and `holdem lab reproduce`"""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer
from rich.progress import Progress
from rich.table import Column, Table

from bot.cli.common import JsonFlag, OverwriteFlag, print_json, stderr, stdout
from bot.errors import InputError
from bot.system.cores import available_cores
from bot.system.extras import require_extra
from bot.system.files import make_room

lab = typer.Typer(no_args_is_help=True)

Number = TypeVar("Number", int, float)
Threads = Annotated[int | None, typer.Option(min=1, max=1024, help="Default: every core.")]


@lab.callback()
def _require_extra() -> None:
    """Try abstractions and solvers on games small enough to solve exactly."""
    require_extra("lab", "the lab")


@lab.command()
def solve(
    game: Annotated[str, typer.Argument(help="kuhn, leduc or rhode-island.")],
    algorithm: Annotated[
        str | None,
        typer.Option(
            help="lp, cfr, cfr+, dcfr, egt, egt-aggressive, egt-sampled, mirror-prox, smoothing or mccfr. "
            "Default: lp where that is quick, else dcfr."
        ),
    ] = None,
    abstraction: Annotated[
        str | None,
        typer.Option(
            help="none, lossless, gameshrink, bounded, expectation, expectation-squared, potential-aware or "
            "strategy-based. Default: gameshrink for rhode-island, else lossless."
        ),
    ] = None,
    buckets: Annotated[str, typer.Option(help="The most classes in each round, such as 13-50-250.")] = "",
    thresholds: Annotated[
        str, typer.Option(help="Makes gameshrink lossy: from 0 to 4 for each round, such as 0,0.05,0.1.")
    ] = "",
    ranks: Annotated[
        int | None, typer.Option(help="The ranks in the deck: 2 to 100 in leduc, 4 to 13 in rhode-island.")
    ] = None,
    target: Annotated[
        float | None,
        typer.Option(min=0, help="Stop at this exploitability. Default: a thousandth of the ante."),
    ] = None,
    iterations: Annotated[int | None, typer.Option(min=1, help="Stop after this many.")] = None,
    seconds: Annotated[float, typer.Option(min=0, help="Stop after this long.")] = 300,
    threads: Threads = None,
    as_json: JsonFlag = False,
    max_error: Annotated[
        float | None,
        typer.Option(min=0, help="For bounded: the fewest signal nodes within this bound, in chips."),
    ] = None,
    max_nodes: Annotated[
        int | None, typer.Option(min=1, help="For bounded: the least bound within this many signal nodes.")
    ] = None,
    tremble: Annotated[
        str, typer.Option(help="Every action's least probability, or one for each seat: 0,0.005.")
    ] = "",
    cap: Annotated[int | None, typer.Option(min=1, help="Solve with only this many bets a round.")] = None,
    leaves: Annotated[
        str | None, typer.Option(help="estimated or checked-down: solve the early rounds so, then the last.")
    ] = None,
    forget: Annotated[
        int | None,
        typer.Option(
            min=1, help="Merge the last round into this many clusters. Default --iterations: 1,000."
        ),
    ] = None,
    lookahead: Annotated[
        int | None, typer.Option(min=1, help="Commit against an opponent who looks this many moves ahead.")
    ] = None,
    noise: Annotated[
        float,
        typer.Option(help="For --lookahead: the deviation that each node adds to the opponent's ratings."),
    ] = 0,
    interval: Annotated[
        float, typer.Option(help="For --lookahead: the width of our doubt about each rating.")
    ] = 0,
) -> None:
    """Solve a small game, and measure the answer with an exact best response."""
    from offline.lab.abstraction.bounds import error_bound
    from offline.lab.abstraction.methods import abstract, usual_abstraction
    from offline.lab.core.abstract_game import AbstractGame
    from offline.lab.core.games import find_game
    from offline.lab.core.real_cards import real_exploitability
    from offline.lab.solvers.solving import Check
    from offline.lab.variants import Limits, Variant
    from offline.parallel.workers import Workers

    rules, workers = find_game(game, ranks), Workers(threads or available_cores())
    method, goal = abstraction or usual_abstraction(rules), rules.ante / 1000 if target is None else target
    counts, limits = (
        _numbers("--buckets", buckets, "[-,]", int),
        _numbers("--thresholds", thresholds, ",", float),
    )
    variant = Variant(
        _numbers("--tremble", tremble, ",", float, "seat"), cap, leaves, forget, lookahead, noise, interval
    )
    variant.check()
    within = (math.inf if each is None else each for each in (max_error, max_nodes))
    with stderr.status("Abstracting") as status:

        def watch(seen: Check) -> None:
            status.update(f"Iteration {seen.iterations:,}: {seen.exploitability:.3g} chips")

        played = AbstractGame(rules, abstract(rules, method, counts, limits, workers, *within), None, workers)
        stops = Limits(algorithm, goal, iterations or math.inf, seconds, watch)
        solution, warning, figures = variant.solve(rules, played, stops)
        real = real_exploitability(rules, played, solution.plans)
        if method not in ("none", "lossless") and not variant.chosen():
            figures = {"error_bound": error_bound(rules, played.classes[0])}
    last, classes, sequences = solution.checks[-1], played.seats[0].counts, played.plexes[0].size
    if warning:
        stderr.print(f"warning: {warning}")
    if as_json:
        setup = {"game": game, "algorithm": solution.algorithm, "abstraction": method}
        found = {"value": solution.value, **last._asdict(), "real_exploitability": real}
        print_json({**setup, "classes": classes, "sequences": sequences, **found, **figures})
        return
    stdout.print(f"{game}, {method}: classes {'-'.join(map(str, classes))}, {sequences:,} sequences")
    stdout.print(f"{solution.algorithm}: iteration {last.iterations:,}, after {last.seconds:.1f} s")
    where = "in the real game" if variant.chosen() else "with real cards"
    stdout.print(f"Value to the first player: {solution.value:+.6f} chips")
    stdout.print(f"Exploitability: {last.exploitability:.3g} chips, and {real:.3g} {where}")
    for name, figure in figures.items():
        stdout.print(f"{name.replace('_', ' ').capitalize()}: {figure:,.5g}")


@lab.command()
def reproduce(
    name: Annotated[
        str,
        typer.Argument(
            help="kuhn, leduc, rhode-island-classes, rhode-island, abstractions, matrix-purification, "
            "leduc-purification, river-endgame, perturbation, stage-abstraction, bet-caps, "
            "limited-lookahead, robust-stackelberg, abstraction-bounds, imperfect-recall, discretization or "
            "repeated-games."
        ),
    ],
    quick: Annotated[bool, typer.Option("--quick", help="Run a small version.")] = False,
    plot: Annotated[Path | None, typer.Option(help="Where a plot goes. Default: NAME.svg.")] = None,
    spot: Annotated[Path | None, typer.Option(help="For river-endgame: the board, pot and ranges.")] = None,
    granularity: Annotated[
        list[str] | None,
        typer.Option(
            help="For abstractions and bet-caps: a row of the thesis's tables, such as 13-75-500. Repeatable."
        ),
    ] = None,
    threads: Threads = None,
    as_json: JsonFlag = False,
    draws: Annotated[
        int | None,
        typer.Option(
            min=1, max=100_000, help="For limited-lookahead and robust-stackelberg: the draws of noise."
        ),
    ] = None,
    overwrite: OverwriteFlag = False,
) -> None:
    """Print a paper's figures beside ours."""
    from offline.lab.reproductions import catalogue
    from offline.lab.reproductions.report import Request, draw
    from offline.parallel.workers import Workers
    from offline.plots import picture_kind

    picture = plot or Path(f"{name}.svg")
    picture_kind(picture)
    with Progress(console=stderr, transient=True, disable=not stderr.is_terminal) as progress:
        workers = Workers(threads or available_cores(), progress)
        report = catalogue.reproduce(name, Request(workers, quick, spot, granularity or (), draws))
    if as_json:
        rows = [{"measure": row.measure, "ours": row.ours, "published": row.published} for row in report.rows]
        print_json({"name": name, "source": report.source, "rows": rows, "notes": report.notes})
    else:
        table = Table("Measure", *(Column(each, justify="right") for each in ("Ours", "Published")), box=None)
        for measure, *figures, digits in report.rows:
            table.add_row(measure, *("" if each is None else f"{each:,.{digits}f}" for each in figures))
        for part in (f"{report.source}{' (a small version)' * quick}", table, *report.notes):
            stdout.print(part)
    if report.panels:
        draw(report.panels, make_room(picture, overwrite))
        stderr.print(f"Plot: {picture}")


def _numbers(
    option: str, text: str, separator: str, kind: Callable[[str], Number], each: str = "round"
) -> list[Number]:
    try:
        return [kind(part) for part in re.split(separator, text)] if text else []
    except ValueError:
        raise InputError(f"{option} needs a number for each {each}, not {text!r}") from None
