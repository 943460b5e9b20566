"""What the clients' commands share: options, a warm bot, progress, and a result however the run ends."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bot.agent.settings import BotSettings
from bot.cli.common import print_json, stderr, stdout
from bot.clients.failures import QuotaError, VenueError
from bot.poker.winrate import WinRate, mean_rate
from bot.server.settings import PROFILES_HELP
from bot.system.interrupts import interruptible
from bot.system.terminal import printable

if TYPE_CHECKING:
    from bot.clients.chipzen.ending import Ending
    from bot.clients.seat import Seat

HandsOption = Annotated[int, typer.Option(min=1, help="Hands to play, those already in the log included.")]
RetriesOption = Annotated[int, typer.Option(min=0, max=1000, help="Further tries after a failure.")]
LogOption = Annotated[
    Path | None,
    typer.Option(help="The hand log. If it exists, the run goes on.", show_default="COMMAND-DATE-TIME.log"),
]
ProfilesOption = Annotated[Path | None, typer.Option(envvar="HOLDEM_PROFILES", help=PROFILES_HELP)]

_HANDS_BETWEEN_REPORTS = 100
_SCORES = {"aivat_score": ("aivat", "AIVAT"), "baseline_winnings": ("baseline", "Slumbot's baseline")}
"""A venue's own measures, with their keys in the JSON and their labels."""


class _Progress(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        stderr.print(
            ("" if record.levelno == logging.INFO else f"{record.levelname}: ") + self.format(record)
        )


_PROGRESS = _Progress()


def log_path(given: Path | None, command: str) -> Path:
    path = given or Path(f"{command}-{datetime.now():%Y%m%d-%H%M%S}.log")
    stderr.print(f"logging to {printable(str(path))}; if the run stops, repeat it with that file as --log")
    return path


@contextmanager
def seated_bot(settings: BotSettings, profiles: Path | None = None) -> Iterator["Seat"]:
    from bot.agent.bot import Bot
    from bot.agent.learning.observer import Observer
    from bot.agent.learning.profile_file import ProfileFile
    from bot.clients.seat import Seat, logger

    logger.addHandler(_PROGRESS)
    logger.setLevel(logging.INFO)
    file = ProfileFile(profiles, logger) if profiles else None
    if file and settings.style != "adaptive":
        logger.warning("the profiles are of no use without --style adaptive")
    with interruptible(), closing(Bot(settings)) as bot:
        if file:
            file.attach(bot.profiles)
        stderr.print("warming up, which takes a minute or two the first time")
        bot.warm_up()
        seat = Seat(bot, settings.seed is not None, Observer(file))
        try:
            yield seat
        finally:
            seat.finish_observing()


def play_and_report(
    hands: Iterable[float],
    seat: "Seat",
    big_blind: int | None,
    as_json: bool,
    forfeits: bool = False,
    matches: Callable[[], list["Ending"]] | None = None,
) -> None:
    """Without a `big_blind`, each hand counts in its own. `forfeits`: abandoned hands cost chips."""

    def report(**more: Any) -> None:
        endings = matches() if matches else []
        if matches:
            more["matches"] = [each._asdict() for each in endings]
        _report(seat, big_blind, as_json, forfeits, **more)
        if endings and not as_json:
            counts = Counter(each.outcome for each in endings)
            stdout.print("matches: " + ", ".join(f"{n:,} {outcome}" for outcome, n in counts.most_common()))

    try:
        for count, _ in enumerate(hands, start=1):
            if count % _HANDS_BETWEEN_REPORTS == 0:
                stderr.print(str(_rate(seat.chips, seat, big_blind)))
    except QuotaError as error:
        stderr.print(f"stopped at a quota: {printable(str(error))}")
        report(stopped="quota")
        return
    except BaseException as error:
        # A signal may have come between two hands, and the tables must stop before they are counted.
        if close := getattr(hands, "close", None):
            close()
        if seat.chips or seat.abandoned:
            report()
        if isinstance(error, VenueError):
            stderr.print(f"error: {printable(str(error))}")
            raise typer.Exit(1) from None
        raise
    report()


def _rate(chips: Sequence[float], seat: "Seat", big_blind: int | None) -> WinRate:
    return mean_rate([1000 * won / (big_blind or seat.big_blinds[n]) for n, won in enumerate(chips)])


def _report(seat: "Seat", big_blind: int | None, as_json: bool, forfeits: bool, **more: Any) -> None:
    totals = [("", "", seat.chips)]
    totals += [(*_SCORES[name], chips) for name, chips in seat.scores.items() if name in _SCORES]
    if forfeits:
        with_forfeits = seat.chips + [-chips for chips in seat.forfeits]
        totals.append(("with_forfeits", "with abandoned hands forfeited", with_forfeits))
    result = {"sources": dict(seat.sources), "rejected": seat.rejected, "abandoned": seat.abandoned, **more}
    for key, label, chips in totals:
        rate, total = _rate(chips, seat, big_blind), round(sum(chips), 2)
        figures = {**rate._asdict(), "chips": total}
        result = result | {key: figures} if key else figures | result
        if not as_json:
            stdout.print(f"{label}{': ' if label else ''}{rate}: {total:+,} chips")
    if as_json:
        print_json(result)
        return
    if seat.sources:
        stdout.print("decisions: " + ", ".join(f"{n:,} {source}" for source, n in seat.sources.most_common()))
    if seat.rejected:
        stdout.print(f"actions refused or changed by the venue: {seat.rejected:,}")
    if seat.abandoned:
        stdout.print(f"hands abandoned, and left out of the win rate: {seat.abandoned:,}")
