"""Every client shows its player the finished hands."""

import json
import signal
import sys
from pathlib import Path

import pytest

from bot.agent.decision import Decision
from bot.agent.learning.profiles import Profiles
from bot.clients import acpc
from bot.clients.clock import PooledClock
from bot.clients.events import Result, Shown
from bot.clients.seat import Seat
from bot.formats.acpc import MatchState
from bot.poker.betting import CALL
from bot.poker.cards import parse_cards
from bot.poker.game import NO_LIMIT, Game
from bot.poker.hand import Deal
from tests.clients import chipzen_stand_in, gtowizard_stand_in
from tests.clients.players import Learner
from tests.clients.test_acpc import Recording

pytestmark = pytest.mark.usefixtures("no_pauses")

TWO_HANDS = (
    b"MATCHSTATE:0:0:f:AsKd|9h9c\r\nMATCHSTATE:0:1:r20000:7c2d|\r\n"
    b"MATCHSTATE:0:1:r20000c///:7c2d|AsAd/Qh8c4d/3s/Jh\r\n"
)


@pytest.fixture
def player(player, monkeypatch):
    learner = Learner()
    monkeypatch.setattr(sys.modules["bot.agent.bot"], "Bot", lambda settings: learner)
    return learner


@pytest.fixture
def slumbot(holdem, stand_in):
    return lambda *more: holdem("slumbot", "--url", stand_in.url, "--style", "adaptive", "--json", *more)


def check_lessons(player, run, name):
    result, seen = json.loads(run.out), player.seen
    assert (len(seen), sum(hand.chips for hand in seen)) == (result["hands"], result["chips"])
    assert {(hand.betting.folded is None, hand.shown is None) for hand in seen} == {
        (True, False),
        (False, True),
    }
    asked = {(hand.opponent, hand.hand_id, hand.hole) for hand, _ in player.asked}
    assert asked <= {(hand.opponent, hand.hand_id, hand.hole) for hand in seen}
    assert player.profiles.names() == [name]


def test_slumbot(slumbot, player):
    check_lessons(player, slumbot("--hands", 30), "Slumbot")


def test_gtowizard(holdem, service, player, monkeypatch):
    monkeypatch.setenv("HOLDEM_GTOWIZARD_API_KEY", gtowizard_stand_in.KEY)
    run = holdem("gtowizard", "--url", service.url, "--hands", 30, "--tables", 3, "--json")
    check_lessons(player, run, "GTO Wizard")


def test_chipzen(holdem, site, player, monkeypatch):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", chipzen_stand_in.TOKEN)
    site.hands = 20
    check_lessons(player, holdem("chipzen", "--url", site.url, "--json"), "\x1b[2J # x")


def test_a_hand_that_chipzen_played_for_the_opponent_is_not_studied(holdem, site, player, monkeypatch):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", chipzen_stand_in.TOKEN)
    site.hands, site.big_blind = 6, 10
    site.opponent_stalls = lambda number: number % 2 == 0
    site.on_done = lambda: None
    player.act = lambda hand, time_ms: Decision(CALL)
    holdem("chipzen", "--url", site.url, "--matches", 1)
    assert [hand.hand_id.rpartition(":")[2] for hand in player.seen] == ["1", "3", "5"]


def test_acpc_play_does_not_wait_for_a_study(player):
    player.may_study.clear()
    seat = Seat(player)
    assert list(acpc.play(Recording(TWO_HANDS), NO_LIMIT, seat, PooledClock(7000, 60_000))) == [50, -20000]
    assert player.seen == []
    player.may_study.set()
    seat.finish_observing()
    assert [(hand.opponent, bool(hand.shown)) for hand in player.seen] == [(None, False), (None, True)]


def test_acpc_showdowns_between_others_are_studied(player):
    line = b"MATCHSTATE:2:0:fr20000c///:AsAd|KsKd|7c2d/Qh8c4d/3s/Jh\r\n"
    seat = Seat(player)
    assert list(acpc.play(Recording(line), Game.usual(3), seat, PooledClock(7000, 60_000))) == [0]
    seat.finish_observing()
    (hand,) = player.seen
    assert hand.players == ("Opponent 1", "Opponent 2", None)
    assert hand.revealed == (parse_cards("AsAd"), parse_cards("KsKd"), None)


@pytest.mark.parametrize(("chips", "is_told"), [(20000, True), (-20000, False), (0, False)])
def test_a_showdown_without_their_cards_is_told_only_if_they_lost(chips, is_told):
    state = MatchState.parse("MATCHSTATE:0:1:r20000c///:7c2d|/Qh8c4d/3s/Jh", NO_LIMIT)
    result = Result(chips, 100, Shown(0, state.betting, Deal(state.holes, state.board)))
    assert bool(result.seen("1", None)) == is_told


def test_a_failure_to_study_costs_no_hand(slumbot, player):
    player.observe = lambda _: 1 / 0
    run = slumbot("--hands", 5)
    assert (run.status, json.loads(run.out)["hands"], run.err.count("not studied")) == (0, 5, 1)


def test_a_player_that_does_not_learn_is_shown_nothing(slumbot, player):
    player.learns = False
    assert (slumbot("--hands", 5).status, player.seen) == (0, [])


def test_profiles_are_saved_at_sigterm_and_loaded_again(slumbot, player, monkeypatch):
    monkeypatch.setenv("HOLDEM_PROFILES", "profiles")
    act = player.act
    player.act = lambda *turn: signal.raise_signal(signal.SIGTERM) if len(player.asked) > 9 else act(*turn)
    first = slumbot("--hands", 100, "--log", "first")
    player.act, player.profiles = act, Profiles()
    assert (first.status, slumbot("--hands", 3).status) == (130, 0)
    assert player.profiles.learned("Slumbot").hands == json.loads(first.out)["hands"] + 3 > 3


def test_a_failed_last_save_of_the_profiles_is_an_error_after_the_result(slumbot, player):
    def spoil_and_act(*turn, act=player.act):
        if Path("profiles").is_file():
            Path("profiles").unlink()
            Path("profiles").mkdir()
        return act(*turn)

    player.act = spoil_and_act
    run = slumbot("--hands", 5, "--profiles", "profiles")
    assert (run.status, json.loads(run.out)["hands"]) == (2, 5)
    assert "error: the profiles were not saved" in run.err


def test_damaged_profiles_stop_the_start(slumbot, player):
    Path("profiles").write_text("notes")
    run = slumbot("--hands", 3, "--profiles", "profiles")
    assert (run.status, "profiles: damaged" in run.err, player.asked) == (2, True, [])
