"""The real bot at tables of three to nine."""

import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.helpers.states import random_action, random_deal, random_table
from bot.agent.tracking.heads_up import HeadsUpPot, has_two_left
from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import parse_cards
from bot.poker.game import Game
from bot.poker.hand import Deal, Hand

SIX = Game.table([10_000] * 6)
FLOP, RIVER = "Qh7c2d", "Qh7c2d3s9h"


@pytest.mark.parametrize("time_ms", [0, None])
def test_it_plays_whole_hands_at_odd_tables_without_a_fallback(new_bot, time_ms):
    bot, rng, methods = new_bot(iterations=4), random.Random(1), set()
    for number in range(25):
        betting = Betting.start(game := random_table(rng))
        deal, seat = random_deal(rng, game.seats), rng.randrange(game.seats)
        while not betting.is_over:
            action = random_action(rng, betting, folding=0.4)
            if betting.actor == seat:
                decision = bot.act(hand := deal.view(betting, str(number)), time_ms)
                review = bot.review(hand)
                assert decision.source != "fallback"
                assert all(map(betting.is_legal, review.actions))
                assert (review.betting, len(review.ranges)) == (betting, game.seats)
                methods.add(review.method.split()[-2:][0])
                action = CALL if decision.action == FOLD else decision.action
            betting = betting.after(action)
    assert methods >= ({"multiway", "flop", "turn"} if time_ms is None else {"multiway", "blueprint"})


def test_two_seats_that_are_left_have_the_same_choices_in_the_heads_up_game():
    rng, compared = random.Random(2), 0
    for _ in range(600):
        betting, pot = Betting.start(random_table(rng)), None
        while not betting.is_over:
            if not pot and has_two_left(betting):
                pot = HeadsUpPot(betting, ())
                seen = pot.start()
            action = random_action(rng, betting, folding=0.5)
            if pot:
                bounds = seen.raise_range and tuple(pot.outward(raise_to(t)).total for t in seen.raise_range)
                assert (pot.seats[seen.actor], seen.to_call) == (betting.actor, betting.to_call)
                assert bounds == betting.raise_range
                assert 0 <= betting.pot - seen.pot <= 1
                assert pot.real_betting(seen) == betting
                seen, compared = seen.after(pot.inward(action)), compared + 1
            betting = betting.after(action)
        assert not pot or seen.is_over
    assert compared > 500


def test_a_pot_between_two_is_solved_heads_up_with_the_dead_money_and_the_real_order(bot, hand):
    first = bot.review(hand("r250fffcf/", "AsKd", FLOP, SIX))
    assert (first.betting.actor, first.betting.pot, first.method) == (0, 600, "flop solve")
    assert raise_to(250 + 198) in first.actions, "a third of the real pot"
    assert bot.review(hand("r250fffcf/cr777", "AsKd", FLOP, SIX)).method == "safe nested solve"
    assert bot.review(hand("r250fffcf/cr777c/", "AsKd", FLOP + "3s", SIX)).method == "safe turn solve"


def test_a_fold_within_a_street_hands_the_pot_to_the_heads_up_solver(bot, hand):
    assert bot.review(hand("r250fffcc/", "AsKd", FLOP, SIX)).method == "multiway solve"
    assert bot.review(hand("r250fffcc/r700fr2000", "AsKd", FLOP, SIX)).method.endswith("nested solve")


def test_a_big_blind_ante_heads_up_widens_the_calls(bot, hand):
    games = Game(stacks=(1000, 1000)), Game(stacks=(1100, 1000), bb_ante=100)
    plain, with_ante = (bot.review(hand("r1000", "AsKd", game=game)).policy[:, 1].mean() for game in games)
    assert with_ante > plain + 0.03


def test_no_solve_knows_the_bots_cards_and_a_replica_agrees(new_bot, hand):
    bot, replica = new_bot(iterations=10), new_bot(iterations=10, cache_mb=0)
    for betting, board in (("r250ffcc", ""), ("r250ffccc/c", FLOP), ("r250ffccc/ccr800fc", FLOP)):
        played = bot.review(hand(betting, "AsKd", board, SIX))
    assert np.array_equal(played.policy, replica.review(hand(betting, "5s5d", board, SIX)).policy)


def test_the_bots_range_follows_what_it_played(bot, hand):
    before = bot.review(hand("r250ffcc", "AsKd", game=SIX))
    after = bot.review(hand("r250ffccc/c", "AsKd", FLOP, SIX))
    called = before.policy[:, before.actions.index(CALL)] * (after.own_range > 0)
    assert np.abs(after.own_range - called / called.sum()).sum() < 0.005


@pytest.mark.parametrize("time_ms", [0, None])
@pytest.mark.parametrize(
    ("betting", "hole", "board", "kind", "least", "most"),
    [
        ("", "AsAd", "", "raise", 0.9, 1),
        ("", "7s2d", "", "fold", 0.99, 1),
        ("ccc", "KsKd", "", "fold", 0, 0),
        ("r10000cc", "AsAd", "", "fold", 0, 0),
        ("r10000", "Js9d", "", "fold", 0.99, 1),
        ("r250fffcc/ccc/ccc/r10000c", "QsQd", RIVER, "fold", 0, 0),
        ("r250fffcc/ccc/ccc/r10000c", "5s4d", RIVER, "fold", 1, 1),
    ],
)
def test_it_is_sensible_with_and_without_time(
    bot, hand, share, time_ms, betting, hole, board, kind, least, most
):
    decision = bot.act(hand(betting, hole, board, SIX, hand_id=None), time_ms)
    assert decision.source != "fallback"
    assert least - 1e-9 <= share(decision, kind) <= most + 1e-9


def test_a_check_that_only_another_engine_asks_for_is_given(bot):
    betting = parse_betting("r300cc/", Game.table([900, 900, 900], rules="lenient"))
    alone = betting._replace(game=replace(betting.game, stacks=(900, 300, 300)))
    assert bot.act(Hand(alone, 0, parse_cards("AsKd"), parse_cards(FLOP))).action == CALL


def test_each_named_player_is_learned_apart_and_played_against(new_bot, share):
    bot, rng = new_bot(style="adaptive", iterations=20), random.Random(3)
    game, names = Game.table([3000] * 4), ("rock", "limper", "me", None)
    for number in range(60):
        seats, betting = names[number % 4 :] + names[: number % 4], Betting.start(game)
        while not betting.is_over:
            name = seats[betting.actor]
            opens = name == "me" and not betting.street and not betting.raises
            action = FOLD if betting.to_call and name != "limper" else CALL
            betting = betting.after(raise_to(300) if opens else action)
        seen = random_deal(rng, 4).seen_by(seats.index("me"), betting, str(number), players=seats)
        assert bot.observe(seen)
    assert not bot.observe(seen)
    assert sorted(bot.profiles.names()) == ["limper", "rock"]
    assert "folds too often" in bot.profiles.learned("rock").notes
    assert "calls too often" in bot.profiles.learned("limper").notes

    def opening(blinds):
        deal = Deal(((), (), (), parse_cards("AsKd")), ())
        asked = deal.view(parse_betting("f", game), str(blinds), players=(*blinds, None, "me"))
        review = bot.review(asked)
        return review.policy[:, [action.kind == "raise" for action in review.actions]].sum(axis=1).mean()

    assert opening(("rock", "rock")) > opening((None, None)) + 0.2


def test_a_flop_that_is_only_a_call_or_a_fold_is_solved_on_the_clock(new_bot, hand):
    asked = hand("r300cc/r600f", "AsKd", FLOP, Game.table([600, 9000, 9000]))
    assert new_bot(iterations=None, time_ms=5000).act(asked).source == "endgame"
