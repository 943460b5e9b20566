"""PokerStars' hand histories in English. PokerKit, which is an extra, turns their lines into PHH."""

import re
from collections.abc import Iterator

from bot.errors import InputError
from bot.formats.records.lines import pieces
from bot.formats.records.phh import replay
from bot.formats.records.record import Lines, OtherGameError, Reading, Record
from bot.system.extras import require_extra

START = re.compile(r"\s*Poker(Stars)?[\sA-Za-z]{1,30}#")

_LONGEST_HAND, _LONGEST_LINE = 100_000, 300
_MONEY = r"[^\w\s(]?([0-9]{1,12}(?:\.[0-9]+)?)"


def read(lines: Lines, reading: Reading) -> Iterator[Record]:
    require_extra("histories", "a PokerStars history")
    from bot.formats.records.pokerstars_parser import Parser

    for first, piece in pieces(lines, START, _LONGEST_HAND):
        with reading.at_line(first):
            is_titled = bool(START.match(piece))
            if len(re.findall(r"^[ \t]*\*\*\*\sHOLE\sCARDS", piece, re.MULTILINE)) > is_titled:
                raise InputError(
                    "here or below, a hand lacks its first line, as in 'PokerStars Hand #1: ...'"
                )
            if is_titled:
                text = _plain(piece)
                yield _settled(replay(Parser().fields(text), place=1), text, reading)


def _plain(hand: str) -> str:
    """Without chat, which can quote any action, and with amounts in one spelling."""
    lines = [" ".join(line.split()) for line in hand.splitlines() if ' said, "' not in line]
    if any(len(line) > _LONGEST_LINE for line in lines):
        raise InputError(f"the hand has a line of more than {_LONGEST_LINE} characters")
    text = re.sub(r"(?<=[0-9]),(?=[0-9]{3}\b)", "", "\n".join(filter(None, lines)))
    text = re.sub(r"(?<=[0-9]),(?=[0-9]{1,2}\b)", ".", text)
    if re.search(r"^\*\*\* (FIRST|SECOND) ", text, re.MULTILINE):
        raise OtherGameError("the board was run twice")
    if re.search(r"^Hand cancelled", text, re.MULTILINE):
        raise OtherGameError("the hand was cancelled")
    return text


def _settled(record: Record, text: str, reading: Reading) -> Record:
    """Adds whose history it is, and who was paid. That decides a showdown at which the loser hid."""

    def seats(pattern: str) -> list[int]:
        patterns = (pattern.replace("NAME", re.escape(name)) for name in record.names)
        return [seat for seat, each in enumerate(patterns) if re.search(each, text, re.MULTILINE)]

    dealt, paid = seats(r"^Dealt to NAME \["), seats(r"^NAME collected ")
    record = record._replace(seat=dealt[0] if len(dealt) == 1 else None)
    if rake := re.search(rf"^Total pot .*\| Rake {_MONEY}", text, re.MULTILINE):
        reading.rake += float(rake[1])
    if len(paid) != 1:
        return record
    if record.betting.is_over and record.payoffs() is None:
        record = record._replace(conceded=1 - paid[0])
    pot = re.search(rf"^Total pot {_MONEY}", text, re.MULTILINE)
    won = round(record.scale * float(pot[1])) / 2 if pot else min(record.betting.spent)
    return record._replace(stated=(-won, won) if paid[0] else (won, -won))
