"""`holdem match`"""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.common import JsonFlag, OverwriteFlag, print_json, stdout
from bot.system.terminal import printable
from offline.cli import _playing as playing


def match(
    a: Annotated[str, typer.Argument(help=playing.AGENT_HELP)],
    b: Annotated[str, typer.Argument(help="The opponent, in the same form.")],
    hands: Annotated[int, typer.Option(help="All hands. Each deal is played once from every seat.")],
    seed: playing.Seed = None,
    game: playing.GameName = "nolimit",
    time_ms: playing.TimeMs = None,
    iterations: playing.Iterations = None,
    workers: playing.Workers = None,
    timeout: playing.Timeout = None,
    api_key_file: playing.ApiKeyFile = None,
    log: Annotated[Path | None, typer.Option(help="Write the hands to this file, in ACPC format.")] = None,
    report: playing.Report = None,
    aivat: playing.Aivat = True,
    as_json: JsonFlag = False,
    ray: playing.Ray = None,
    same_draws: Annotated[
        bool, typer.Option("--same-draws", help="Bots in process share their random draws: less luck.")
    ] = False,
    overwrite: OverwriteFlag = False,
    others: Annotated[
        list[str] | None, typer.Argument(help="Up to seven more, in their order round the table.")
    ] = None,
) -> None:
    """Play a duplicate match, and report A's win rate."""
    from bot.formats.gamedef import load_game
    from bot.poker.game import require_seats
    from offline.evaluation.match import Match, pick_seed
    from offline.evaluation.play.outputs import require_different, require_writable
    from offline.evaluation.play.schedule import Schedule
    from offline.evaluation.players.specs import Defaults, parse_agents
    from offline.evaluation.report.summary import match_json, match_text

    agents = tuple(parse_agents((a, b, *(others or ())), Defaults(time_ms, iterations, api_key_file)))
    require_seats(len(agents))
    rules = load_game(game, len(agents))
    schedule = Schedule(agents, rules, hands, pick_seed(seed), timeout, aivat, same_draws)
    require_different(
        {"--game": Path(game), "--api-key-file": api_key_file, "--log": log, "--report": report}
    )
    if report:
        require_writable(report)
    if ray is None:
        result = playing.play_with_progress(Match(schedule, workers, log, overwrite))
    else:
        from offline.evaluation.play.cluster_tables import on_cluster

        with on_cluster(ray, schedule, schedule.agents, workers, schedule.most_tables) as (spread, tables):
            result = playing.play_with_progress(Match(spread, 1, log, overwrite), tables=tables)
    if as_json:
        print_json(match_json(result))
    else:
        stdout.print("\n".join(map(printable, match_text(result))))
    if report:
        from offline.evaluation.report import write_match_report

        write_match_report(result, report, overwrite)
