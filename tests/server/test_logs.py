import json
import logging
import os
import sys

import pytest

from bot.formats.acpc import MatchState
from bot.poker.game import NO_LIMIT
from bot.server.logs import BackgroundHandler, JsonFormatter
from tests.server.stand_in import MATCHSTATE


def record(message, *arguments, exc_info=None):
    return logging.LogRecord("bot.agent", logging.ERROR, __file__, 1, message, arguments, exc_info)


def event(message, *arguments):
    return json.loads(JsonFormatter().format(record(message, *arguments)))["event"]


@pytest.mark.parametrize(
    ("text", "logged"),
    [
        ("holding AsKd now", "holding [cards] now"),
        ("['as', 'kd']", "['[cards]']"),
        ("A♠ and 10h", "[cards] and [cards]"),
        (MATCHSTATE["matchstate"], "MATCHSTATE:1:30:r300c/c:|[cards]/[cards]"),
        ("as fast as 25s, or r300c/cc", "as fast as 25s, or r300c/cc"),
    ],
)
def test_cards_are_masked(text, logged):
    assert event("%s", text) == logged


def test_a_printed_hand_is_masked():
    assert "hole=[cards]," in event("%r", MatchState.parse(MATCHSTATE["matchstate"], NO_LIMIT).hand())


def test_an_exception_shows_its_type_and_stack_but_not_its_message():
    try:
        raise KeyError("row 1320")
    except KeyError as error:
        line = JsonFormatter().format(record("failed: %s", error, exc_info=sys.exc_info()))
    entry = json.loads(line)
    assert (entry["event"], entry["exception"]) == ("failed: KeyError", "KeyError")
    assert entry["stack"][0].endswith("but_not_its_message")
    assert "row 1320" not in line


def test_a_log_that_nobody_reads_drops_lines_and_does_not_block():
    reader, writer = os.pipe()
    handler = BackgroundHandler(writer, backlog=5)
    handler.emit(record("%d", "AsKd"))
    for _ in range(50):
        handler.emit(record("x" * 20_000))
    with os.fdopen(reader) as pipe:
        assert json.loads(pipe.readline())["event"] == "a log call is malformed"
        assert handler._lines.qsize() <= 5
    handler.close()
    handler._writer.join()
    os.close(writer)
