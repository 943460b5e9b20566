"""What `match` and `tournament` share: their flags, and how a match is cut short."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.common import stderr
from bot.errors import InputError
from bot.system.interrupts import interruptible
from bot.system.terminal import printable
from offline.cli._progress import hands_progress

if TYPE_CHECKING:
    from offline.evaluation.match import Match
    from offline.evaluation.play.results import MatchResult

AGENT_HELP = (
    "bot, blueprint, call, raise, fold, random, a server's base URL, acpc:PROGRAM, python:FILE.py:NAME, "
    "openspiel:random, openspiel:FILE.py:NAME or openspiel:MODULE:NAME. "
    "Options follow a colon, as in bot:time_ms=100,postprocess=purify. NAME=AGENT names it, "
    "with letters, digits, spaces, '.', '_' and '-'."
)

Seed = Annotated[
    int | None, typer.Option(help="The ACPC dealer's 32-bit seed for the cards. Default: a random one.")
]
GameName = Annotated[
    str, typer.Option(help="nolimit, limit, a .game file, or text such as stack=100bb,ante=10.")
]
TimeMs = Annotated[float | None, typer.Option(help="Time for one decision. Default: each agent's own.")]
Iterations = Annotated[
    int | None,
    typer.Option(
        help="Bots in process without a time_ms option solve for this many iterations, off the clock."
    ),
]
Workers = Annotated[
    int | None,
    typer.Option(
        help="Tables at once. Default: one a core, or one with an ACPC program or a bot that learns."
    ),
]
Timeout = Annotated[
    float | None,
    typer.Option(
        help="Seconds that an agent's whole answer may take. Default: 600 to start, then 60 plus --time-ms."
    ),
]
ApiKeyFile = Annotated[Path | None, typer.Option(help="A file that holds the servers' API key.")]
Aivat = Annotated[bool, typer.Option(help="Also estimate the win rate by AIVAT, which takes out most luck.")]
Ray = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Spread the work over a Ray cluster: HOST:PORT, auto, or local to start one."
    ),
]
Report = Annotated[Path | None, typer.Option(help="Write an HTML report to this file.")]


def play_with_progress(match: "Match", advice: str = "", tables: int | None = None) -> "MatchResult":
    """A match that is cut short ends the command, with word of what was kept, and the `advice`."""
    from offline.evaluation.play.results import all_seats

    result, title = match.result, match.result.title
    try:
        with interruptible():
            tables = tables or match.tables
            seating = f"{tables} table{'s' * (tables > 1)}"
            stderr.print(f"{title}: {result.planned_hands:,} hands at {seating}, seed {result.seed}")
            with hands_progress(result.planned_hands) as advance:
                return match.play(lambda: advance(1))
    except KeyboardInterrupt:
        cause, status = "interrupted", 130
    except InputError as error:
        cause, status = f"error: {error}", 1 if result.hands else 2
    stderr.print(printable(cause))
    if result.hands:
        kept = f", which are in {printable(str(match.log))}" if match.log else ""
        stderr.print(
            f"The match stopped after {len(result.hands):,} of {result.planned_hands:,} hands{kept}."
        )
    if result.pair_chips:
        stderr.print(f"On the deals played from {all_seats(len(result.names))}, {title}: {result.win_rate}")
        for name, rate in result.estimated_rates.items():
            stderr.print(f"  {name}: {rate}")
    if advice:
        stderr.print(advice)
    raise typer.Exit(status)
