"""`holdem tournament`"""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.common import JsonFlag, OverwriteFlag, print_json, stderr, stdout
from bot.system.terminal import printable
from offline.cli import _playing as playing


def tournament(
    agents: Annotated[list[str], typer.Argument(help=playing.AGENT_HELP)],
    hands: Annotated[int, typer.Option(help="Hands in each match, counting both seats.")] = 1000,
    seed: playing.Seed = None,
    game: playing.GameName = "nolimit",
    time_ms: playing.TimeMs = None,
    iterations: playing.Iterations = None,
    workers: playing.Workers = None,
    timeout: playing.Timeout = None,
    api_key_file: playing.ApiKeyFile = None,
    state: Annotated[
        Path | None, typer.Option(help="Save finished matches here, and resume from it.")
    ] = None,
    logs: Annotated[Path | None, typer.Option(help="Write each match to A+B.log in this folder.")] = None,
    report: playing.Report = None,
    aivat: playing.Aivat = True,
    as_json: JsonFlag = False,
    overwrite: OverwriteFlag = False,
) -> None:
    """Play a duplicate round robin, ranked by total bankroll and by instant run-off."""
    from bot.formats.gamedef import load_game
    from offline.evaluation.play.outputs import require_different, require_writable
    from offline.evaluation.players.specs import Defaults, parse_agents
    from offline.evaluation.report.summary import tournament_json, tournament_text
    from offline.evaluation.tournament import Tournament, claim_state

    entrants = parse_agents(agents, Defaults(time_ms, iterations, api_key_file))
    inputs = {"--game": Path(game), "--api-key-file": api_key_file}
    require_different({**inputs, "--state": state, "--logs": logs, "--report": report})
    if report:
        require_writable(report)
    with claim_state(state, load_game(game), hands, seed) as saved:
        event = Tournament(
            entrants,
            saved,
            state_file=state,
            logs=logs,
            workers=workers,
            timeout=timeout,
            aivat=aivat,
            overwrite=overwrite,
        )
        if saved.pairings:
            stderr.print(f"Resuming from {printable(str(state))}. Matches left to play: {len(event.pending)}")
        advice = "Run the same command to resume." if state else "With --state FILE, a tournament can resume."
        detailed = [match.result for match in event.pending] if report else []
        result = event.play(lambda match: playing.play_with_progress(match, advice))
    if as_json:
        print_json(tournament_json(result))
    else:
        stdout.print("\n".join(tournament_text(result)))
    if report:
        from offline.evaluation.report import write_tournament_report

        write_tournament_report(result, report, detailed, overwrite)
