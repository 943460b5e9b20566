"""`holdem solve`: one endgame, solved to a measured accuracy."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from bot.cli.common import JsonFlag, OverwriteFlag, bulk_imports, print_json, stderr, stdout
from bot.errors import InputError
from bot.system.files import make_room, write_text
from bot.system.terminal import printable


class Algorithm(StrEnum):
    DCFR = "dcfr"
    CFR_PLUS = "cfr+"


def solve(
    spot_file: Annotated[Path, typer.Argument(metavar="SPOT", help="A JSON file that describes the spot.")],
    target_pct: Annotated[
        float, typer.Option(help="Stop at this exploitability, in percent of the pot.")
    ] = 0.3,
    algorithm: Annotated[
        Algorithm, typer.Option(case_sensitive=False, help="Discounted CFR, or plain CFR+.")
    ] = Algorithm.DCFR,
    threads: Annotated[
        int | None, typer.Option(min=1, max=1024, help="A river spot uses one.", show_default="every core")
    ] = None,
    max_iterations: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=10**9,
            help="Stop here even if the target is not reached.",
            show_default="100,000, or fewer with --depth-limit",
        ),
    ] = None,
    max_memory_mb: Annotated[
        float | None, typer.Option(help="Refuse a spot that needs more.", show_default="the free memory")
    ] = None,
    line: Annotated[
        list[str] | None,
        typer.Option(help="Show the strategy after a line such as 'check, bet 50, call, Kd'. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Also write the result to this JSON file.")
    ] = None,
    as_json: JsonFlag = False,
    depth_limit: Annotated[
        bool,
        typer.Option("--depth-limit", help="Solve a flop's betting alone, and let a model value the rest."),
    ] = False,
    model: Annotated[
        Path | None, typer.Option(help="With --depth-limit: the value model's folder.", show_default="ours")
    ] = None,
    overwrite: OverwriteFlag = False,
) -> None:
    """Solve a flop, turn or river spot, and measure the result with an exact best response."""
    with bulk_imports():
        from bot.cli.solving.grid import print_view
        from bot.endgame.spot import load_spot
        from bot.poker.game import FLOP, RIVER
        from bot.solving import run

    run.require_settings(
        target_pct, max_memory_mb, depth_limit, model, lambda name: f"--{name.replace('_', '-')}"
    )
    spot, lines = load_spot(spot_file), line or []
    for warning in spot.warnings:
        stderr.print(f"warning: {printable(warning)}")
    if out is not None and out.exists() and out.samefile(spot_file):
        raise InputError(f"--out would overwrite the spot {spot_file}")
    # A wrong line is refused before the solve. A spot past the flop has its own refusal of a depth limit.
    for text in lines:
        spot.start.to_decision(text, FLOP if depth_limit and spot.root.street == FLOP else RIVER)
    with _progress(target_pct) as show:
        solution = run.solve(
            spot,
            target_pct=target_pct,
            max_iterations=max_iterations,
            algorithm=algorithm.value,
            threads=threads,
            max_memory_mb=max_memory_mb,
            depth_limit=depth_limit,
            model=model,
            on_progress=show,
        )
    result = solution.as_json(lines)
    if not solution.target_reached:
        stderr.print(
            f"warning: {target_pct:g}% of the pot was not reached in {solution.iterations:,} iterations"
        )
    # Printed before the file is written, so that a path that cannot be written loses nothing.
    if as_json:
        print_json(result)
    else:
        _print_summary(result)
        for text in lines or ([] if spot.root.is_over else [""]):
            print_view(stdout, solution.view(text))
    if out is not None:
        write_text(make_room(out, overwrite), json.dumps(result, allow_nan=False) + "\n")


@contextmanager
def _progress(target_pct: float) -> Iterator[Callable[[int, float], None]]:
    """One line that is rewritten on a terminal, or a new line now and then in a log."""
    from bot.jit.compiling import on_first_compile

    pause = 0.1 if stderr.is_terminal else 2.0
    due = 0.0

    # No spinner: its thread would run during the iterations, and count in their CPU time.
    def show(text: str) -> None:
        stderr.file.write(f"\r{text:<72}\r" if stderr.is_terminal else f"{text}\n")
        stderr.file.flush()

    def on_progress(iterations: int, reached_pct: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + pause
            reached = f"{reached_pct:.3g}% of the pot"
            show(f"Iteration {iterations:,}: exploitable by {reached} (target {target_pct:g}%)")

    try:
        with on_first_compile(
            lambda: show("Compiling the solver for this kind of solve, which can take a minute")
        ):
            yield on_progress
    finally:
        if stderr.is_terminal:
            show("")


def _print_summary(result: dict[str, Any]) -> None:
    caveat = ", in the cut-off game: the model's errors are not counted" if result["depth_limited"] else ""
    caveat = (", with the locks kept" if result["locked"] else "") + caveat
    stdout.print(
        "Value for OOP   {value_oop:+z,.2f} chips\n"
        "Exploitability  {exploitability_pct:z.3g}% of the pot{caveat}\n"
        "Iterations      {iterations:,}, in {wall_s:.3f} s ({cpu_s:.3f} s of CPU)\n"
        "Size            {decision_nodes:,} decisions, {mb:,.1f} MB".format(
            **result, caveat=caveat, mb=result["memory_bytes"] / 1e6
        )
    )
