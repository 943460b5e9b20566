"""The estimates at larger tables have the mean of the chips won."""

from functools import cache
from itertools import combinations, islice, permutations

import numpy as np
import pytest

from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import HAND_CARDS, hand_index, parse_cards
from bot.poker.dealer import deals
from bot.poker.evaluator import evaluate
from bot.poker.game import Game
from bot.poker.hand import Deal
from bot.poker.tree import Menu
from offline.evaluation.match import play_match
from offline.evaluation.play.aivat_table import aivat_values
from offline.evaluation.play.referee import Seat, play_hand
from offline.evaluation.players.baselines import AlwaysCall
from offline.evaluation.players.policies import RangePlayer, RangePolicy
from offline.evaluation.variance import table_aivat
from offline.evaluation.variance.all_in import all_in_values
from offline.evaluation.variance.holdem_cards import starting_luck
from offline.evaluation.variance.table_cards import HoldemTable

# Leduc for three, with a big-blind ante and stacks that make side pots.
RANKS = (0, 0, 1, 1, 2, 2)
DECK = range(len(RANKS))
GAME = Game("limit", (1, 2, 0), (4, 9, 12), 0, (2, 0), (2, 4), (1, 2), bb_ante=1)


def ranks(holes, shared):
    return [RANKS[card] + 3 * (RANKS[card] == RANKS[shared]) for card in holes]


class SmallTable:
    def __init__(self, holes, hero):
        self.hero, self.face_up = hero, holes[:hero] + holes[hero + 1 :]

    def live(self, board):
        return np.array([card not in board + self.face_up for card in DECK])

    def shares(self, board, seats, is_careful):
        return small_shares(self.hero, self.face_up, board, seats)


@cache
def small_shares(hero, face_up, board, seats):
    table = np.zeros((3, len(DECK)))
    for hand in set(DECK) - {*face_up, *board}:
        holes = (*face_up[:hero], hand, *face_up[hero:])
        rests = board or set(DECK) - set(holes)
        for card in rests:
            best = max(ranks(holes, card)[seat] for seat in seats)
            winners = [seat for seat in seats if ranks(holes, card)[seat] == best]
            table[winners, hand] += 1 / len(winners) / len(rests)
    return table


@cache
def policy_at(betting, board, hero):
    """Arbitrary. Only the hero mixes, which keeps the lines few."""
    actions, line = tuple(Menu(((), ()))(betting)), [action.total for _, action in betting.replay()]
    weights = np.random.default_rng([len(line), *line, *board]).random((len(DECK), len(actions)))
    weights[:, [action == FOLD for action in actions]] /= 2
    weights *= weights >= weights.max(axis=1, keepdims=True) / (2 if betting.actor == hero else 1)
    return RangePolicy(actions, weights / weights.sum(axis=1, keepdims=True))


@cache
def every_hand(hero):
    def lines(betting, holes, boards, chance):
        if betting.is_over:
            yield betting, holes, boards, chance
            return
        policy = policy_at(betting, boards[betting.street], hero)
        for action, share in zip(policy.actions, policy.probabilities[holes[betting.actor]], strict=True):
            if share:
                yield from lines(betting.after(action), holes, boards, chance * share)

    dealt, start = list(permutations(DECK, 4)), Betting.start(GAME)
    return [hand for deal in dealt for hand in lines(start, deal[:3], ((), deal[3:]), 1 / len(dealt))]


def moments(hero, result):
    chances = np.array([chance for *_, chance in every_hand(hero)])
    results = np.array([result(*hand) for *hand, _ in every_hand(hero)])
    return chances @ results, chances @ (results - chances @ results) ** 2


def chips(betting, holes, boards):
    return betting.settle(ranks(holes, *boards[1]))


def estimator(hero, known_streets=2, table=SmallTable):
    def result(betting, holes, boards):
        policies = [
            policy_at(before, boards[before.street], hero) if before.street < known_streets else None
            for before, _ in betting.replay()
        ]
        return table_aivat.estimate_table(table(holes, hero), betting, hero, holes[hero], boards, policies)

    return result


@pytest.mark.parametrize(("hero", "known_streets", "variance_left"), [(0, 2, 0.5), (1, 1, 0.7), (2, 0, 0.9)])
def test_every_seats_mean_is_exact_and_the_heros_variance_falls(hero, known_streets, variance_left):
    assert any(len(pot.seats) > 1 for betting, *_ in every_hand(hero) for pot in betting.pots()[1:])
    (value, raw), (mean, variance) = moments(hero, chips), moments(hero, estimator(hero, known_streets))
    assert np.abs(value).min() > 0.01
    assert mean == pytest.approx(value, abs=1e-12)
    assert variance[hero] < variance_left * raw[hero]


def test_a_range_that_ignored_the_others_cards_would_show():
    class WithoutCardRemoval(SmallTable):
        def live(self, board):
            return np.array([card not in board for card in DECK])

    assert np.abs(moments(0, estimator(0, 2, WithoutCardRemoval))[0] - moments(0, chips)[0]).max() > 0.01


HOLES = tuple(map(parse_cards, ("AsKs", "AdKd", "7h7c", "Qs2d")))


def mean_result(holes, board, result):
    rests = combinations(set(range(52)) - set(sum(holes, board)), 5 - len(board))
    return np.mean([result([evaluate(hole + board + rest) for hole in holes]) for rest in rests], axis=0)


@pytest.mark.parametrize("seats", [(0, 1, 2), (0, 1, 3), (2, 3)])
@pytest.mark.parametrize(("board", "tables", "error"), [("Js8s3dKh", 1, 1e-6), ("Js8s3d", 20, 0.012)])
def test_holdem_shares_are_those_of_every_run_out(seats, board, tables, error):
    def split(ranked):
        best = max(ranked[seat] for seat in seats)
        wins = np.array([seat in seats and ranked[seat] == best for seat in range(4)])
        return wins / wins.sum()

    board, hands, rng = parse_cards(board), list(map(hand_index, HOLES)), np.random.default_rng(1)
    shares = np.mean([HoldemTable(hands, 3, rng).shares(board, seats, True) for _ in range(tables)], axis=0)
    for hole in map(parse_cards, ("AhKc", "Ts9s", "4c2h")):
        exact = mean_result((*HOLES[:3], hole), board, split)
        assert shares[:, hand_index(hole)] == pytest.approx(exact, abs=error)


@pytest.mark.parametrize("rules", ["acpc", "cardroom"])
@pytest.mark.parametrize(("line", "seen"), [("cccc/r777r901cf//", 3), ("cccc/r301ccf/r777c/", 4)])
def test_an_all_in_is_the_mean_over_every_board(rules, line, seen):
    betting = parse_betting(line, Game.table([777, 901, 301, 900], rules=rules))
    deal = Deal(HOLES, parse_cards("Js8s3dKh2c"))
    assert len(betting.pots()) > 1
    assert all_in_values(betting, deal) == pytest.approx(
        mean_result(HOLES, deal.board[:seen], betting.settle)
    )


def test_a_preflop_all_in_agrees_with_the_heads_up_short_cut():
    deal, game = Deal(HOLES[1:3], ()), Game.table([500, 500])
    two = all_in_values(parse_betting("r500c///", game), deal)
    three = all_in_values(
        parse_betting("r500cf///", Game.table([500] * 3)), Deal((HOLES[1], (), HOLES[2]), ())
    )
    share = (two[0] + 500) / 1000
    assert three == pytest.approx((1100 * share - 500, -100, 1100 * (1 - share) - 500))


def test_a_big_blind_ante_counts_heads_up_too():
    game = Game.table([600, 500], bb_ante=100)
    betting, deal = parse_betting("cc/r500c//", game), Deal(HOLES[1:3], parse_cards("Js8s3dKh2c"))
    assert all_in_values(betting, deal) == pytest.approx(
        mean_result(deal.holes, deal.board[:3], betting.settle)
    )
    rate = play_match("call", "call", hands=60, seed=1, game=game).estimated_rates["aivat"]
    assert abs(rate.mbb) < 2 * rate.ci95


def test_odd_chips_stay_with_those_who_get_them():
    game, deal = Game.table([100] * 4, 1, 3, rules="cardroom"), Deal(HOLES, parse_cards("AcKcQcJcTc"))
    seats = [Seat(name, AlwaysCall(), name) for name in "abcd"]
    betting = parse_betting("ccfc/ccc/ccc/ccc", game)
    exact = parse_betting("ccfc/ccc/ccc/ccc", Game.table([100] * 4, 1, 3))
    for seat, player in enumerate(seats):
        seats[seat] = player._replace(player=Unknown(player.player))
    odd = np.subtract(aivat_values(betting, deal, seats, 1), aivat_values(exact, deal, seats, 1))
    assert odd == pytest.approx([0, 2 / 3, -1 / 3, -1 / 3])


def test_the_luck_of_a_starting_hand_has_a_mean_of_zero():
    luck = starting_luck()
    assert luck.mean() == pytest.approx(0, abs=1e-12)
    assert luck[hand_index(parse_cards("AsAd"))] == luck.max() > 0 > luck[hand_index(parse_cards("7s2d"))]


class Unknown:
    def __init__(self, player):
        self.act = player.act


class HighCards(RangePlayer):
    def range_policy(self, hand):
        betting, high = hand.betting, (HAND_CARDS.sum(axis=1) / 102) ** 2
        columns = {FOLD: 1 - high, CALL: high} if betting.to_call else {CALL: 1 - high / 2}
        if bounds := betting.raise_range:
            columns[raise_to(bounds[1])] = high / 4
        return RangePolicy.of(tuple(columns), np.column_stack(list(columns.values())))


def test_an_action_that_a_policy_rules_out_counts_as_unknown():
    class Folds(RangePlayer):
        def range_policy(self, hand):
            return RangePolicy((FOLD, CALL), np.tile([1.0, 0.0], (len(HAND_CARDS), 1)))

    betting = parse_betting("r100ffc///", Game.table([100] * 4, 5, 10))
    seats = [Seat(name, Unknown(AlwaysCall()), name) for name in "abcd"]
    seats[2] = Seat("c", Folds(), "c")
    deal = Deal(HOLES, parse_cards("Js8s3dKh2c"))
    # The deal's luck, and the noise of sampled boards, are a few big blinds at most.
    assert aivat_values(betting, deal, seats, 1) == pytest.approx(all_in_values(betting, deal), abs=15)


def test_in_holdem_the_corrections_average_zero_and_take_out_most_luck():
    game, results = Game.table([400, 900, 700, 900], ante=5), []
    players = [HighCards(), Unknown(HighCards()), HighCards(), Unknown(HighCards())]
    for number, deal in enumerate(islice(deals(2, game), 100)):
        seats = [Seat(str(seat), player, f"{number} {seat}") for seat, player in enumerate(players)]
        hand = play_hand(number, game, deal, seats).logged
        results.append((hand.payoffs, aivat_values(hand.betting, deal, seats, number)))
    raw, estimated = np.array(results).swapaxes(0, 1)
    assert np.all(np.abs(np.mean(estimated - raw, axis=0)) < 3 * np.std(estimated - raw, axis=0) / 100**0.5)
    assert np.all(estimated.var(axis=0) < np.array([0.2, 0.6, 0.2, 0.6]) * raw.var(axis=0))
