import re
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import InputError
from bot.formats.gamedef import load_game, parse_game
from bot.poker.betting import Betting
from bot.poker.game import LIMIT, NO_LIMIT, Game
from tests.formats.game_files import STANDARD_FILES

CLEAN = """GAMEDEF
nolimit
stack = 300 1000
blind = 20 10
firstPlayer = 2 1 1 1
numPlayers = 2
numRounds = 4
numSuits = 4
numRanks = 13
numHoleCards = 2
numBoardCards = 0 3 1 1
END GAMEDEF
"""
GAME = Game(blinds=(20, 10), stacks=(300, 1000))


@pytest.mark.parametrize(("name", "game"), [("nolimit", NO_LIMIT), ("limit", LIMIT)])
def test_the_named_games_are_the_competitions(tmp_path, name, game):
    (tmp_path / "my.game").write_text(STANDARD_FILES[name])
    assert load_game(name) == game == load_game(str(tmp_path / "my.game"))


def test_a_name_as_people_write_it():
    assert load_game("No-Limit") == NO_LIMIT


@pytest.mark.parametrize(
    ("name", "cause"), [("nolimt", "unknown game"), ("", "unknown game"), ("absent.game", "cannot read")]
)
def test_a_game_that_does_not_exist(name, cause):
    with pytest.raises(InputError, match=cause):
        load_game(name)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", " \n\n  # a note\n").encode(),
        CLEAN.replace("\n", " # a note\n").encode(),
        CLEAN.upper().replace(" = ", "=").encode(),
        CLEAN.replace(" =", "").replace(" ", "\t").encode(),
        CLEAN.replace("300", "300.0").encode(),
        CLEAN.replace("END GAMEDEF\n", "").replace("GAMEDEF\n", "").rstrip().encode(),
        (CLEAN + "The dealer reads no further.").encode(),
        textwrap.indent(CLEAN, "  ").encode(),
    ],
)
def test_a_file_as_people_save_it(tmp_path, data):
    (tmp_path / "my.game").write_bytes(data)
    assert load_game(str(tmp_path / "my.game")) == GAME


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("stack", "stacks", "line 3: unknown key 'stacks': did you mean stack"),
        ("GAMEDEF\nnolimit", "ante = 5", "line 1: unknown key 'ante'"),
        ("numPlayers = 2", "numPlayers = 10", "line 6: numPlayers must be from 2 to 9, not 10"),
        ("numPlayers = 2", "numPlayers = 3", "line 4: blind takes 3 numbers, not 2"),
        ("numRounds = 4", "numRounds = 2", "line 7: numRounds is 2"),
        ("numRanks = 13", "numRanks = 9", "line 9: numRanks is 9"),
        ("numHoleCards = 2", "numHoleCards = 3", "line 10: numHoleCards is 3"),
        ("0 3 1 1", "0 3 2 0", "line 11: numBoardCards is 0 3 2 0"),
        ("numSuits = 4\n", "", "numSuits is missing"),
        ("nolimit\n", "", "raiseSize is missing: a game without a 'nolimit' line"),
        ("nolimit", "nolimit\nlimit", "line 3: 'limit' contradicts line 2"),
        ("nolimit", "nolimit = 0", "line 2: nolimit takes no value"),
        ("END GAMEDEF", "blind = 2 1", "line 12: 'blind = 2 1' contradicts line 4"),
        ("300 1000", "300 1,000", "line 3: stack takes whole numbers"),
        ("300 1000", "300 1.000", "line 3: stack takes whole numbers"),
        ("300 1000", "300 1 000", "line 3: stack takes 2 numbers, not 3"),
        ("300 1000", "300", "line 3: stack takes 2 numbers, not 1"),
        ("300 1000", "300 3000000000", "line 3: stack must be from 1 to"),
        ("300 1000", "15 1000", "line 4: a blind is larger"),
        ("300 1000", "20 10", "line 4: the blinds take both stacks"),
        ("20 10", "0 0", "line 4: at least one blind"),
        ("2 1 1 1", "1 0 0 0", "line 5: firstPlayer must be from 1 to 2, not 0"),
        ("stack", " stack", "line 3: stack is indented"),
    ],
)
def test_a_bad_file_names_the_cause_and_the_line(old, new, cause):
    with pytest.raises(InputError, match=f"^my.game.*{re.escape(cause)}"):
        parse_game(CLEAN.replace(old, new), "my.game")


def numbers(low, high, count):
    return st.tuples(*[st.integers(low, high)] * count)


@given(
    st.booleans(),
    numbers(1, 100, 2),
    numbers(101, 10**9, 2),
    numbers(1, 2, 4),
    numbers(1, 500, 4),
    numbers(0, 255, 4),
    st.randoms(),
)
def test_any_legal_game_is_read_in_any_order(is_limit, blinds, stacks, first, bets, caps, rng):
    betting = "limit" if is_limit else "nolimit"
    given = {"blind": blinds, "stack": stacks, "firstPlayer": first, "raiseSize": bets, "maxRaises": caps}
    lines = [betting, *CLEAN.split("\n")[5:11], *(f"{k} = {' '.join(map(str, v))}" for k, v in given.items())]
    rng.shuffle(lines)
    seats = tuple(player - 1 for player in first)
    expected = Game(betting, blinds, stacks, 0, seats, bets if is_limit else (), caps)
    assert parse_game("\n".join(lines), "my.game") == expected


@given(
    st.integers(0, len(CLEAN)), st.integers(0, 12), st.text(max_size=6) | st.text("0123 =\n#.", max_size=6)
)
def test_a_damaged_file_is_refused_by_name_or_can_be_played(at, cut, junk):
    try:
        outcome = Betting.start(parse_game(CLEAN[:at] + junk + CLEAN[at + cut :], "my.game"))
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("my.game") if isinstance(outcome, str) else not outcome.is_over
