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


def read_lines(file: BinaryIO, on_bytes: Callable[[int], None]) -> Iterator[tuple[int, str]]:
    """Decode UTF-8, UTF-16 or UTF-32. Every line ends with LF, unless the file ends first."""
    block = file.read(_BLOCK_BYTES)
    characters = codecs.getincrementaldecoder(json.detect_encoding(block))()
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    number, rest = 1, ""
    while True:
        try:
            *lines, rest = (rest + decoder.decode(block, final=not block)).split("\n")
        except UnicodeDecodeError as error:
            number += error.object[: error.start].count(b"\n")
            raise InputError(f"line {number}: not UTF-8 or UTF-16 text; save it as UTF-8") from None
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


def pieces(lines: Lines, start: re.Pattern[str], longest: int) -> Iterator[tuple[int, str]]:
    """The text, cut before each line that matches `start`, with the number of each piece's first line."""
    first, piece = 0, io.StringIO()
    for number, line in lines:
        if first and start.match(line):
            yield first, piece.getvalue()
            first, piece = 0, io.StringIO()
        first = first or number
        piece.write(line)
        if piece.tell() > longest:
            raise InputError(f"line {first}: what starts here is longer than {longest:,} characters")
    if first:
        yield first, piece.getvalue()
