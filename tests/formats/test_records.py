import json
import random
import sys
import warnings
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pokerkit import Automation, FixedLimitTexasHoldem, HandHistory, Mode, NoLimitTexasHoldem

from bot.errors import InputError
from bot.formats.acpc import betting_text, dealt_text
from bot.formats.logheader import game_comment
from bot.formats.matchlog import LoggedHand, LogWriter
from bot.formats.phh import phh_text
from bot.formats.records import lines
from bot.poker.game import LIMIT, NO_LIMIT, Game
from tests.formats.histories import DEALER, PHH, SLUMBOT, STARS_FOLD, STARS_SHOWDOWN, records
from tests.formats.test_phh import random_hand

SAMPLES = {"phh": PHH, "stars": STARS_SHOWDOWN, "slumbot": SLUMBOT, "dealer": DEALER}
FOLD = "STATE:0:f:AsKd|7h2c:50|-50:a|b\n"
ODD_GAME = Game("limit", (30, 20), (900, 700), 5, (0, 1, 0, 1), (30, 40, 50, 60), (2, 3, 4, 5))


def winnings(record):
    return {name: won / record.scale for name, won in zip(record.names, record.payoffs(), strict=True)}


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


@pytest.mark.parametrize("unit", [1, Decimal("0.05")])
def test_hands_that_pokerkit_plays_and_writes_give_its_results(unit):
    rng, histories, results = random.Random(3), [], []
    for _ in range(60):
        rules = tuple(Automation), True, rng.choice([0, unit]), (2 * unit, 4 * unit), 4 * unit
        kind = rng.choice([NoLimitTexasHoldem, FixedLimitTexasHoldem])
        game = kind(*rules, *[8 * unit] * (kind is FixedLimitTexasHoldem), mode=Mode.TOURNAMENT)
        random.seed(rng.random())  # PokerKit shuffles with this.
        state = game([unit * rng.choice([2, 3, 7, 13, 60, 200]) for _ in range(2)], 2)
        while state.status:
            if rng.random() < 0.45 and state.can_complete_bet_or_raise_to():
                bounds = "min", "min", "max"
                state.complete_bet_or_raise_to(
                    getattr(state, f"{rng.choice(bounds)}_completion_betting_or_raising_to_amount")
                )
            elif rng.random() < 0.2 and state.can_fold():
                state.fold()
            else:
                state.check_or_call()
        histories.append(HandHistory.from_game_state(game, state))
        results.append({"p1": float(state.payoffs[0]), "p2": float(state.payoffs[1])})
    found = records(HandHistory.dumps_all(histories))
    for history, record, result in zip(histories, found, results, strict=True):
        assert winnings(record) == result, history.dumps()


@pytest.mark.parametrize("text", [STARS_FOLD, STARS_SHOWDOWN], ids=["fold", "showdown"])
def test_pokerstars_hands_give_the_results_of_pokerkits_own_replay(text):
    with warnings.catch_warnings(action="ignore"):
        (history,) = HandHistory.from_pokerstars(text, error_status=True)
        *_, end = history
    (record,) = records(text)
    assert winnings(record) == dict(zip(history.players, map(float, end.payoffs), strict=True))
    assert (record.number, record.names[record.seat], record.stated) == (history.hand, "a", record.payoffs())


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


def test_without_pokerkit_only_pokerstars_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "pokerkit", None)
    with pytest.raises(InputError, match=r"needs the `histories` extra.* pip install 'pokerkit>="):
        records(STARS_FOLD)
    assert winnings(records(PHH)[0]) == {"p1": 300, "p2": -300}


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
        (PHH.replace("[20000,", "[20000, 500,"), "3 players, but the game is heads-up"),
        (PHH.replace("[0, 0]", "[0, 100]"), "different antes"),
        (PHH.replace("p1 cbr", "p2 cbr"), "action 'p2 cbr 900': it is the other player's turn"),
        (PHH.replace("900", "350"), "too small"),
        (PHH.replace("7h2c", "7hAs"), "duplicate card As"),
        (f"[1]\n{PHH}[2]\n{PHH.replace('= 100', '= ?')}", "line 12: not TOML"),
        (STARS_FOLD.replace("Hold'em No Limit", "Omaha Pot Limit"), "not limit or no-limit Hold'em"),
        (STARS_FOLD.replace("a: folds", "Seat 3: c ($9 in chips)\nc: folds\na: folds"), "3 players"),
        (STARS_FOLD.replace("b ($100", "b ($1.000"), "'1.000' is not an amount"),
        (STARS_SHOWDOWN.replace("a: calls $3\n", ""), "the board has 3 cards"),
        (STARS_SHOWDOWN.replace("* FLOP", "* FIRST FLOP"), "run twice"),
        (STARS_SHOWDOWN + STARS_FOLD[3:], "a hand lacks its first line"),
        (STARS_FOLD[3:] + STARS_SHOWDOWN, "a hand lacks its first line"),
        (SLUMBOT.replace("b900", "r900"), "line 1: betting"),
        (f"{SLUMBOT}\n{SLUMBOT[:-9]}", "line 2: not JSON"),
        ('{"text": "hello"}', "no answer of Slumbot's"),
        ('{"a":' * 100_000, "nested too deeply"),
        (f"# {game_comment(LIMIT).replace('version 1', 'version 3')}\n{FOLD}", "line 1: .*version 3"),
        (f"# {game_comment(replace(LIMIT, ante=1))[:-9]}\n{FOLD}", "cannot read the log's game"),
        (f"{FOLD}{FOLD}é".encode("cp1252"), "line 3: not UTF-8"),
        (b"x" * (lines.MAX_PIECE + 1), "line 1: longer than"),
        (PHH + "# more\n" * 20_000, "line 1: what starts here is longer than"),
        ("b300b900f", "'b300b900f' is not a hand"),
    ],
    ids=range(24),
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
