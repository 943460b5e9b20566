from dataclasses import replace

import numpy as np
import pytest

from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, FOLD
from bot.poker.cards import HAND_CARDS, HAND_COUNT, live_hands, parse_cards
from bot.poker.evaluator import evaluate
from bot.poker.game import FLOP, RIVER, TURN, Game
from bot.poker.hand import Hand
from bot.poker.tree import Menu, all_in, sized_raise
from offline.evaluation.players.baselines import BASELINES
from offline.evaluation.streets import judge
from offline.evaluation.streets.estimate import situations
from offline.evaluation.streets.judge import Judge
from offline.evaluation.streets.range_match import range_match
from offline.evaluation.streets.ranges import Table
from offline.evaluation.streets.subjects import Answer, BlindSubject, BotSubject

BOARD, GAME = parse_cards("Qh7c2d3s9h"), Game(stacks=(1500, 1500))
SIZES = ((0, 0.6), (), ())
CALLER = BlindSubject(BASELINES["call"]())


def new_bot(**settings):
    return Bot(BotSettings(seed=1, threads=1, **settings))


def seat_after(subject, number, betting):
    seat = replace(Table.start((subject, subject), GAME)[number], cards=BOARD)
    for state, action in parse_betting(betting, GAME).replay():
        seat = seat.moves()[action] if state.actor == number else seat.after(action)
    return seat


@pytest.fixture(autouse=True)
def few_sizes(monkeypatch):
    monkeypatch.setitem(judge.SIZES, RIVER, SIZES)


@pytest.fixture(scope="module")
def pairs():
    """For each two hands: whether they can meet on the board, and the first's result at a showdown."""
    live = live_hands(BOARD)
    ranks = np.array(
        [evaluate((*hole, *BOARD)) if live[h] else 0 for h, hole in enumerate(HAND_CARDS.tolist())]
    )
    holds = np.eye(52)[HAND_CARDS].sum(axis=1)
    meets = (holds @ holds.T == 0) * np.outer(live, live) * 1.0
    return meets, meets * np.sign(ranks[:, None] - ranks)


@pytest.mark.parametrize("number", [0, 1])
def test_the_river_agrees_with_a_plain_best_response_to_real_play(monkeypatch, pairs, number):
    monkeypatch.setitem(judge._SELDOM, RIVER, 0)
    bot, menu = new_bot(iterations=3), Menu(((), (), (), (*SIZES, ())), commitment=0.8)
    meets, wins = pairs

    def best(betting, reach):
        if betting.is_over:
            result = wins if betting.folded is None else meets * (1 if betting.folded == number else -1)
            return min(betting.spent) * result @ reach
        if betting.actor != number:
            return np.max([best(betting.after(action), reach) for action in menu(betting)], axis=0)
        hand = Hand(betting, number, parse_cards("AsKd"), BOARD, "1")
        bot.act(hand)
        review = bot.review(hand)
        return sum(
            best(betting.after(action), reach * shares)
            for action, shares in zip(review.actions, review.policy.T, strict=True)
            if (reach * shares).any()
        )

    seat = seat_after(BotSubject(bot), number, "cc/cc/cc/")
    other, real = seat.reading(), Judge(seat).real(seat)
    assert real.high == pytest.approx(
        other @ best(seat.betting, seat.reach) / (other @ meets @ seat.reach), abs=0.01
    )


def test_the_responder_holds_the_range_that_the_bot_reads():
    bot = new_bot(iterations=3)
    for line in ("cc/", "cc/cc/"):
        seat = seat_after(BotSubject(bot), 0, line)
        review = bot.review(Hand(seat.betting, 0, parse_cards("AsKd"), seat.board))
        assert seat.reading() == pytest.approx(review.opponent_range)


def test_a_caller_loses_its_stack_to_every_better_hand(pairs):
    meets, wins = pairs
    edges = wins.sum(axis=1)[live_hands(BOARD)] / meets.sum(axis=1).max()
    seat = seat_after(CALLER, 0, "cc/cc/cc/")
    assert Judge(seat).real(seat).high == pytest.approx(
        np.maximum(100 * edges, 1500 * edges).mean(), abs=0.01
    )


def test_more_iterations_lose_less_and_a_good_solve_hardly_anything():
    seat = seat_after(BotSubject(new_bot(iterations=3)), 1, "cc/cc/cc/")
    river = Judge(seat)
    rough, good = (river.loss(replace(seat, subject=BotSubject(new_bot(iterations=n)))) for n in (3, 200))
    assert rough.pct > 5
    assert -good.error_pct < good.pct < 1.5


class Scripted:
    """From the flop on, a share of every hand bets the pot and a share folds to a bet."""

    def __init__(self, bets=0.0, folds=0.0):
        self._bets, self._folds = bets, folds

    def answers(self, hand, memory):
        betting = hand.betting
        action, share = (FOLD, self._folds) if betting.to_call else (sized_raise(betting, 1), self._bets)
        shares = np.full(HAND_COUNT, share * bool(hand.board))
        return [Answer(1, {CALL: 1 - shares, action: shares}, None)]


def test_weights_give_the_chance_of_reaching_a_street():
    drawn = list(situations(Scripted(bets=0.5, folds=0.4), Game(), 150, 1, (FLOP, TURN, RIVER)))
    goes_on = 0.25 + 0.75 * 0.6
    for street, chance in {FLOP: 1, TURN: goes_on, RIVER: goes_on**2}.items():
        weights = [each.weight for each in drawn if each.seat.betting.street == street]
        assert len(weights) == 150
        assert np.mean(weights) == pytest.approx(chance, rel=0.12)


def test_a_range_match_counts_folds():
    rate = range_match([Scripted(bets=1), Scripted(folds=1)], GAME, 3, 1)
    assert (rate.hands, rate.mbb) == (6, pytest.approx(1000))


def test_a_range_match_counts_showdowns():
    class Shover:
        def answers(self, hand, memory):
            shoves = np.zeros(HAND_COUNT)
            if hand.betting.street == RIVER:
                live = np.flatnonzero(live_hands(hand.board))
                ranks = np.array([evaluate((*hole, *hand.board)) for hole in HAND_CARDS[live].tolist()])
                shoves[live] = ranks > np.median(ranks)
                apart = np.eye(52)[HAND_CARDS[live]].sum(axis=1)
                results = np.sign(ranks[:, None] - ranks) * (apart @ apart.T == 0)
                expected.append(14_000 * shoves[live] @ results.sum(axis=1) / (1081 * 990))
            return [Answer(1, {CALL: 1 - shoves, all_in(hand.betting): shoves}, None)]

    expected = []
    rate = range_match([Shover(), CALLER], GAME, 30, 1)
    assert abs(rate.mbb - np.mean(expected)) < 1.5 * rate.ci95 < np.mean(expected) / 3


def test_the_command(holdem):
    flags = "--method", "streets", "--situations", 1, "--seed", 3, "--game", "stack=3bb"
    found = holdem("exploit", "call", *flags, "--json").json
    assert list(found["streets"]) == ["flop", "turn", "river"]
    for street in found["streets"].values():
        assert street["loss_pct"] > 5
        assert street["mbb"] == pytest.approx(20 * street["loss_pct"])
    assert found["mbb"] == pytest.approx(sum(street["mbb"] for street in found["streets"].values()))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("call", "--game", "seats=3"), "heads-up only"),
        (("random",), "does not tell"),
        (("fold",), "too soon"),
        (("call", "--situations", 0), "--situations"),
        (("call", "--hands", 10), "belongs to --method lbr"),
        (("call", "--workers", 2), "no use for"),
    ],
)
def test_what_cannot_be_judged_is_refused(holdem, arguments, cause):
    run = holdem("exploit", "--method", "streets", *arguments)
    assert run.status == 2
    assert cause in run.err
