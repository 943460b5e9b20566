"""`holdem score`"""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.common import JsonFlag, print_json, stderr, stdout
from offline.cli import _playing as playing

_WARNINGS_SHOWN = 20


def score(
    logs: Annotated[list[Path], typer.Argument(help="Match logs in the ACPC's format.")],
    game: playing.GameName = "nolimit",
    as_json: JsonFlag = False,
) -> None:
    """Replay logs, and work out every result from the cards and the betting."""
    from bot.poker.gamedef import load_game
    from offline.evaluation.scoring import score_logs

    result = score_logs(logs, load_game(game))
    for warning in result.warnings[:_WARNINGS_SHOWN]:
        stderr.print(f"warning: {warning}")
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
        stdout.print(f"{name}: {chips:+,} chips")
    for (names, rate, duplicate), mean in zip(result.matchups, result.all_in_matchups, strict=True):
        stdout.print(f"{' against '.join(names)}: {rate}{', in duplicate' if duplicate else ''}")
        stdout.print(f"  All-ins averaged: {mean.win_rate}")
