"""Tells a text's format from its first lines, whatever the file is called."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from types import ModuleType

from bot.formats.records import acpc, phh, pokerstars, slumbot
from bot.formats.records.other_sites import unread_format
from bot.formats.records.record import Lines, OtherFormatError, Reading, Record

_READERS = (pokerstars, phh, slumbot, acpc)
_LINES_TO_TELL = 1000
_FENCE = re.compile(r"```\w*\s*")
_ACPC_WITHOUT_HANDS = re.compile(r"\s*([#;]|$|SCORE)|.{0,40}:.*\|", re.IGNORECASE)


def read_records(lines: Lines, reading: Reading) -> Iterator[Record]:
    """The hands in order. An error names its line, and so does the cause for leaving a hand out."""
    # Text that was copied from a chat or a web page comes between Markdown's fences.
    lines = ((number, "\n" if _FENCE.fullmatch(line) else line) for number, line in lines)
    head: list[tuple[int, str]] = []
    reader: ModuleType | None = None
    for number, line in islice(lines, _LINES_TO_TELL):
        head.append((number, line))
        parts = [part for _, part in pokerstars.with_titles_apart(head[-1:])]
        if reader := next((each for part in parts for each in _READERS if each.START.match(part)), None):
            break
    else:
        _require_log_without_hands(head)
    for record in (reader or acpc).read(chain(head, lines), reading):
        if reading.is_heads_up_only and (seats := record.betting.game.seats) > 2:
            reading.omit(
                "not heads-up", f"hand {record.number} has {seats} players, and this is heads-up only"
            )
            continue
        yield record._replace(is_game_assumed=True) if reading.is_game_assumed else record


def _require_log_without_hands(head: list[tuple[int, str]]) -> None:
    stray = next((each for each in head if not _ACPC_WITHOUT_HANDS.match(each[1])), None)
    if stray is None:
        return
    if site := next(filter(None, (unread_format(line) for _, line in head)), None):
        raise OtherFormatError(f"{site}. The formats are PokerStars' and GGPoker's, PHH, ACPC and Slumbot's")
    raise OtherFormatError(
        f"line {stray[0]}: {stray[1].strip()[:30]!r} is not a hand. ACPC text starts with "
        "MATCHSTATE: or STATE:, and the other formats are PHH, PokerStars' and Slumbot's JSON"
    )
