"""Matches and trials feed the agents that learn."""

from contextlib import ExitStack, closing

import pytest

from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.clients.seat import Seat
from bot.poker.game import NO_LIMIT
from bot.server.app import create_app
from bot.server.opponent_schema import ObserveRequest
from offline.evaluation.lbr.tactics import parse_tactics
from offline.evaluation.lbr.trial import Trial
from offline.evaluation.match import Match, play_match
from offline.evaluation.play.schedule import Schedule
from offline.evaluation.players.remote import ServerPlayer
from offline.evaluation.players.specs import Defaults, parse_agents
from offline.failures import Patience
from tests.clients.players import Learner
from tests.server.stand_in import Scripted
from tests.table.browser import serving


class ServedLearner(Learner, Scripted):
    def __init__(self):
        Learner.__init__(self)
        Scripted.__init__(self)


@pytest.fixture
def served():
    """Our server, with a stand-in for the bot."""
    learner = ServedLearner()
    with ExitStack() as stack:
        learner.url = stack.enter_context(
            serving(create_app(BotSettings(iterations=1), load=lambda _: learner))
        )
        yield learner


def schedule(*specs):
    return Schedule(tuple(parse_agents(specs, Defaults())), NO_LIMIT, 8, 1, aivat=False)


def test_a_server_meets_a_stranger_in_each_half_at_each_table_and_forgets_it(served):
    hands = [played.logged for table in (0, 1) for played in schedule(served.url, "call").play(table, 2)]
    names = [hand.opponent for hand in served.seen]
    assert (names[::2] == names[1::2], len(set(names) - {None})) == (True, 4)
    assert [hand.betting for hand in served.seen] == [hand.betting for hand in hands]
    asked = {(hand.opponent, hand.hand_id) for hand, _ in served.asked}
    assert asked == {(hand.opponent, hand.hand_id) for hand in served.seen}
    assert served.profiles.names() == []


def test_a_server_that_does_not_learn_gets_no_name_and_no_hand(served):
    served.learns = False
    play_match(served.url, "call", hands=4, seed=1, aivat=False)
    assert ({hand.opponent for hand, _ in served.asked}, served.seen) == ({None}, [])


def test_a_venues_name_goes_through_a_server_and_stays_there(served):
    with closing(ServerPlayer(served.url, None, Patience())) as player:
        player.wait_until_ready()
        seat = Seat(player)
        seat.observe(ObserveRequest(matchstate="MATCHSTATE:0:0:f:AsKd|", opponent="Slumbot").hand())
        seat.finish_observing()
    assert served.profiles.names() == ["Slumbot"]


def test_a_failure_to_study_costs_no_hand(served, caplog):
    served.observe = lambda _: 1 / 0
    result = play_match(served.url, "call", hands=4, seed=1, aivat=False)
    assert (len(result.hands), result.conduct[0].faults, caplog.text.count("did not study")) == (4, [], 1)


def test_a_learner_plays_at_one_table_unless_told_otherwise(served, monkeypatch):
    monkeypatch.setattr("offline.evaluation.match.available_cores", lambda: 2)
    for spec in ("bot:style=adaptive", served.url):
        assert [Match(schedule("call", spec), workers).tables for workers in (None, 2)] == [1, 2]
    served.learns = False
    assert [Match(schedule("call", spec)).tables for spec in ("bot", served.url)] == [2, 2]


@pytest.mark.parametrize(("style", "tables", "seats"), [("adaptive", 1, [1, 0]), ("balanced", 2, [])])
def test_the_subject_of_a_trial_studies_each_hand(monkeypatch, style, tables, seats):
    seen = []
    monkeypatch.setattr(Bot, "observe", lambda _, hand: seen.append(hand))
    monkeypatch.setattr("offline.evaluation.lbr.trial.available_cores", lambda: 2)
    (agent,) = parse_agents([f"blueprint:style={style}"], Defaults())
    trial = Trial(agent, NO_LIMIT, 2, 1, parse_tactics("none", "river"))
    (pair,) = trial.play()
    assert (trial.usual_tables, [hand.seat for hand in seen]) == (tables, seats)
    assert [hand.chips for hand in seen] == [pair[1 - seat].logged.payoffs[seat] for seat in seats]


@pytest.mark.parametrize("learns", [True, False])
def test_a_server_plays_a_larger_table_and_forgets_the_names_made_up_for_it(served, learns):
    served.learns, forgotten = learns, set()
    served.profiles.forget = lambda name: forgotten.add(name) or True
    game = "stack=900/400/700,bb_ante=100,rules=cardroom"
    result = play_match(served.url, "call", "raise", hands=3, seed=1, game=game, aivat=False)
    assert (result.conduct[0].illegal, result.conduct[0].decisions) == (0, len(served.asked))
    assert [hand.betting for hand in served.seen] == [hand.betting for hand in result.hands] * learns
    assert {hand.players for hand, _ in served.asked} == ({hand.players for hand in served.seen} or {()})
    assert forgotten == {name for hand in served.seen for name in hand.players}
    assert len(forgotten - set(result.names)) == 9 * learns
