"""Hands whose right play no poker player would dispute, most of them far off the blueprint's tree."""

import random

import numpy as np
import pytest

from benchmarks.helpers.states import random_action, random_states
from bot.poker.betting import Betting
from bot.poker.cards import HAND_CARDS, cards_text, live_hands, parse_cards
from bot.poker.evaluator import evaluate
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.hand import Hand

DEEP = Game(stacks=(500_000, 500_000))


def test_aces_never_fold_before_the_flop(new_bot, share):
    bot, rng = new_bot(postprocess="none"), random.Random(1)
    for game in [NO_LIMIT, LIMIT, DEEP, Game(stacks=(700, 3000), ante=25)] * 15:
        betting = Betting.start(game)
        while not betting.is_over and betting.street == 0:
            assert share(bot.act(Hand(betting, betting.actor, parse_cards("AsAh"), ())), "fold") == 0
            betting = betting.after(max(random_action(rng, betting) for _ in range(3)))


@pytest.mark.parametrize("hole", ["7s2h", "Js8s", "Ks9h", "4s4h", "As5h"])
@pytest.mark.parametrize(("betting", "game"), [("r7200", NO_LIMIT), ("r20000", NO_LIMIT), ("r300000", DEEP)])
def test_weak_hands_fold_to_a_huge_raise(bot, hand, share, hole, betting, game):
    for number in range(30):
        assert share(bot.act(hand(betting, hole, game=game, hand_id=str(number))), "fold") > 0.8


def test_the_nuts_raise_after_a_long_river(bot, hand, share):
    asked = hand("r250c/cc/r500r1050r3000c/r6000r10200", "AhKh", "QhJhTh3c8d")
    assert share(bot.act(asked), "raise") > 0.95


@pytest.mark.parametrize("betting", ["r300c/cc/cr20000", "r300c/cc/cc/cr20000", "r300c/cc/cc/cr19999"])
def test_a_line_that_the_solution_never_takes(bot, hand, share, betting):
    board = "QhJhTh3c8d"[: 4 + 2 * betting.count("/")]
    assert share(bot.act(hand(betting, "AhKh", board)), "fold") == 0
    assert share(bot.act(hand(betting, "5s2d", board)), "fold") == 1


def test_a_tiny_bet_that_ends_the_abstract_street_is_not_called_blindly(blueprint, hand, share):
    nuts = [blueprint.act(hand("r2000c/cr2100", "AhKh", "QhJhTh", hand_id=str(n))) for n in range(20)]
    assert sum(share(decision, "raise") for decision in nuts) > 10
    assert all(share(decision, "fold") == 0 for decision in nuts)


def test_a_raising_war_that_outruns_the_tree(new_bot, blueprint, hand, share):
    bot = new_bot(iterations=100)
    war = "r300c/" + "".join(f"r{300 * 2**n}" for n in range(1, 10))
    assert share(bot.act(hand(war, "5s2d", "QhJhTh", DEEP)), "fold") == 1
    assert share(bot.act(hand(war, "AhKh", "QhJhTh", DEEP)), "fold") == 0
    assert share(blueprint.act(hand(war, "5s2d", "QhJhTh", DEEP)), "fold") == 1
    assert share(blueprint.act(hand(war, "AhKh", "QhJhTh", DEEP)), "raise") == 1


def test_play_goes_on_after_an_abstract_all_in_that_left_chips_behind(bot, hand, share):
    assert share(bot.act(hand("r12000c/r20000", "KsKd", "Kh7c2d")), "call") == 1
    assert share(bot.act(hand("r12000c/r20000", "5s4d", "KhKcQd")), "fold") == 1


def test_a_few_chips_more_are_called_with_any_hand(bot, hand, share):
    short = Game(stacks=(20_000, 130))
    assert share(bot.act(hand("r130", "7s2h", game=short)), "call") == 1
    assert share(bot.act(hand("r19900r20000", "7s2h")), "call") == 1


@pytest.mark.parametrize("endgame", [False, True])
def test_every_state_gets_a_legal_action_from_a_proper_policy(new_bot, endgame):
    bot = new_bot(endgame=endgame, iterations=1)
    for asked, _ in zip(random_states(7), range(40 if endgame else 400), strict=False):
        decision = bot.act(asked)
        game, street = asked.betting.game, asked.betting.street
        is_solved = street > 1 or (bot._reasoner.models.pick(game) if street else not game.is_limit)
        assert decision.source == ("endgame" if endgame and is_solved else "blueprint")
        assert decision.action in dict(decision.policy)
        assert all(asked.betting.is_legal(action) for action, _ in decision.policy)
        assert sum(p for _, p in decision.policy) == pytest.approx(1)


@pytest.mark.parametrize("game", [Game(stacks=(20_000, 60)), Game(stacks=(100, 100)), Game(ante=300)])
def test_the_small_blind_never_folds_at_a_price_that_any_hand_beats(bot, hand, game):
    assert bot.review(hand("", "9h4d", game=game)).policy[:, 0].max() == 0


def test_a_pair_never_folds_at_thirty_to_one(bot, blueprint, hand, share):
    for number, player in enumerate([bot] + [blueprint] * 100):
        asked = hand("cr200r840r1480c/r1580", "Th4h", "Qd4d2h", Game(stacks=(50_000, 50_000)), str(number))
        assert share(player.act(asked), "fold") == 0


def test_nothing_is_never_a_call_of_a_bet_below_the_smallest_size(blueprint, hand, share):
    hands = [hand("r300r900c/r1400", "3h2h", "KsQsJd", hand_id=str(number)) for number in range(20)]
    assert all(share(blueprint.act(asked), "call") == 0 for asked in hands)


@pytest.mark.parametrize(
    ("betting", "hole", "board"),
    [
        ("r250r900c/r2700c/r8100c/cr20000", "AcAd", "AsKsQsJsTs"),
        ("r250c/cc/cc/cr625", "7c2d", "AsKsQsJsTs"),
        ("r250c/cc/cc/cr625", "3c2d", "AsKdQhJcTc"),
        ("r250c/cc/cc/cr625r1625r4225", "Ac2d", "9s9h9d9c5s"),
        ("r250c/cc/r500r1300r3380", "Kc2d", "AsAhAdAc"),
        ("r250c/r415r1245r2988", "AsKs", "QsJsTs"),
    ],
)
def test_without_time_a_hand_that_cannot_lose_never_folds(bot, hand, share, betting, hole, board):
    decision = bot.act(hand(betting, hole, board, hand_id=None), time_ms=0)
    assert (decision.source, share(decision, "fold")) == ("blueprint", 0)


def test_without_time_no_river_gives_a_fold_of_the_nuts_or_a_call_with_nothing(bot, hand):
    rng = random.Random(2)
    for _ in range(25):
        board = rng.sample(range(52) if rng.random() < 0.5 else range(32, 52), 5)
        line = rng.choice(
            ["r250c/cc/cc/r625", "r200c/r332c/cc/cr830", "cc/cc/cc/r1000", "r250c/cc/cc/r20000"]
        )
        hole = [card for card in range(52) if card not in board][:2]
        review = bot.review(hand(line, cards_text(hole), cards_text(board), hand_id=None), time_ms=0)
        live = np.flatnonzero(live_hands(board))
        ranks = np.array([evaluate([*board, *HAND_CARDS[each].tolist()]) for each in live])
        assert not review.policy[live[ranks == ranks.max()], 0].any()
        ties = review.opponent_range[live[ranks == ranks.min()]].sum()
        if ties < 0.5:
            assert not review.policy[live[ranks == ranks.min()], 1].any()


@pytest.mark.parametrize("time_ms", [0, None])
def test_top_pair_with_no_kicker_does_not_call_a_shove_of_forty_pots(bot, hand, share, time_ms):
    assert share(bot.act(hand("r250c/r20000", "Qc3h", "Qd6s4h", hand_id=None), time_ms), "fold") > 0.8
