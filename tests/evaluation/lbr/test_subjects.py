import numpy as np
import pytest

from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.blueprint.library import SHIPPED
from bot.endgame.solver import Solver
from bot.formats.acpc import parse_betting
from bot.poker.cards import parse_cards
from bot.poker.game import BOARD_SIZES, NO_LIMIT
from bot.poker.hand import Hand
from offline.evaluation.lbr.subjects import BotSubject
from offline.evaluation.players.baselines import AlwaysCall, RandomPlayer
from offline.evaluation.players.policies import range_policy
from tests.agent.test_solving import last_solver

SETTINGS = BotSettings(seed=1, iterations=3, strategies=SHIPPED / "nolimit-200bb")


def hand(betting, hole="AsKd", hand_id="1"):
    state = parse_betting(betting, NO_LIMIT)
    board = parse_cards("Qh7c2d3s9h")[: BOARD_SIZES[state.street]]
    return Hand(state, state.actor, parse_cards(hole), board, hand_id)


@pytest.fixture(scope="module")
def bots():
    return BotSubject(Bot(SETTINGS)), Bot(SETTINGS)


@pytest.fixture
def solves(monkeypatch):
    calls, iterate = [], Solver.iterate
    monkeypatch.setattr(Solver, "iterate", lambda *args: calls.append(1) or iterate(*args))
    return calls


@pytest.mark.parametrize(
    "steps",
    [
        [("r3000c/cc/", "r9000 r7777 r20000", "r9000"), ("r3000c/cc/r9000c/", "r20000 r9555", "c")],
        [("r3000c/cc/", "", ""), ("r3000c/cc/c", "r6000 r9000 r20000", "r4321")],
        [("", "r270 r777 r20000", "r270"), ("r270c/c", "r400 r1500", "r400")],
    ],
)
def test_questions_leave_the_real_play_as_it_was(bots, steps):
    asked, plain = bots
    asked.end_hand()
    plain.forget()
    for before, bets, made in steps:
        for bet in bets.split():
            asked.folds(hand(before + bet))
        decision, policy = asked.play(hand(before + made))
        assert decision == plain.act(hand(before + made))
        assert np.array_equal(policy.probabilities, range_policy(plain, hand(before + made)).probabilities)


def test_a_question_does_not_touch_the_solution_in_use(bots):
    bot = bots[1]
    bot.review(hand("r3000c/cc/cc/", hand_id="kept"))
    solver = last_solver(bot)
    sums = solver._state.sums.copy()
    for bet in solver.endgame.tree.actions(solver.endgame.tree.first_child[0])[1:]:
        bot.suppose(hand(f"r3000c/cc/cc/cr{bet.total}", hand_id="kept"))
    assert np.array_equal(solver._state.sums, sums)


def test_the_answer_that_was_foreseen_is_played_without_another_solve(bots, solves):
    subject = bots[0]
    subject.end_hand()
    foreseen = [subject.folds(hand(f"r2500c/cc/r{total}")) for total in (7500, 20_000)]
    _, policy = subject.play(hand("r2500c/cc/r7500"))
    assert len(solves) == 2
    assert policy.probabilities[:, 0] == pytest.approx(foreseen[0], abs=1e-6)


def test_an_answer_tells_the_odds_of_a_translation_but_not_its_draw(bots):
    asked, plain = bots
    told, parts = [], {}
    for number, hole in enumerate(("AsKd", "7s2h", "JdJc") * 15):
        told.append(asked.folds(facing := hand("r270", hole, str(number))))
        review = plain.review(facing)
        (read,) = review.translations
        chance = read.lower_probability if read.chosen == read.lower else 1 - read.lower_probability
        parts[read.chosen] = chance * review.policy[:, 0]
    assert len(parts) == 2
    assert np.abs(np.array(told) - sum(parts.values())).max() < 1e-6


def test_a_range_policy_is_the_one_that_was_played(bots):
    for player in (bots[1], RandomPlayer(), AlwaysCall()):
        decision = player.act(facing := hand("r300", "2d2c"))
        actions, probabilities = range_policy(player, facing)
        played = {action: share for action, share in zip(actions, probabilities[0], strict=True) if share}
        assert played == pytest.approx(dict(decision.policy))


def test_a_policy_that_may_depend_on_the_cards_is_unknown():
    class Peeking(AlwaysCall):
        pass

    assert range_policy(Peeking(), hand("")) is None
    assert range_policy(RandomPlayer(), hand("", hand_id=None)) is None
