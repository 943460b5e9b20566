"""What `acpc` and `slumbot` share: a warm bot, progress, and a result however the run ends."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

import typer

from bot.agent.settings import BotSettings
from bot.cli.common import print_json, stderr, stdout
from bot.interrupts import interruptible
from bot.poker.winrate import win_rate

if TYPE_CHECKING:
    from bot.clients.seat import Seat

_HANDS_BETWEEN_REPORTS = 100


@contextmanager
def seated_bot(settings: BotSettings) -> Iterator["Seat"]:
    from bot.agent.bot import Bot
    from bot.clients.seat import Seat

    logging.basicConfig(format="%(levelname)s: %(message)s")
    with interruptible(), closing(Bot(settings)) as bot:
        stderr.print("warming up")
        bot.warm_up()
        yield Seat(bot, repeatable=settings.seed is not None)


def play_and_report(hands: Iterable[int], seat: "Seat", big_blind: int, as_json: bool) -> None:
    from bot.clients.seat import VenueError

    try:
        for _ in hands:
            if len(seat.chips) % _HANDS_BETWEEN_REPORTS == 0:
                stderr.print(str(win_rate(seat.chips, big_blind)))
    except BaseException as error:
        if seat.chips:
            _report(seat, big_blind, as_json)
        if isinstance(error, VenueError):
            stderr.print(f"error: {error}")
            raise typer.Exit(1) from None
        raise
    _report(seat, big_blind, as_json)


def _report(seat: "Seat", big_blind: int, as_json: bool) -> None:
    rate, chips = win_rate(seat.chips, big_blind), sum(seat.chips)
    if as_json:
        counts = {"sources": dict(seat.sources), "rejected": seat.rejected, "abandoned": seat.abandoned}
        print_json({**rate._asdict(), "chips": chips, **counts})
        return
    stdout.print(f"{rate}: {chips:+,} chips")
    if seat.sources:
        stdout.print("decisions: " + ", ".join(f"{n:,} {source}" for source, n in seat.sources.most_common()))
    if seat.rejected:
        stdout.print(f"actions refused or changed by the venue: {seat.rejected:,}")
    if seat.abandoned:
        stdout.print(f"hands abandoned, and left out of the win rate: {seat.abandoned:,}")
