"""Solving before the flop, for the real stacks and bets."""

import numpy as np
import pytest

from bot.agent.budget import Budget
from bot.agent.search import preflop_solver
from bot.jit.deadline import Deadline
from bot.poker.cards import hand_index, parse_cards
from bot.poker.game import LIMIT, Game


def stacks(chips, ante=0):
    return Game(stacks=(chips, chips), ante=ante)


@pytest.mark.parametrize(
    ("betting", "hole", "chips", "kind"),
    [
        ("r700", "As5d", 700, "call"),
        ("r500", "Ks7d", 500, "call"),
        ("r200r1800", "As9d", 1800, "call"),
        ("r5900", "Qs9s", 5900, "fold"),
    ],
)
def test_an_all_in_between_the_bundles_stacks(bot, hand, share, betting, hole, chips, kind):
    assert share(bot.act(hand(betting, hole, game=stacks(chips))), kind) == 1


@pytest.mark.parametrize("time_ms", [0, None])
@pytest.mark.parametrize("total", [10_000, 14_000, 19_999, 20_000])
def test_premiums_go_on_against_a_raise_of_any_size(bot, hand, share, total, time_ms):
    for hole in ("AsKs", "JsJd"):
        assert share(bot.act(hand(f"r300r{total}", hole, hand_id=None), time_ms), "fold") < 0.1


@pytest.mark.parametrize(("chips", "published"), [(200, 1.0), (400, 0.74), (500, 0.62)])
def test_a_short_shove_is_called_as_in_nash_push_or_fold(bot, hand, chips, published):
    review = bot.review(hand(f"r{chips}", "AsKd", game=stacks(chips)))
    assert review.policy[:, 1].mean() == pytest.approx(published, abs=0.04)


def test_an_ante_widens_the_calls(bot, hand):
    calls = [bot.review(hand("r900", "AsKd", game=stacks(900, ante))).policy[:, 1].mean() for ante in (0, 50)]
    assert calls[1] > calls[0] + 0.1


def test_only_the_shorter_stack_counts(bot, hand):
    games = stacks(1700), Game(stacks=(1700, 90_000))
    even, uneven = (bot.review(hand(f"r{game.stacks[1]}", "AsKd", game=game)) for game in games)
    assert np.array_equal(even.policy, uneven.policy)


def test_some_of_the_best_hands_limp_so_that_a_large_raise_cannot_punish_a_limp(bot, hand):
    limps = bot.review(hand("", "AsKd")).policy[:, 1]
    best = [hand_index(parse_cards(hole)) for hole in ("AsAh", "KsKh", "QsQh")]
    assert limps.mean() < 0.02 or limps[best].mean() > 0.1


def test_an_open_is_read_as_a_wide_range_whichever_size_the_solution_prefers(bot, hand):
    opens = [bot.review(hand(f"r{total}", "AsKd")).opponent_range for total in (200, 250, 300)]
    good = [hand_index(parse_cards(hole)) for hole in ("AsQd", "KsJs", "9s9d", "Ts9s")]
    for weights in opens:
        assert weights[good].min() > 0.4 * weights.mean() > weights[hand_index(parse_cards("7s2d"))]


def test_the_other_seat_plays_as_the_first_to_act_on_the_flop_would(bot, hand):
    usual, reversed_ = (Game(first_to_act=(1, seat, seat, seat)) for seat in (0, 1))
    folds = [bot.review(hand("", "AsKd", game=game)).policy[:, 0].mean() for game in (usual, reversed_)]
    assert folds[1] > folds[0] + 0.05


def test_a_known_line_needs_no_time_and_every_replica_agrees(new_bot, hand):
    bot, replica = new_bot(iterations=None, time_ms=60_000), new_bot(cache_mb=0)
    opening, facing = (hand(line, "Kh9h", game=stacks(4321, 7)) for line in ("", "r214r777"))
    assert bot.solves(facing)
    bot.act(opening)
    first = bot.review(facing)
    bot.forget()
    assert not bot.solves(facing)
    again = bot.review(facing, time_ms=0.5)
    assert (again.source, again.method, again.degraded) == ("endgame", "preflop solve", False)
    assert np.array_equal(first.policy, again.policy)
    assert np.array_equal(first.policy, replica.review(facing).policy)


def test_a_new_line_with_no_time_goes_to_the_blueprint(new_bot, hand):
    decision = new_bot(iterations=None).act(hand("r277", "Kh9h"), time_ms=0.001)
    assert (decision.source, decision.degraded) == ("blueprint", True)


def test_a_solution_is_not_used_for_a_range_that_was_played_without_it(new_bot, hand):
    bot = new_bot(iterations=None, time_ms=60_000)
    solved = bot.review(hand("r300r1111", "Kh9h", hand_id="solved"))
    played = bot.review(hand("", "Kh9h", hand_id="hurried"), time_ms=0)
    hurried = bot.review(hand("r300r1111", "Kh9h", hand_id="hurried"))
    raised = played.policy[:, [action.total for action in played.actions].index(300)]
    assert np.abs(hurried.own_range - raised / raised.sum()).sum() < 0.005
    assert not np.array_equal(solved.policy, hurried.policy)


def cut_off(bot, asked):
    """On a clock that stands still."""
    return bot.begin(asked, Budget(solve_by=1, now=lambda: 0)).wait()


def test_solves_that_are_cut_off_add_up_to_what_a_fresh_replica_finds(new_bot, hand, monkeypatch):
    bot, asked = new_bot(iterations=None), hand("r277", "Kh9h", hand_id=None)
    fresh, reached = new_bot().review(asked), []
    monkeypatch.setattr(Budget, "deadline", lambda *_: Deadline(0))
    while bot.solves(asked):
        reached.append(cut_off(bot, asked).iterations)
    assert len(reached) > 5
    bot.forget()
    assert np.array_equal(bot.review(asked, time_ms=0.5).policy, fresh.policy)


def test_the_kept_solutions_are_bounded_in_bytes(new_bot, hand, monkeypatch):
    monkeypatch.setattr(preflop_solver, "_CACHE_BYTES", 40_000)
    bot, hands = new_bot(), [hand("", "AsKd", game=stacks(chips)) for chips in range(300, 312)]
    for asked in hands:
        bot.act(asked)
    assert 20_000 < bot._reasoner._solvers[1]._kept.currsize <= 40_000
    assert [bot.solves(hands[0]), bot.solves(hands[-1])] == [True, False]


def test_in_limit_the_blueprint_plays_before_the_flop(bot, hand):
    decision = bot.act(hand("r", "AsKd", game=LIMIT))
    assert (decision.source, decision.degraded) == ("blueprint", False)
