"""`holdem acpc`."""

from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from bot.agent.settings import BotSettings
from bot.cli.common import JsonFlag, stderr
from bot.cli.options import bot_settings, with_flags
from bot.cli.venue import ProfilesOption, play_and_report, seated_bot


@with_flags(BotSettings)
def acpc(
    host: Annotated[str, typer.Argument(help="The dealer's host.")],
    port: Annotated[int, typer.Argument(min=1, max=65535, help="The port of the bot's seat.")],
    game: Annotated[
        str,
        typer.Option(
            envvar="HOLDEM_ACPC_GAME", help="nolimit, limit, text such as stack=100bb, or a .game file."
        ),
    ] = "nolimit",
    hand_ms: Annotated[
        int,
        typer.Option(
            min=1, max=10**9, envvar="HOLDEM_ACPC_HAND_MS", help="The dealer's --t_per_hand: pooled time."
        ),
    ] = 7000,
    max_hand_ms: Annotated[
        int,
        typer.Option(
            min=1,
            max=10**9,
            envvar="HOLDEM_ACPC_MAX_HAND_MS",
            help="The lesser of its --t_hand and --t_response.",
        ),
    ] = 60_000,
    time_ms: Annotated[
        float | None, typer.Option(help="The most for one decision.", show_default="what the clock allows")
    ] = None,
    as_json: JsonFlag = False,
    log: Annotated[
        Path | None, typer.Option(help="A hand log. If it exists, the result covers its hands too.")
    ] = None,
    profiles: ProfilesOption = None,
    **flags: Any,
) -> None:
    """Play a match at an ACPC dealer, at two to nine seats."""
    from bot.clients.acpc import OPPONENT, connect, play
    from bot.clients.clock import PooledClock
    from bot.clients.handlog import HandLog
    from bot.formats.gamedef import load_game

    load_game(game)  # A bad one is refused before the dealer is kept waiting.
    settings = bot_settings(time_ms=time_ms, **flags)
    clock = PooledClock(hand_ms, max_hand_ms)
    if "time_ms" in settings.model_fields_set:
        clock.max_decision_ms = settings.time_ms
    with (
        HandLog(log, "acpc", OPPONENT) if log else nullcontext() as hand_log,
        seated_bot(settings, profiles) as seat,
        connect(host, port) as dealer,
    ):
        stderr.print(f"connected to {host}, port {port}")
        play_and_report(play(dealer, partial(load_game, game), seat, clock, hand_log), seat, None, as_json)
    stderr.print(f"used {clock.used_ms / 1000:,.1f} s of the clock's {clock.earned_ms / 1000:,.1f} s")
