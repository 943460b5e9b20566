"""`holdem slumbot`."""

import os
import sys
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
from bot.clients.failures import RETRIES
from bot.errors import InputError
from bot.poker.game import NO_LIMIT

_PASSWORD_VARIABLE = "HOLDEM_SLUMBOT_PASSWORD"


@with_flags(BotSettings)
def slumbot(
    hands: HandsOption,
    url: Annotated[
        str, typer.Option(envvar="HOLDEM_SLUMBOT_URL", help="The address, up to /api/.")
    ] = "https://slumbot.com/slumbot",
    log: LogOption = None,
    username: Annotated[
        str | None,
        typer.Option(
            envvar="HOLDEM_SLUMBOT_USERNAME",
            help=f"Log in. The password comes from {_PASSWORD_VARIABLE}, or is asked for.",
        ),
    ] = None,
    retries: RetriesOption = RETRIES,
    as_json: JsonFlag = False,
    profiles: ProfilesOption = None,
    **flags: Any,
) -> None:
    """Play Slumbot over its HTTP API."""
    from bot.clients.slumbot.api import SlumbotApi
    from bot.clients.slumbot.handlog import HandLog
    from bot.clients.slumbot.session import play

    settings = bot_settings(**flags)
    login = (username, _password(username)) if username else None
    with (
        closing(SlumbotApi(url, login, retries)) as api,
        HandLog(log_path(log, "slumbot")) as hand_log,
        seated_bot(settings, profiles) as seat,
    ):
        play_and_report(play(api, seat, hand_log, hands), seat, NO_LIMIT.big_blind, as_json, forfeits=True)


def _password(username: str) -> str:
    if password := os.environ.get(_PASSWORD_VARIABLE):
        return password
    if not sys.stdin.isatty():
        raise InputError(f"--username needs a password: set {_PASSWORD_VARIABLE}, or run in a terminal")
    return str(typer.prompt(f"Password for {username}", hide_input=True, err=True))
