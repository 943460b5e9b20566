"""`holdem score`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.common import JsonFlag, print_json, stderr, stdout
from bot.system.terminal import printable
from offline.cli._progress import reading_progress

_WARNINGS_SHOWN = 20


def score(
    logs: Annotated[
        list[Path], typer.Argument(help="ACPC logs or dealer output, PHH, PokerStars or Slumbot hands.")
    ],
    game: Annotated[
        str | None,
        typer.Option(help="nolimit, limit, or the path of a .game file.", show_default="as each log says"),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Replay logs, and work out every result from the cards and the betting."""
    from bot.formats.gamedef import load_game
    from offline.evaluation.score.scoring import score_logs

    size = sum(path.stat().st_size for path in logs if os.path.isfile(path))  # noqa: PTH113 (never raises)
    with reading_progress(size) as advance:
        result = score_logs(logs, None if game is None else load_game(game), advance)
    for warning in result.warnings[:_WARNINGS_SHOWN]:
        stderr.print(f"warning: {printable(warning)}")
    if (more := len(result.warnings) - _WARNINGS_SHOWN) > 0:
        stderr.print(f"warning: and {more:,} more, which --json lists")
    if as_json:
        matchups, averaged = (
            [{"names": each.names, **each.win_rate._asdict(), "duplicate": each.duplicate} for each in kind]
            for kind in (result.matchups, result.all_in_matchups)
        )
        raw = {"hands": result.hands, "chips": result.chips, "matchups": matchups}
        all_in = {"chips": result.all_in_chips, "matchups": averaged}
        print_json({**raw, "all_in": all_in, "warnings": result.warnings})
        return
    stdout.print(f"{result.hands:,} hand{'s' * (result.hands > 1)}")
    for name, chips in sorted(result.chips.items(), key=lambda item: -item[1]):
        cents = isinstance(chips, float) and chips == round(chips, 2)
        stdout.print(f"{printable(name)}: {chips:{'+,.2f' if cents else '+,'}} chips")
    for (names, rate, duplicate), mean in zip(result.matchups, result.all_in_matchups, strict=True):
        stdout.print(f"{printable(' against '.join(names))}: {rate}{', in duplicate' if duplicate else ''}")
        stdout.print(f"  All-ins averaged: {mean.win_rate}")
