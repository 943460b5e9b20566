import numpy as np
import pytest

from bot.blueprint.library import load_library
from bot.poker.cards import HAND_CARDS, HAND_COUNT, hand_index, live_hands, parse_cards
from bot.poker.equity import equity
from bot.poker.evaluator import evaluate


@pytest.mark.parametrize("board", ["Ah7h2c9sQd", "KhKd8h3h"])
def test_against_counting(board):
    board, rng = parse_cards(board), np.random.default_rng(1)
    live = np.flatnonzero(live_hands(board))
    weights = np.zeros(HAND_COUNT)
    weights[rng.choice(live, 25, replace=False)] = rng.random(25)
    found = equity(board, weights, None)
    for hand in [*rng.choice(live, 4), weights.argmax()]:
        hole, results, counts = HAND_CARDS[hand].tolist(), [], []
        for other in np.flatnonzero(weights * live_hands(hole)):
            theirs = HAND_CARDS[other].tolist()
            rest = [[]] if len(board) == 5 else [[c] for c in range(52) if c not in (*board, *hole, *theirs)]
            for cards in rest:
                results.append(
                    np.sign(evaluate([*board, *cards, *hole]) - evaluate([*board, *cards, *theirs]))
                )
                counts.append(weights[other])
        assert found[hand] == pytest.approx((np.average(results, weights=counts) + 1) / 2)


def test_published_equities_against_a_random_hand():
    found = equity((), np.ones(HAND_COUNT), load_library().blueprints[0].preflop_equity)
    for hole, published in (("AsAh", 0.852), ("AsKs", 0.670), ("3s2h", 0.323)):
        assert found[hand_index(parse_cards(hole))] == pytest.approx(published, abs=0.004)
