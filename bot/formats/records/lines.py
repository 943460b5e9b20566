"""Text a line or a hand at a time, so that a file of any length fits in memory."""

import codecs
import io
import json
import re
from collections.abc import Callable, Iterator
from typing import BinaryIO

from bot.errors import InputError
from bot.formats.records.record import Lines

MAX_PIECE = 8_000_000
"""Characters that are held at once: a line, a hand, or a JSON document."""

_BLOCK_BYTES = 65_536
_CODE_PAGE = "holdem-bot-windows-1252"


def read_lines(file: BinaryIO, on_bytes: Callable[[int], None]) -> Iterator[tuple[int, str]]:
    """Decode UTF-8, UTF-16 or UTF-32. Every line ends with LF, unless the file ends first.

    Bytes that are not UTF-8 are read in the code page in which Windows saves Western text.
    """
    block = file.read(_BLOCK_BYTES)
    encoding = json.detect_encoding(block)
    characters = codecs.getincrementaldecoder(encoding)(_CODE_PAGE if "utf-8" in encoding else "replace")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    number, rest = 1, ""
    while True:
        *lines, rest = (rest + decoder.decode(block, final=not block)).split("\n")
        for line in lines:
            # Files that were joined end to end have a byte-order mark in the middle.
            yield number, line.lstrip("\ufeff") + "\n"
            number += 1
        if len(rest) > MAX_PIECE:
            raise InputError(f"line {number}: longer than {MAX_PIECE:,} characters: put each hand on a line")
        on_bytes(len(block))
        if not block:
            break
        block = file.read(_BLOCK_BYTES)
    if rest:
        yield number, rest.lstrip("\ufeff")


def pieces(
    lines: Lines, start: re.Pattern[str], longest: int, once: re.Pattern[str] | None = None
) -> Iterator[tuple[int, str]]:
    """The text, cut before each line that matches `start`, with the number of each piece's first line.

    A second line that matches `once` starts a piece too. A piece that passes `longest` loses its rest.
    """
    first, piece, has_had = 0, io.StringIO(), False
    for number, line in lines:
        has = bool(once and once.match(line))
        if first and ((has and has_had) or start.match(line)):
            yield first, piece.getvalue()
            first, piece, has_had = 0, io.StringIO(), False
        first, has_had = first or number, has_had or has
        if piece.tell() <= longest:
            piece.write(line)
    if first:
        yield first, piece.getvalue()


def require_short(piece: str, longest: int) -> None:
    if len(piece) > longest:
        raise InputError(f"what starts here is longer than {longest:,} characters")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Five bytes have no character there, and keep Latin-1's, so that no two names become one."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_CODE_PAGE, _as_windows_1252)
