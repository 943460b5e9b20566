"""`holdem gtowizard`."""

from contextlib import closing
from typing import Annotated, Any

import typer

from bot.agent.settings import BotSettings
from bot.cli.common import JsonFlag
from bot.cli.options import bot_settings, with_flags
from bot.cli.venue import (
    HandsOption,
    LogOption,
    ProfilesOption,
    RetriesOption,
    log_path,
    play_and_report,
    seated_bot,
)
from bot.poker.game import NO_LIMIT


@with_flags(BotSettings)
def gtowizard(
    hands: HandsOption,
    url: Annotated[
        str, typer.Option(envvar="HOLDEM_GTOWIZARD_URL", help="The address, up to /hands.")
    ] = "https://researcher.gtowizard.com",
    log: LogOption = None,
    tables: Annotated[
        int, typer.Option(min=1, max=20, help="Hands to play at once. They share the cores.")
    ] = 1,
    retries: RetriesOption = 10,
    as_json: JsonFlag = False,
    profiles: ProfilesOption = None,
    **flags: Any,
) -> None:
    """Play GTO Wizard's benchmark, with the key in HOLDEM_GTOWIZARD_API_KEY."""
    from bot.clients.access import read_secret
    from bot.clients.gtowizard.api import BenchmarkApi
    from bot.clients.gtowizard.session import OPPONENT, play
    from bot.clients.handlog import HandLog
    from bot.clients.loop import Loop

    settings = bot_settings(**flags)
    with (
        closing(BenchmarkApi(url, read_secret("HOLDEM_GTOWIZARD_API_KEY"))) as api,
        HandLog(log_path(log, "gtowizard"), "gtowizard", OPPONENT) as hand_log,
        seated_bot(settings, profiles) as seat,
    ):
        results = play(api, Loop(seat, hand_log, retries), hands, tables)
        play_and_report(results, seat, NO_LIMIT.big_blind, as_json)
