"""Hand histories in PokerStars' English format, which GGPoker and many converters write too."""

import re
from collections.abc import Iterator

from bot.errors import InputError
from bot.formats.records.lines import pieces, require_short
from bot.formats.records.pokerstars_parser import CHAT, Parser
from bot.formats.records.record import Lines, Reading, Record
from bot.formats.records.replay import replay

# What follows the number keeps a player who is named like a title from starting a hand.
_NUMBER_AND_GAME = r" (?:Hand|Game) ?# ?[\w-]{1,40}+(?=.{0,200}(?:Limit|\d/))"
START = re.compile(
    r"\s*+(?:(?:GG|Coin|Run It Once )?Poker[A-Z ]{0,30}|Full Tilt(?: Rush)?)".replace(" ", r"\s")
    + _NUMBER_AND_GAME.replace(" ", r"\s"),
    re.IGNORECASE,
)

_JOINED_TITLE = re.compile(rf"Poker(?:Stars)?(?: Zoom| Home Game)?{_NUMBER_AND_GAME}")
_TABLE = re.compile(r"\s*+Table\s(?:ID\s)?'.*\sis\sthe\sbutton")
_PLAY = re.compile(r"^[ \t]*+\*\*\*\sHOLE\sCARDS", re.MULTILINE)
_LONGEST_HAND, _LONGEST_JOINED_LINE = 100_000, 600


def read(lines: Lines, reading: Reading) -> Iterator[Record]:
    for first, text in pieces(with_titles_apart(lines), START, _LONGEST_HAND, once=_TABLE):
        with reading.at_hand(first):
            if START.match(text):
                require_short(text, _LONGEST_HAND)
                yield _record(Parser(text, first), reading)
            elif _PLAY.search(text):
                raise InputError("a hand lacks its first line, as in 'PokerStars Hand #1: ...'")


def with_titles_apart(lines: Lines) -> Lines:
    """A client that stops in mid-line writes its next hand straight after."""
    for number, line in lines:
        title = None
        if "#" in line and CHAT not in line and len(line) < _LONGEST_JOINED_LINE:
            title = _JOINED_TITLE.search(line, line.index("#") if START.match(line) else 0)
        if title:
            yield number, line[: title.start()] + "\n"
        yield number, line[title.start() :] if title else line


def _record(parser: Parser, reading: Reading) -> Record:
    try:
        record = replay(parser.history(), reading)
    except InputError as error:
        raise parser.likely_cause(error) from None
    if parser.is_paid and record.payoffs() is None and not record.betting.is_over:
        name = record.names[record.betting.actor]
        raise parser.likely_cause(InputError(f"the pot is paid, but {name} is still to act"))
    if record.payoffs() is not None:
        reading.units.add(parser.unit)
    return record
