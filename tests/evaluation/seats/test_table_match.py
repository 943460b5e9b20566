"""Matches of three to nine agents, and players from Python files."""

import re
from itertools import islice

import pytest

from bot.formats.acpc import MatchState
from bot.formats.gamedef import load_game
from bot.formats.matchlog import read_log
from bot.poker.betting import Betting, raise_to
from bot.poker.dealer import deals
from bot.poker.game import Game
from bot.poker.winrate import win_rate
from offline.evaluation.match import play_match
from offline.evaluation.play.referee import repair
from offline.evaluation.players.baselines import AlwaysCall

PLAYERS = """
from dataclasses import dataclass

from bot.agent.decision import Decision
from beside import ACTION

print("loaded")


@dataclass
class Caller:
    def act(self, hand, time_ms=None):
        print("thinking")
        return Decision(ACTION)


class Learner(Caller):
    def observe(self, hand):
        print("learning")


class Broken:
    def act(self, hand, time_ms=None):
        return 1 / 0


def nothing():
    pass


size = 3
"""


@pytest.fixture
def players(tmp_path):
    (tmp_path / "beside.py").write_text("from bot.poker.betting import CALL as ACTION")
    (tmp_path / "my players.py").write_text(PLAYERS)
    (tmp_path / "torn.py").write_text("def (")


@pytest.mark.parametrize("seats", [3, 9])
def test_each_deal_is_played_in_every_rotation(holdem, tmp_path, seats):
    agents, text = (
        ["random", "call", "raise", *["fold", "random", "fold"] * 2][:seats],
        "blinds=5/10,stack=6bb,ante=1",
    )
    result = holdem(
        "match", *agents, "--hands", 3 * seats, "--game", text, "--seed", 4, "--log", "m.log", "--json"
    ).json
    game, names = load_game(text, seats), list(result["chips"])
    hands = read_log(tmp_path / "m.log", game)
    for index, deal in enumerate(islice(deals(4, game), 3)):
        assert {hand.deal.holes for hand in hands[index::3]} == {deal.holes}
        assert {hand.names for hand in hands[index::3]} == {
            tuple(names[k:] + names[:k]) for k in range(seats)
        }
    # As at the dealer, the blinds move to the left.
    assert [hand.names[0] for hand in hands[:3]] == names[:3]
    for name, agent in zip(names, result["agents"], strict=True):
        won = [hand.deal.payoffs(hand.betting)[hand.names.index(name)] for hand in hands]
        rate = win_rate([sum(won[index::3]) for index in range(3)], 10, seats)
        assert (result["chips"][name], agent["name"]) == (pytest.approx(sum(won)), name)
        assert (agent["hands"], agent["mbb"], agent["ci95"]) == pytest.approx(rate)
    assert all(result[key] == result["agents"][0][key] for key in ("hands", "mbb", "ci95", "all_in", "aivat"))
    assert sum(agent["all_in"]["mbb"] for agent in result["agents"]) == pytest.approx(0, abs=1e-6)


def test_a_raiser_takes_the_blinds_of_folders_by_every_estimate():
    result = play_match("raise", "fold", "fold", "fold", hands=8, seed=1)
    assert result.totals == {"raise": 900, "fold": -300, "fold-2": -300, "fold-3": -300}
    for side, mbb in zip(result.sides, (1125, -375, -375, -375), strict=True):
        assert [side.win_rate, *side.estimated_rates.values()] == [pytest.approx((8, mbb, 0))] * 3


def test_players_know_every_name_and_see_only_the_cards_shown():
    asked, seen = [], []

    class Spy(AlwaysCall):
        def act(self, hand, time_ms=None):
            asked.append(hand)
            return super().act(hand)

        def observe(self, hand):
            seen.append(hand)

    result = play_match(Spy, "fold", "raise", hands=6, seed=1, game="limit")
    assert {hand.players for hand in asked} == {hand.names for hand in result.hands}
    for hand, logged in zip(seen, result.hands, strict=True):
        holes = [
            None if name == "fold" else hole
            for name, hole in zip(logged.names, logged.deal.holes, strict=True)
        ]
        assert (hand.players, list(hand.revealed), hand.chips) == (
            logged.names,
            holes,
            result.chips_in(logged),
        )
    asked.clear()
    play_match(Spy, "fold", hands=2)
    assert {(hand.players, hand.opponent) for hand in asked} == {((), None)}


def test_workers_change_nothing_and_a_files_output_stays_out_of_the_json(holdem, players, tmp_path):
    def run(agent, workers):
        match = (
            "match",
            agent,
            "random",
            "raise",
            "--hands",
            18,
            "--seed",
            2,
            "--game",
            "stack=9bb",
            "--no-aivat",
        )
        chips = holdem(*match, "--workers", workers, "--log", f"{workers}.log", "--json").json["chips"]
        return chips, (tmp_path / f"{workers}.log").read_text()

    assert run("call=python:my players.py:Learner", 2) == run("call", 1)


def test_a_program_sees_each_state_and_no_folded_cards(holdem, client):
    match = ("--hands", 6, "--seed", 3, "fold", "raise", "--game", "limit", "--json")
    result = holdem("match", f"call={client.spec('c')}", *match).json
    assert (result["chips"], result["illegal"]) == (holdem("match", "call", *match).json["chips"], 0)
    states = [MatchState.parse(line, Game.usual(3, "limit")) for run in client.received() for line in run]
    assert len(client.received()) == 3
    for state in states:
        showing = state.betting.in_hand if state.betting.is_over else (state.seat,)
        assert tuple(seat for seat, hole in enumerate(state.holes) if hole) == showing


def test_the_summary_and_the_report_show_each_player(holdem, tmp_path):
    out = holdem("match", "raise", "a=fold", "b=fold", "c=fold", "--hands", 8, "--report", "r.html").out
    assert out.startswith("raise against a, b and c: +1,125.0 ± 0.0 mbb/hand (95%) over 8 hands")
    assert re.search(r"^b( +-375 ± 0){3}$", out, re.MULTILINE)
    page = re.sub(r"<[^>]+>", " ", (tmp_path / "r.html").read_text().partition("<body>")[2])
    assert re.search(r"\bc( +\N{MINUS SIGN}375 +±\s0){3}", page)
    assert re.search(
        r"Button +2 +\+300 .* UTG +2 +\+300 .* Big blind +2 +\+100 .* Small blind +2 +\+200", page
    )
    assert "No-limit, 4 seats, blinds 50/100" in page


def test_lenient_rules_do_not_let_a_player_raise_too_little():
    action, cause = repair(raise_to(101), Betting.start(Game.table([900] * 3, rules="lenient")))
    assert (action, "the minimum is 200" in cause) == (raise_to(200), True)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("match call call call --hands 10", "a multiple of 3"),
        ("match call call --hands 6 --game seats=3", "the game has 3 seats, but there are 2 agents"),
        ("match" + " call" * 10 + " --hands 10", "2 to 9 players, not 10"),
        ("tournament call fold raise --game seats=3", "a tournament is heads-up only"),
        ("exploit call --game bb_ante=1bb", "a big-blind ante"),
        ("exploit call --game seats=3", "holdem exploit is heads-up only"),
    ],
)
def test_a_table_that_cannot_be_played_is_refused(holdem, command, cause):
    run = holdem(*command.split())
    assert (run.status, cause in " ".join(run.err.split())) == (2, True)


@pytest.mark.parametrize(
    ("agent", "cause"),
    [
        ("my players.py", "write python:FILE.py:NAME"),
        ("absent.py:Caller", "does not exist"),
        ("torn.py:Caller", "SyntaxError"),
        ("my players.py:size", "has no function or class 'size'"),
        ("my players.py:nothing", "nothing() gave None, which has no method act"),
        ("my players.py:Broken", "Broken, in hand 0: act failed: ZeroDivisionError"),
    ],
)
def test_a_bad_python_agent_is_named(holdem, players, agent, cause):
    run = holdem("match", f"python:{agent}", "call", "--hands", 2)
    assert (run.status, run.out, cause in " ".join(run.err.split())) == (2, "", True)
