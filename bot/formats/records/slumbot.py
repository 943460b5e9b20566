"""Slumbot's answers: one alone, one to a line, or anywhere in a JSON document."""

import ast
import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from bot.errors import InputError
from bot.formats.records.lines import MAX_PIECE, pieces, require_short
from bot.formats.records.record import LineError, Lines, OtherFormatError, Reading, Record
from bot.formats.slumbot import OUR_NAME, THEIR_NAME, Table
from bot.poker.game import NO_LIMIT

START = re.compile(r"\s*(\{|\[\s*(\{|$))")

_DECODER = json.JSONDecoder()
_NEXT, _NOWHERE = re.compile(r"[^\s,]"), re.compile(r"(?!)")
_LONGEST_PRINTED = 10_000


def read(lines: Lines, reading: Reading) -> Iterator[Record]:
    latest: Record | None = None
    count = 0
    for first, text, answer in _answers(lines):
        try:
            table = Table.read(answer, reading.game or NO_LIMIT)
        except InputError as error:
            raise LineError(first + _lines_before(answer, text), str(error)) from None
        # A recorded session has an answer for every turn of a hand, and the last says it all.
        if not (latest and _goes_on(latest, table)):
            count += 1
            if latest:
                yield latest
        latest = _record(count, table)
    if latest is None:
        raise OtherFormatError(
            "the JSON holds no answer of Slumbot's, with action, client_pos and hole_cards"
        )
    yield latest


def _record(number: int, table: Table) -> Record:
    seat, betting, deal, won = table
    names = (THEIR_NAME, OUR_NAME) if seat else (OUR_NAME, THEIR_NAME)
    stated = None if won is None else (-won, won) if seat else (won, -won)
    record = Record(number, betting, deal, names, seat, stated)
    if won and betting.is_over and record.payoffs() is None:
        return record._replace(conceded=seat if won < 0 else 1 - seat)
    return record


def _goes_on(record: Record, table: Table) -> bool:
    is_same_deal = record.seat == table.seat and record.deal.holes[table.seat] == table.deal.holes[table.seat]
    return is_same_deal and not record.betting.is_over


def _answers(lines: Lines) -> Iterator[tuple[int, str, dict[str, Any]]]:
    """If the first line is a document, so is every line. Otherwise the documents are read all at once."""
    lines = ((number, "\n" if line.lstrip().startswith("#") else line) for number, line in lines)
    number, line = next(each for each in lines if each[1].strip())
    is_whole = line.count("{") + line.count("[") == line.count("}") + line.count("]")
    lines = chain([(number, line)], lines)
    for first, text in lines if is_whole else pieces(lines, _NOWHERE, MAX_PIECE):
        require_short(text, MAX_PIECE)
        for document in _documents(text, first):
            yield from ((first, text, answer) for answer in _within(document))


def _lines_before(answer: dict[str, Any], text: str) -> int:
    """Those before the answer's betting, or the first that is like it."""
    betting = re.escape(str(answer.get("action"))[:200])
    found = re.search(rf"""["']action["']\s*+:\s*+["']{betting}["']""", text)
    return text.count("\n", 0, found.start()) if found else 0


def _documents(text: str, first: int) -> Iterator[Any]:
    end = 0
    while start := _NEXT.search(text, end):
        try:
            document, end = _DECODER.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            document, end = _printed(text[end:]), len(text)
            if document is None:
                raise InputError(f"line {first + error.lineno - 1}: not JSON: {error.msg}") from None
        except (ValueError, RecursionError):
            raise InputError(f"line {first}: nested too deeply, or with a number that is too long") from None
        yield document


def _printed(text: str) -> Any:
    """An answer as a Python client prints it, or None."""
    try:
        return ast.literal_eval(text.strip()) if len(text) < _LONGEST_PRINTED else None
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None


def _within(value: Any) -> Iterator[dict[str, Any]]:
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict) and value.keys() & {"client_pos", "hole_cards"}:
            yield value
        elif isinstance(value, dict | list):
            waiting += reversed(value.values() if isinstance(value, dict) else value)
