"""`holdem score`"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bot.cli.common import JsonFlag, print_json, stderr, stdout
from bot.system.terminal import printable
from offline.cli._progress import reading_progress

if TYPE_CHECKING:
    from offline.evaluation.score.scoring import Score

_WARNINGS_SHOWN = 20


def score(
    logs: Annotated[
        list[Path], typer.Argument(help="ACPC logs or dealer output, PHH, PokerStars, GG or Slumbot hands.")
    ],
    game: Annotated[
        str | None,
        typer.Option(
            help="nolimit, limit, text such as stack=100bb, or a .game file.", show_default="as each log says"
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Replay logs, and work out every result from the cards and the betting."""
    from offline.evaluation.score.scoring import score_logs

    size = sum(path.stat().st_size for path in logs if os.path.isfile(path))  # noqa: PTH113 (never raises)
    with reading_progress(size) as advance:
        result = score_logs(logs, game, advance)
    for warning in result.warnings[:_WARNINGS_SHOWN]:
        stderr.print(f"warning: {printable(warning)}")
    if (more := len(result.warnings) - _WARNINGS_SHOWN) > 0:
        stderr.print(f"warning: and {more:,} more, which --json lists")
    if as_json:
        print_json(_fields(result))
    else:
        _print(result)


def _fields(result: "Score") -> dict[str, Any]:
    matchups, averaged = (
        [{"names": each.names, **each.win_rate._asdict(), "duplicate": each.duplicate} for each in kind]
        for kind in (result.matchups, result.all_in_matchups)
    )
    players, all_in_players = (
        {each.name: {**getattr(each, rate)._asdict(), "duplicate": each.duplicate} for each in result.players}
        for rate in ("win_rate", "all_in_win_rate")
    )
    return {
        "hands": result.hands,
        "chips": result.chips,
        "matchups": matchups,
        "players": players,
        "all_in": {"chips": result.all_in_chips, "matchups": averaged, "players": all_in_players},
        "left_out": result.left_out,
        "warnings": result.warnings,
    }


def _print(result: "Score") -> None:
    stdout.print(f"{result.hands:,} hand{'s' * (result.hands > 1)}")
    # Between two players, the matchup says it all.
    players = {each.name: each for each in result.players if result.most_seats > 2}
    for name, chips in sorted(result.chips.items(), key=lambda item: -item[1]):
        cents = isinstance(chips, float) and chips == round(chips, 2)
        line = f"{printable(name)}: {round(chips, 4):{'+,.2f' if cents else '+,'}} chips"
        if player := players.get(name):
            line += f", {player.win_rate}{', in duplicate' if player.duplicate else ''}"
        stdout.print(line)
        if player and player.all_in_win_rate != player.win_rate:
            stdout.print(f"  All-ins averaged: {player.all_in_win_rate}")
    for (names, rate, duplicate), mean in zip(result.matchups, result.all_in_matchups, strict=True):
        pair = printable(" against ".join(names)) + (", heads-up" if players else "")
        stdout.print(f"{pair}: {rate}{', in duplicate' if duplicate else ''}")
        stdout.print(f"  All-ins averaged: {mean.win_rate}")
