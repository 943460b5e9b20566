import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import InputError
from bot.formats.matchlog import LoggedHand, LogWriter, read_log
from bot.poker.game import LIMIT, NO_LIMIT
from tests.formats.pokerkit_logs import excerpt, whole_log

LINES = [
    "STATE:0:r250c/cr600f:AsKd|7h7c/2c9dJs:-250|250:Alice|Bob",
    "STATE:1:r300r20000c///:QsQd|AhKh/3c4d8s/Th/2s:1512.25|-1512.25:Bob|Alice",
]
CLEAN = "\n".join(["# a match", *LINES, "SCORE:-1762.25|1762.25:Alice|Bob", ""])
HANDS = [LoggedHand.parse(line, NO_LIMIT) for line in LINES]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "match.log"


def assert_replayed_and_written_back(original, game, count, log):
    hands, totals = read_log(original, game), Counter()
    assert len(hands) == count
    with LogWriter(log) as writer:
        for hand in hands:
            assert hand.deal.payoffs(hand.betting) == hand.payoffs
            totals.update(dict(zip(hand.names, hand.payoffs, strict=True)))
            writer.write(hand)
        if "SCORE" in original.read_text():
            writer.score(totals)
    assert log.read_text() == re.sub(r"#.*\n", "", original.read_text())


@pytest.mark.parametrize(
    ("make", "game", "count"),
    [(whole_log, NO_LIMIT, 40), (whole_log, LIMIT, 40), (excerpt, NO_LIMIT, 20)],
    ids=["nolimit", "limit", "excerpt"],
)
def test_logs_are_replayed_to_pokerkits_results_and_written_back_exactly(tmp_path, log, make, game, count):
    (tmp_path / "original.log").write_text(make(game.betting))
    assert_replayed_and_written_back(tmp_path / "original.log", game, count, log)


def test_averaged_all_ins_keep_their_decimals(log):
    log.write_text(CLEAN.replace("1512.25", "1549.981779"))
    assert [hand.payoffs for hand in read_log(log, NO_LIMIT)] == [(-250, 250), (1549.981779, -1549.981779)]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", " \n\n; a note\n\t").encode(),
        CLEAN.replace("\n", "  # a note\n").encode(),
        CLEAN.replace(":", " : ").replace("|", " | ").encode(),
        CLEAN.replace("STATE", "state").replace("AsKd", "a♠ k♦").replace("Th", "10h").encode(),
        CLEAN.replace("-250|250", "-250.0|+250.000000").replace("c///", "c").encode(),
        b"".join(f"{line}\n".encode("utf-8-sig") for line in LINES),
        "\n".join(LINES).encode(),
    ],
)
def test_a_log_as_people_save_it(log, data):
    log.write_bytes(data)
    assert read_log(log, NO_LIMIT) == HANDS


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("STATE:0", "STAET:0", "line 2: 'STAET"),
        ("STATE:1", "STATE:x", "line 3: 'x' is not a hand number"),
        ("r250c", "rc", "line 2: .*needs an amount.*read as a nolimit game"),
        ("r600f", "r600", "line 2: .*stops before the hand is over"),
        ("7h7c", "7hAs", "line 2: duplicate card As"),
        ("AhKh", "", "line 3: a showdown needs both"),
        ("/2s", "", "line 3: the board has 4 cards"),
        ("-250|250", "nan|nan", "line 2: 'nan' is not a number of chips"),
        ("1512.25", "1512,25", "line 3: '1512,25' is not a number of chips"),
        ("Bob|Alice", "Bob|Alice|Eve", "line 3: a hand has two names"),
    ],
)
def test_a_bad_line_is_named(log, old, new, cause):
    log.write_text(CLEAN.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_log(log, NO_LIMIT)


def test_a_log_cut_off_anywhere_in_its_last_hand_is_not_misread(log):
    for length in range(1, len(LINES[1])):
        log.write_text(f"{LINES[0]}\n{LINES[1][:length]}")
        with pytest.raises(InputError, match=r"line 2: .*cut off"):
            read_log(log, NO_LIMIT)


def test_each_line_is_in_the_file_before_the_writer_closes(log):
    with LogWriter(log) as writer:
        writer.comment(f"a note\n{LINES[1]}")
        writer.write(HANDS[0])
        assert read_log(log, NO_LIMIT) == HANDS[:1]


def test_appending_to_a_log_that_an_editor_saved(log):
    log.write_bytes(LINES[0].encode("utf-16"))
    with LogWriter(log, append=True) as writer:
        writer.write(HANDS[1])
    assert read_log(log, NO_LIMIT) == HANDS


def test_a_log_that_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="cannot write"):
        LogWriter(tmp_path)


@given(st.text() | st.text("a|#:; \n"))
def test_no_name_can_break_its_line(name):
    text = HANDS[0]._replace(names=(name, "bot:time_ms=5")).text()
    assert len(text.splitlines()) == 1
    assert " #" not in text
    assert LoggedHand.parse(text, NO_LIMIT).names[1] == "bot:time_ms=5"


@given(
    st.sampled_from(LINES), st.integers(0, 70), st.integers(0, 8), st.text(max_size=4) | st.text("rcf/|:5.")
)
def test_a_damaged_line_is_refused_or_can_be_scored(line, at, cut, junk):
    try:
        hand = LoggedHand.parse(line[:at] + junk + line[at + cut :], NO_LIMIT)
    except InputError:
        return
    assert sum(hand.deal.payoffs(hand.betting)) == 0
    assert LoggedHand.parse(hand.text(), NO_LIMIT)[:3] == hand[:3]
