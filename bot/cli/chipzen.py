"""`holdem chipzen`."""

from contextlib import closing
from typing import Annotated, Any

import typer

from bot.agent.settings import BotSettings
from bot.cli.common import JsonFlag
from bot.cli.options import bot_settings, with_flags
from bot.cli.venue import LogOption, ProfilesOption, RetriesOption, log_path, play_and_report, seated_bot
from bot.clients.failures import RETRIES


@with_flags(BotSettings)
def chipzen(
    url: Annotated[
        str,
        typer.Option(
            envvar="HOLDEM_CHIPZEN_URL", help="The site, or the lobby: wss://HOST/ws/external/bot/BOT_ID."
        ),
    ] = "wss://chipzen.ai",
    bot_id: Annotated[
        str | None, typer.Option(envvar="HOLDEM_CHIPZEN_BOT_ID", help="The bot's id, unless --url has it.")
    ] = None,
    seek: Annotated[
        str | None,
        typer.Option(
            help="Ask for each match: house (a house bot, unrated) or rated (the queue).",
            show_default="wait to be matched",
        ),
    ] = None,
    matches: Annotated[
        int | None, typer.Option(min=1, help="Stop after this many matches.", show_default="never")
    ] = None,
    log: LogOption = None,
    retries: RetriesOption = RETRIES,
    as_json: JsonFlag = False,
    profiles: ProfilesOption = None,
    **flags: Any,
) -> None:
    """Play on Chipzen's ladder, with the token in HOLDEM_CHIPZEN_TOKEN."""
    from bot.clients.access import read_secret
    from bot.clients.chipzen.lobby import Lobby, lobby_address
    from bot.clients.handlog import HandLog
    from bot.clients.loop import Loop

    settings, address = bot_settings(**flags), lobby_address(url, bot_id)
    token = read_secret("HOLDEM_CHIPZEN_TOKEN")
    with (
        closing(Lobby(address, token, settings.time_ms, matches, seek, retries)) as lobby,
        HandLog(log_path(log, "chipzen"), "chipzen", "Opponent") as hand_log,
        seated_bot(settings, profiles) as seat,
    ):
        loop = Loop(seat, hand_log, retries)
        loop.abandon_left_open()
        lobby.take_up(hand_log)
        play_and_report(loop.play_at_once(lobby), seat, None, as_json, matches=lobby.endings)
