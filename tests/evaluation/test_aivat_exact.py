"""The estimator's mean over every deal and every line of a small game is the game's value."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest

from bot.poker.betting import Betting
from bot.poker.game import Game
from bot.poker.tree import Menu
from offline.evaluation.players.policies import RangePolicy
from offline.evaluation.variance import aivat

# Leduc with five cards, and stacks so short that a second raise is all-in.
RANKS = (0, 0, 1, 1, 2)
DECK = range(len(RANKS))
GAME = Game("limit", (1, 1), (5, 5), 0, (1, 0), (2, 4), (2, 2))
MENU = Menu(((), ()))


def outcome(first, second, shared):
    own, other = (RANKS[card] + 3 * (RANKS[card] == RANKS[shared]) for card in (first, second))
    return np.sign(own - other)


@cache
def outcomes(board):
    table = np.zeros((len(DECK), len(DECK)))
    for pair in permutations(set(DECK) - set(board), 2):
        table[pair] = np.mean([outcome(*pair, card) for card in board or set(DECK) - set(pair)])
    return table


class SmallCards:
    def live(self, board):
        return np.array([card not in board for card in DECK])

    def unblocked(self, rival):
        return rival.sum() - rival

    def net_wins(self, board, rivals, care):
        return rivals @ outcomes(board).T

    def edge(self, board, first, second, care):
        return first @ outcomes(board) @ second / (first @ self.unblocked(second))


@cache
def policy_at(betting, board, variant=0):
    """Arbitrary, and some hands never take some actions."""
    actions, line = tuple(MENU(betting)), [action.total for _, action in betting.replay()]
    rng = np.random.default_rng([variant, len(line), *line, *board])
    weights = rng.random((len(DECK), len(actions)))
    weights *= weights >= weights.max(axis=1, keepdims=True) / 4
    return RangePolicy(actions, weights / weights.sum(axis=1, keepdims=True))


@cache
def every_hand():
    def lines(betting, holes, boards, chance):
        if betting.is_over:
            yield betting, holes, boards, chance
            return
        policy = policy_at(betting, boards[betting.street])
        for action, share in zip(policy.actions, policy.probabilities[holes[betting.actor]], strict=True):
            if share:
                yield from lines(betting.after(action), holes, boards, chance * share)

    deals, start = list(permutations(DECK, 3)), Betting.start(GAME)
    return [hand for deal in deals for hand in lines(start, deal[:2], ((), deal[2:]), 1 / len(deals))]


def moments(result):
    chances, results = np.array([(chance, result(*hand)) for *hand, chance in every_hand()]).T
    return chances @ results, chances @ (results - chances @ results) ** 2


def chips(betting, holes, boards):
    return betting.payoffs({1: 0, 0: None, -1: 1}[outcome(*holes, *boards[1])])[0]


def estimator(is_known, cards=SmallCards, forecast_as=0):
    def result(betting, holes, boards):
        def policy(before, variant=forecast_as):
            return policy_at(before, boards[before.street], variant) if is_known(before) else None

        policies = [policy(before, 0) for before, _ in betting.replay()]
        return aivat.estimate(cards(), betting, holes, boards, policies, policy)

    return result


@pytest.mark.parametrize(
    ("is_known", "forecast_as", "variance_left"),
    [
        pytest.param(lambda _: True, 0, 0.05, id="both"),
        pytest.param(lambda _: True, 1, 0.2, id="both, with wrong forecasts"),
        pytest.param(lambda betting: betting.actor == 0, 0, 0.6, id="the first"),
        pytest.param(lambda betting: betting.actor == 1, 0, 0.6, id="the second"),
        pytest.param(lambda betting: betting.street == 0, 0, 0.6, id="on one street"),
        pytest.param(lambda _: False, 0, 0.7, id="neither"),
    ],
)
def test_the_mean_is_exact_and_the_variance_falls(is_known, forecast_as, variance_left):
    (value, raw_variance), (mean, variance) = map(
        moments, (chips, estimator(is_known, forecast_as=forecast_as))
    )
    assert abs(value) > 0.01
    assert mean == pytest.approx(value, abs=1e-12)
    assert variance < variance_left * raw_variance


def test_a_wrong_term_would_show(monkeypatch):
    class WithoutCardRemoval(SmallCards):
        def unblocked(self, rival):
            return np.full(len(DECK), rival.sum())

    def with_even_chances(*arguments, right=aivat.action_values):
        chances, values = right(*arguments)
        even = (chances > 0) / np.count_nonzero(chances)
        return even, values * even / np.maximum(chances, 1e-12)

    value = moments(chips)[0]
    assert abs(moments(estimator(lambda _: True, WithoutCardRemoval))[0] - value) > 1e-3
    monkeypatch.setattr(aivat, "action_values", with_even_chances)
    assert abs(moments(estimator(lambda _: True))[0] - value) > 1e-3
