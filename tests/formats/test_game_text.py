import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import InputError
from bot.formats.gamedef import load_game
from bot.poker.game import LIMIT, MAX_CHIPS, NO_LIMIT, Game


@pytest.mark.parametrize(
    ("text", "game"),
    [
        ("seats=6,stack=100bb", Game.table([10_000] * 6)),
        ("blinds=5/10,stack=40bb,ante=2", Game("nolimit", (10, 5), (400, 400), 2)),
        ("stack=12.5BB, Blinds = 1 / 2,", Game("nolimit", (2, 1), (25, 25))),
        ("seats=2", NO_LIMIT),
        ("betting=limit", LIMIT),
        ("limit,seats=3", Game.limit((5, 10, 0), (MAX_CHIPS,) * 3)),
        ("stack=20bb/900/75bb", Game.table([2000, 900, 7500])),
        ("seats=9,bb_ante=1bb,rules=card-room", Game.table([20_000] * 9, bb_ante=100, rules="cardroom")),
    ],
)
def test_game_text(text, game):
    assert load_game(text) == game


@pytest.mark.parametrize(("text", "seats"), [("nolimit", 5), ("limit", 5), ("ante=1", 5), ("seats=3", 3)])
def test_a_game_that_does_not_say_has_the_callers_seats(text, seats):
    assert load_game(text, seats=5).seats == seats


def test_a_file_whose_name_looks_like_game_text_is_read_as_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "seats=6").write_text("bogus")
    with pytest.raises(InputError, match="line 1: unknown key 'bogus'"):
        load_game("seats=6")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("seats=10", "2 to 9 players, not 10"),
        ("seats=1", "2 to 9 players, not 1"),
        ("seats=six", "seats takes a whole number"),
        ("seat=6", "did you mean seats"),
        ("seats=6 stack=100bb", "a comma is missing"),
        ("seats=6,seats=3", "seats is given twice"),
        ("seats=4,stack=1/2/3", "4 seats, but 3 stacks"),
        ("stack=10,000", "'000' is not of the form key=value"),
        ("stack=10.000", "stack takes chips or big blinds"),
        ("stack=-5", "stack takes chips or big blinds"),
        ("stack=0", "stacks must be positive"),
        ("blinds=0.5/1", "chips are whole, but blinds comes to 0.5"),
        ("blinds=10/5", "the small and the big blind"),
        ("blinds=10", "the small and the big blind"),
        ("betting=potlimit", "nolimit or limit"),
        ("rules=vegas", "acpc, cardroom or lenient"),
    ],
)
def test_bad_text_names_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^game '{re.escape(text)}': .*{re.escape(cause)}"):
        load_game(text)


@given(
    st.sampled_from(["seats", "stack", "blinds", "ante", "bb_ante"]),
    st.text("0123456789./b -,=", max_size=20),
)
def test_any_value_is_refused_by_name_or_gives_a_game(key, value):
    try:
        outcome = load_game(f"{key}={value}")
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("game ") if isinstance(outcome, str) else 2 <= outcome.seats <= 9
