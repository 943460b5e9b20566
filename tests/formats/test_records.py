import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.errors import InputError
from bot.formats.acpc import betting_text, dealt_text
from bot.formats.logheader import game_comment
from bot.formats.matchlog import LoggedHand, LogWriter
from bot.formats.phh import phh_text
from bot.formats.records import lines
from bot.poker.game import LIMIT, NO_LIMIT, Game
from tests.formats.histories import DEALER, PHH, SLUMBOT, STARS_FOLD, STARS_SHOWDOWN, records, winnings
from tests.formats.test_phh import random_hand

SAMPLES = {"phh": PHH, "stars": STARS_SHOWDOWN, "slumbot": SLUMBOT, "dealer": DEALER}
FOLD = "STATE:0:f:AsKd|7h2c:50|-50:a|b\n"
THREE_VIEWS = {1: "|AsKd|", 2: "||7h7c", 3: "2c2d||"}
ODD_GAME = Game("limit", (30, 20), (900, 700), 5, (0, 1, 0, 1), (30, 40, 50, 60), (2, 3, 4, 5))


@pytest.mark.parametrize(
    ("header", "game"),
    [
        ("", NO_LIMIT),
        (f"# name/game/hands/seed a.b limit 2 1\n# {game_comment(ODD_GAME)}", ODD_GAME),
        ("# name/game/hands/seed a.b limit 2 1", LIMIT),
        ("# name/game/hands/seed my match ../acpc/holdem.limit.2p.reverse_blinds.game 2 1", LIMIT),
        ("# name/game/hands/seed limit holdem.nolimit.2p.reverse_blinds.game 2 1", NO_LIMIT),
        ("# holdem-bot table: nolimit, blinds 50/100, stacks 2000", Game(stacks=(2000, 2000))),
        ("# holdem-bot table: limit, blinds 5/10", LIMIT),
        (f"# {game_comment(LIMIT)}\n# holdem-bot slumbot log, version 1", NO_LIMIT),
    ],
)
def test_a_header_gives_the_game_unless_one_is_given(header, game):
    text = f"{header}\nSTATE:0:cc/cc/cc/cc:AsKd|7h2c/3c4c8d/9d/Jh:0|0:a|b"
    assert records(text)[0].betting.game == game
    assert records(text, game=Game(ante=1))[0].betting.game == Game(ante=1)


def test_a_record_tells_whether_its_game_was_assumed():
    texts = FOLD, f"# {game_comment(NO_LIMIT)}\n{FOLD}", PHH, STARS_FOLD, SLUMBOT
    assert [records(text)[0].is_game_assumed for text in texts] == [True, False, False, False, False]
    assert not records(FOLD, game=NO_LIMIT)[0].is_game_assumed


def test_a_writer_states_every_game_that_a_reader_would_not_assume(tmp_path):
    games = [NO_LIMIT, Game(blinds=(150, 100), ante=5), NO_LIMIT, LIMIT]
    with LogWriter(tmp_path / "a.log") as writer:
        for game in games:
            writer.write(LoggedHand.parse(FOLD, game))
    assert [record.betting.game for record in records((tmp_path / "a.log").read_text())] == games


def test_a_game_file_that_the_dealer_names_is_read_only_from_a_folder(tmp_path):
    (tmp_path / "deep.game").write_text(
        "nolimit\nnumPlayers 2\nnumRounds 4\nstack 900 900\nblind 2 1\nfirstPlayer 2 1 1 1\n"
        "numSuits 4\nnumRanks 13\nnumHoleCards 2\nnumBoardCards 0 3 1 1\n"
    )
    for name in ("games/deep.game", tmp_path / "deep.game"):
        text, said = f"# name/game/hands/seed m {name} 1 0\n{FOLD}", []
        assert records(text, folder=tmp_path)[0].betting.game == Game(blinds=(2, 1), stacks=(900, 900))
        assert records(text, warn=said.append)[0].betting.game == NO_LIMIT
        assert "deep.game' is not beside the log" in said[0]


@pytest.mark.parametrize("game", [NO_LIMIT, LIMIT, Game(stacks=(1500, 700), ante=10), Game(stacks=(40, 900))])
def test_our_own_phh_comes_back_as_it_was(game):
    rng = random.Random(7)
    hands = [random_hand(number, game, rng) for number in range(20)]
    for hand, record in zip(hands, records(phh_text(hands)), strict=True):
        assert (record.number, record.betting, record.names) == (hand.number, hand.betting, hand.names)
        assert record.payoffs() == record.stated == hand.payoffs


SHOWN = "b: shows [Kc 7c] (a pair of Sevens)"
ALL_IN = (
    STARS_SHOWDOWN.replace("$12.20 to $18.30", "$1239.30 to $1245.40 and is all-in")
    .replace("calls $12.20", "calls $68.90 and is all-in\nUncalled bet ($1170.40) returned to a")
    .replace("a: checks\nb: checks\n", "")
    .replace("46.60", "160")
)


@pytest.mark.parametrize(
    ("text", "won"),
    [
        (ALL_IN, 80),
        (STARS_SHOWDOWN.replace(SHOWN, "b: mucks hand"), 23.3),
        (STARS_SHOWDOWN.replace("a: calls", 'b said, "a: folds"\nc has joined\na: calls'), 23.3),
        (STARS_SHOWDOWN.replace("$1250", "$1,250").replace("$", "€"), 23.3),
        (STARS_SHOWDOWN.replace(".", ","), 23.3),
        ("```text\n" + STARS_SHOWDOWN.replace(" ", "\xa0") + "```", 23.3),
        (STARS_SHOWDOWN.replace("$3 to", "$4 to"), 23.3),
        (STARS_SHOWDOWN.replace("Seat 5", "Seat 3: c ($9 in chips) is sitting out\nSeat 5"), 23.3),
        (f"Your last hand:\n\n{STARS_SHOWDOWN.replace('Hand #', 'Zoom Hand #')}", 23.3),
        (STARS_FOLD.replace("a: posts", "a: posts the ante $0.10\nb: posts the ante $0.10\na: posts"), -0.6),
        (STARS_FOLD.replace("a: folds", "a: calls $0.50\nb: folds").replace("b coll", "a coll"), 1),
        (STARS_FOLD.replace("No Limit ($0.50/$1.00", "Limit ($1/$2"), -0.5),
    ],
    ids=range(12),
)
def test_pokerstars_hands_as_they_come(text, won):
    (record,) = records(text)
    assert winnings(record) == {"a": won, "b": -won}
    assert record.stated == record.payoffs()


def test_a_mucked_hand_is_taken_from_the_summary():
    text = STARS_SHOWDOWN.replace(SHOWN, "b: mucks hand") + "Seat 5: b (button) (small blind) mucked [Kc 7c]"
    assert records(text) == records(STARS_SHOWDOWN)


def test_a_short_big_blind_does_not_shrink_the_games():
    text = STARS_FOLD.replace("b ($100", "b ($0.70").replace("big blind $1", "big blind $0.70 and is all-in")
    assert records(text)[0].betting.game == Game(stacks=(70, 10_000))


def test_every_format_is_read_without_any_extra():
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['pokerkit', 'scipy', 'matplotlib', 'jax', 'ray']))\n"
        "from bot.server.table.subject import pasted_subject\n"
        "print([pasted_subject(text, None, None, int(n)).number for n, text in zip('1110', sys.argv[1:])])"
    )
    command = [sys.executable, "-c", program, PHH, STARS_FOLD, SLUMBOT, DEALER]
    assert subprocess.check_output(command, text=True) == "[1, 1, 1, 0]\n"


def test_slumbots_answers_alone_in_lines_nested_or_printed():
    last = json.loads(SLUMBOT)
    first = last | {"action": "b300b900", "winnings": None}
    for text in (
        SLUMBOT,
        repr(last),
        f"```json\n{SLUMBOT}\n```",
        f"{json.dumps(first)}\n\n{SLUMBOT}\n",
        json.dumps(first, indent=1) + json.dumps(last, indent=1),
        json.dumps([{"response": each} for each in (first, {"error_msg": "no"}, last)], indent=1),
    ):
        (record,) = records(text)
        assert (record.seat, winnings(record)) == (1, {"holdem-bot": -300, "Slumbot": 300})


def test_matchstates_and_logs_have_as_many_seats_as_their_cards():
    views = [
        f"TO {seat} at 1.0 MATCHSTATE:{seat % 3}:4:r300ff:{cards}" for seat, cards in THREE_VIEWS.items()
    ]
    (record,) = records("\n".join(views))
    assert winnings(record) == {"seat 3": -50, "seat 1": -100, "seat 2": 150}
    assert dealt_text(record.deal.holes, ()) == "2c2d|AsKd|7h7c"
    (record,) = records("STATE:0:ff:2c2d|AsKd|7h7c:-50|50|0:a|b|c")
    assert (record.betting.game, record.is_game_assumed) == (Game.usual(3), True)


def test_the_dealers_output_shows_both_players_cards():
    assert [
        (each.number, betting_text(each.betting), dealt_text(each.deal.holes, ()), each.names)
        for each in records(DEALER)
    ] == [(0, "r200f", "5d5c|9hQd", ("seat 1", "seat 2")), (1, "f", "AsAd|2c7d", ("seat 2", "seat 1"))]


@pytest.mark.parametrize("text", SAMPLES.values(), ids=SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_format_as_windows_saves_it(monkeypatch, text, encoding):
    monkeypatch.setattr(lines, "_BLOCK_BYTES", 7)
    assert records(f"\n{text}\n\n".replace("\n", " \r\n").encode(encoding)) == records(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PHH.replace("'NT'", "'PO'"), "line 1: the variant is 'PO'"),
        (PHH.replace("[20000,", "[" + "500, " * 9), "more than 9 players"),
        (PHH.replace("[0, 0]", "[0, 0, 0]"), "line 2: antes is for 3 players"),
        (PHH.replace("p1 cbr", "p2 cbr"), "line 6: 'p2 cbr 900': it is the turn of p1"),
        (PHH.replace("', '", "',\n# 'no'\n'").replace("900", "350"), "line 12: 'p1 cbr 350': too small"),
        (PHH.replace("7h2c", "7hAs"), "duplicate card As"),
        (f"[1]\n{PHH}[2]\n{PHH.replace('= 100', '= ?')}", "line 12: not TOML"),
        (STARS_FOLD.replace("Hold'em No Limit", "Omaha Pot Limit"), "not limit or no-limit Hold'em"),
        (STARS_FOLD.replace("a: folds", "c: folds"), "line 9: 'c: folds': no line gives the seat"),
        (STARS_FOLD.replace("b ($100", "b ($1.000"), "line 4: .*'1.000' is not an amount"),
        (STARS_SHOWDOWN.replace("a: calls $3\n", ""), "line 10: .*FLOP.* betting is not over: a is to act"),
        (STARS_SHOWDOWN.replace("a: calls", "a: cals"), r"line 10: 'a: cals \$3' is not an action"),
        (STARS_SHOWDOWN.replace("calls $3", "calls $2"), r"line 10: 'a: calls \$2': there is 3.00 to call"),
        (
            STARS_SHOWDOWN.replace("$18.30", "$7"),
            r"line 14: 'a: raises .* \$7': too small: the minimum is 12.20",
        ),
        (STARS_SHOWDOWN.replace("$6.10", "$76"), "line 13: .* allows at most 75.00"),
        (STARS_FOLD.replace("a: folds\n", ""), "the pot is paid, but a is still to act"),
        (STARS_SHOWDOWN + STARS_FOLD[3:], "a hand lacks its first line"),
        (STARS_FOLD[3:] + STARS_SHOWDOWN, "a hand lacks its first line"),
        (SLUMBOT.replace("b900", "r900"), "line 1: betting"),
        (json.dumps([json.loads(SLUMBOT.replace("b900", "b1"))], indent=1), "line 3: betting 'b300b1f'"),
        (f"{SLUMBOT}\n{SLUMBOT[:-9]}", "line 2: not JSON"),
        ('{"text": "hello"}', "no answer of Slumbot's"),
        ('{"a":' * 100_000, "nested too deeply"),
        (f"# {game_comment(LIMIT).replace('version 1', 'version 3')}\n{FOLD}", "line 1: .*version 3"),
        (f"# {game_comment(replace(LIMIT, ante=1))[:-9]}\n{FOLD}", "cannot read the log's game"),
        (f"{FOLD}{FOLD}é".encode("cp1252"), "line 3: 'é' is not a hand"),
        (b"x" * (lines.MAX_PIECE + 1), "line 1: longer than"),
        (PHH + "# more\n" * 20_000, "line 1: what starts here is longer than"),
        ("b300b900f", "'b300b900f' is not a hand"),
        ("***** Hand History for Game 1 *****", "partypoker's format is not read"),
        ("Winamax Poker - CashGame - HandId: #1-2-3", "Winamax's format is not read"),
        ("PokerStars Tournament #1, No Limit Hold'em\nBuy-In: $1/$0.10", "a tournament summary"),
        (b"PK\x03\x04\x14\x00\xff", "a ZIP archive"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        records(text)


@settings(max_examples=150)
@given(
    st.sampled_from(list(SAMPLES.values())),
    st.integers(0, 800),
    st.integers(0, 30),
    st.text(" \n:|/[]{}'\",.-?01pAs$", max_size=3),
)
def test_damaged_text_is_refused_or_can_be_scored(text, at, cut, junk):
    at %= len(text)
    try:
        found = records(text[:at] + junk + text[at + cut :])
    except InputError:
        return
    assert all(sum(record.payoffs() or ()) == 0 for record in found)
