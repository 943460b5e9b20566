"""Both adapters, against the real library."""

import random
from types import SimpleNamespace

import pyspiel
import pytest
from open_spiel.python import policy
from open_spiel.python.algorithms import random_agent

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.acpc import MatchState
from bot.poker.betting import CALL, Betting, raise_to
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.hand import Deal, any_hand
from offline.evaluation.match import play_match
from offline.openspiel.bot import OpenSpielBot
from offline.openspiel.player import OpenSpielPlayer
from tests.clients.players import Learner, RandomPlayer, ScriptedPlayer

CARDS = "numPlayers=2,numRounds=4,numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3 1 1"


def no_limit(blind="100 50", stack="20000 20000", first="2 1 1 1", sizes="fullgame"):
    rules = f"blind={blind},stack={stack},firstPlayer={first},bettingAbstraction={sizes}"
    return f"universal_poker(betting=nolimit,{CARDS},{rules})"


SMALL = no_limit("2 1", "200 200")
FIXED = (
    f"universal_poker(betting=limit,{CARDS},blind=10 5,firstPlayer=2 1 1 1,"
    "raiseSize=10 10 20 20,maxRaises=3 4 4 4)"
)


class Remembering(RandomPlayer):
    def act(self, hand, time_ms=None):
        decision = super().act(hand, time_ms)
        self.latest = hand.betting.after(decision.action)
        return decision


def play_out(game, bots, rng):
    state = game.new_initial_state()
    while not state.is_terminal():
        if state.is_chance_node():
            state.apply_action(rng.choice(state.legal_actions()))
        else:
            state.apply_action_with_legality_check(bots[state.current_player()].step(state))
    return state


@pytest.mark.parametrize(
    ("text", "hands", "big_blind"),
    [
        (SMALL, 1000, 0),
        (no_limit(), 1000, 0),
        (no_limit("1 2", "150 60", "1 2 2 2"), 100, 1),
        (FIXED, 100, 0),
    ],
    ids=["1/2", "50/100", "button first", "limit"],
)
def test_the_bot_plays_legally_and_the_payoffs_are_ours(text, hands, big_blind, caplog):
    game, player, rng = pyspiel.load_game(text), Remembering(), random.Random(1)
    bots = [OpenSpielBot(game, number, player) for number in (0, 1)]
    for _ in range(hands):
        player.asked.clear()
        state = play_out(game, bots, rng)
        cards = [move.action for move in state.full_history() if move.player < 0]
        holes = tuple(cards[2 * big_blind :][:2]), tuple(cards[2 - 2 * big_blind :][:2])
        payoffs = Deal(holes, tuple(cards[4:])).payoffs(player.latest)
        assert (state.returns()[big_blind], state.returns()[1 - big_blind]) == payoffs
        assert all(set(hand.hole) == set(holes[hand.seat]) for hand, _ in player.asked)
    assert not caplog.text


@pytest.mark.parametrize("reset", [True, False])
def test_each_hand_of_repeated_poker_has_its_own_id_and_game(reset, caplog):
    settings = f"max_num_hands=40,reset_stacks={reset},rotate_dealer=True,blind_schedule=3:1/2;99:2/4"
    game = pyspiel.load_game(f"repeated_poker(universal_poker_game_string={SMALL},{settings})")
    player, rng = RandomPlayer(), random.Random(2)
    bots = [OpenSpielBot(game, number, player) for number in (0, 1)]
    for _ in range(1 if reset else 10):
        player.asked.clear()
        state = play_out(game, bots, rng)
        openers = [hand for hand, _ in player.asked if len(hand.betting.streets[0]) < 2]
        assert len({hand.hand_id for hand, _ in player.asked}) == len(openers)
        assert all(hand.betting.game.blinds[0] > hand.betting.game.blinds[1] for hand in openers)
        assert sum(state.returns()) == 0
    assert not caplog.text


@pytest.mark.parametrize(("total", "number"), [(250, 2), (15000, 3)])
def test_an_abstraction_gets_the_nearest_raise(total, number):
    game = pyspiel.load_game(no_limit(sizes="fcpa"))
    state = game.new_initial_state()
    for card in range(4):
        state.apply_action(card)
    assert OpenSpielBot(game, 1, ScriptedPlayer(raise_to(total))).step(state) == number


def test_openspiels_own_runner_takes_the_bot():
    game, player = pyspiel.load_game(SMALL), RandomPlayer()
    bots = [pyspiel.make_uniform_random_bot(0, 1), OpenSpielBot(game, 1, player)]
    assert all(sum(pyspiel.evaluate_bots(game.new_initial_state(), bots, seed)) == 0 for seed in range(20))
    assert len({hand.hand_id for hand, _ in player.asked}) == 20


@pytest.mark.parametrize(
    ("text", "cause"), [("kuhn_poker", "not kuhn_poker"), ("universal_poker", "numRounds")]
)
def test_another_game_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        OpenSpielBot(pyspiel.load_game(text), 0, RandomPlayer())


@pytest.mark.parametrize(
    ("game", "text", "hands"),
    [
        (Game(blinds=(2, 1), stacks=(200, 200)), SMALL, 1000),
        (NO_LIMIT, no_limit(), 1000),
        (LIMIT, FIXED, 100),
    ],
    ids=["1/2", "50/100", "limit"],
)
def test_an_agent_plays_legally_and_the_payoffs_are_openspiels(game, text, hands):
    result = play_match("openspiel:random", RandomPlayer, hands=hands, seed=1, game=game, aivat=False)
    assert (len(result.hands), [side.illegal for side in result.conduct]) == (hands, [0, 0])
    referee = pyspiel.load_game(text)
    for hand in result.hands:
        state, cards = referee.new_initial_state(), iter(sum(hand.deal.holes, ()) + hand.deal.board)
        numbers = (
            {"fold": 0, "call": 1}.get(action.kind, 2 if game.is_limit else action.total)
            for _, action in hand.betting.replay()
        )
        while not state.is_terminal():
            state.apply_action(next(cards if state.is_chance_node() else numbers))
        assert tuple(state.returns()) == hand.payoffs


@pytest.mark.parametrize(
    "make",
    [
        lambda game, player: pyspiel.make_stateful_random_bot(game, player, 1),
        lambda game, player: policy.UniformRandomPolicy(game),
        lambda game, player: random_agent.RandomAgent(player, game.num_distinct_actions()),
    ],
    ids=["a bot that checks what it is told", "a policy", "a learning agent"],
)
def test_each_kind_of_agent_plays(make):
    result = play_match(lambda: OpenSpielPlayer(make), "call", hands=60, seed=1, game=LIMIT, aivat=False)
    assert (result.conduct[0].decisions > 60, result.conduct[0].illegal) == (True, 0)


def test_an_agent_sees_its_own_cards_and_the_betting():
    class Watcher:
        def step(self, state):
            self.seen = state.information_state_string()
            return 1

    watcher = Watcher()
    hand = MatchState.parse("MATCHSTATE:1:0:r300c/r700:|AsKd/Qh7c2d", NO_LIMIT).hand()
    assert OpenSpielPlayer(lambda game, player: watcher).act(hand) == Decision(CALL)
    assert "[Private: AsKd][Public: Qh7c2d][Sequences: r300c|r700]" in watcher.seen


def test_an_agent_from_a_file_is_held_to_the_rules(tmp_path):
    source = "class Agent:\n    def __init__(self, game, player): pass\n    def step(self, state): return 7\n"
    (tmp_path / "agent.py").write_text(source)
    result = play_match(f"openspiel:{tmp_path}/agent.py:Agent", "fold", hands=4, seed=1, aivat=False)
    assert result.conduct[0].illegal == result.conduct[0].decisions == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "write openspiel:random"),
        ("missing.py:make", "cannot load"),
        ("math:pi", "no function"),
        ("math:hypot", "agent failed"),
    ],
)
def test_a_bad_agent_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        play_match(f"openspiel:{text}", "call", hands=2, aivat=False)


TWENTY_HANDS = "max_num_hands=20,reset_stacks=True,rotate_dealer=True"
REPEATED = f"repeated_poker({TWENTY_HANDS},universal_poker_game_string={SMALL})"


@pytest.mark.parametrize(
    ("text", "games"), [(SMALL, 20), (no_limit("1 2", "200 200", "1 2 2 2"), 20), (REPEATED, 1)]
)
def test_a_learner_is_shown_the_end_of_every_hand(text, games):
    game, learner = pyspiel.load_game(text), Learner()
    bots = [OpenSpielBot(game, 0, RandomPlayer()), OpenSpielBot(game, 1, learner)]
    won = sum(pyspiel.evaluate_bots(game.new_initial_state(), bots, seed)[1] for seed in range(games))
    seen = {hand.hand_id: hand for hand in learner.seen}
    assert (len(learner.seen), len(seen), sum(hand.chips for hand in learner.seen)) == (20, 20, won)
    assert {(hand.betting.folded is None, bool(hand.shown)) for hand in learner.seen} == {
        (True,) * 2,
        (False,) * 2,
    }
    assert all(seen[hand.hand_id].hole == hand.hole for hand, _ in learner.asked)


@pytest.mark.parametrize("keeps_state", [True, False])
def test_a_learner_that_is_only_stepped_studies_the_hands_in_between(keeps_state):
    """Kaggle makes the state anew for each step, and then nothing shows what follows the last."""
    game, learner, rng = pyspiel.load_game(REPEATED.replace("=20,", "=100,")), Learner(), random.Random(4)
    ours, theirs = OpenSpielBot(game, 0, learner), OpenSpielBot(game, 1, RandomPlayer())
    anew = SimpleNamespace(step=lambda state: ours.step(game.deserialize_state(state.serialize())))
    state = play_out(game, [ours if keeps_state else anew, theirs], rng)
    ours.restart()
    due = [float(line.split(":")[4].split("|")[0]) for line in state.acpc_hand_histories()]
    assert [hand.chips for hand in learner.seen] == due[: len(learner.seen)]
    assert len({hand.hand_id for hand in learner.seen}) == len(learner.seen) >= (100 if keeps_state else 98)


def test_single_hands_that_are_only_stepped_are_studied_whoever_ends_them():
    game, learner, rng = pyspiel.load_game(SMALL), Learner(), random.Random(5)
    bots = [OpenSpielBot(game, 0, RandomPlayer()), OpenSpielBot(game, 1, learner)]
    won = [play_out(game, bots, rng).returns()[1] for _ in range(50)]
    bots[1].restart()
    assert [hand.chips for hand in learner.seen] == won


def test_a_new_bot_for_each_step_studies_no_hand_twice():
    game, learner = pyspiel.load_game(REPEATED), Learner()
    fresh = SimpleNamespace(step=lambda state: OpenSpielBot(game, 0, learner).step(state.clone()))
    play_out(game, [fresh, OpenSpielBot(game, 1, RandomPlayer())], random.Random(6))
    hands = [(hand.hole, hand.board, hand.betting) for hand in learner.seen]
    assert 17 <= len(set(hands)) == len(hands) <= 20


@pytest.mark.parametrize("text", [SMALL, REPEATED])
def test_no_state_that_simulates_odds_is_read(text, monkeypatch):
    game = pyspiel.load_game(text.replace("betting=", "calcOddsNumSims=50,betting="))
    to_json, odds = pyspiel.State.to_json, []

    def watched(state):
        odds.append("calcOddsNumSims=50" in str(state.get_game()))
        return to_json(state)

    monkeypatch.setattr(pyspiel.State, "to_json", watched)
    play_out(game, [OpenSpielBot(game, number, Learner()) for number in (0, 1)], random.Random(7))
    assert set(odds) == {False}


def test_more_seats_are_refused_in_one_line():
    three = no_limit("50 100 0", "200 200 200", "3 1 1 1").replace("numPlayers=2", "numPlayers=3")
    with pytest.raises(InputError, match="heads-up only, and this game has 3 seats"):
        OpenSpielBot(pyspiel.load_game(three), 0, RandomPlayer())
    with pytest.raises(InputError, match="heads-up only, and this game has 3 seats"):
        OpenSpielPlayer("random").act(any_hand(Betting.start(Game.table((200,) * 3))))
