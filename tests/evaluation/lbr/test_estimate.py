import copy
from itertools import combinations

import numpy as np
import pytest

from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, FOLD, raise_to
from bot.poker.cards import HAND_CARDS, HAND_COUNT, hand_index, live_hands, parse_cards
from bot.poker.evaluator import evaluate
from bot.poker.game import NO_LIMIT, Game
from bot.poker.hand import Deal
from offline.evaluation.lbr.estimate import Estimate
from offline.evaluation.lbr.showdowns import Showdowns, showdowns_to_decide
from offline.evaluation.lbr.tactics import choose
from offline.evaluation.players.policies import RangePolicy

TURN = parse_cards("Qh7h2d3s")
OWN = [parse_cards(hole) for hole in ("AhKh", "QsJs", "5c4c", "9d8c", "7s7d")]
AGENT = [parse_cards(hole) for hole in ("AhQd", "Jh9h", "7s6s", "2s2c", "Tc5c")]


def weights_of(holes, values=1.0):
    weights = np.zeros(HAND_COUNT)
    weights[[hand_index(hole) for hole in holes]] = values
    return weights


def lead(first, second, board):
    """By dealing out every run-out."""
    deck = [card for card in range(52) if card not in first + second + board]
    boards = [board + rest for rest in combinations(deck, 5 - len(board))]
    return np.mean([np.sign(evaluate(first + full) - evaluate(second + full)) for full in boards])


@pytest.mark.parametrize("seat", [0, 1])
def test_the_estimate_has_exactly_the_mean_of_the_real_result(seat):
    game, rng = Game(stacks=(1000, 1000)), np.random.default_rng(seat)
    shove, spread = raise_to(1000), set()

    def random_policy(betting):
        actions = (FOLD, CALL) if betting.to_call else (CALL, shove)
        share = rng.random(HAND_COUNT)
        return RangePolicy(actions, np.column_stack([share, 1 - share]))

    def walk(betting, board, estimate, chances, answer=None):
        """The mean real chips and the mean estimate. `chances` has each pair of holdings that gets here."""
        if not (chances := {pair: chance for pair, chance in chances.items() if chance}):
            return np.zeros(2)
        if betting.is_over:
            real = sum(
                chance * (betting.payoffs()[seat] or min(betting.spent) * lead(*pair, board))
                for pair, chance in chances.items()
            )
            spread.add(estimate.chips(betting))
            return np.array([real, sum(chances.values()) * estimate.chips(betting)])
        total = np.zeros(2)
        if betting.street == 3 and len(board) == 4:
            for card in set(range(52)) - set(board):
                if left := {pair: p / 44 for pair, p in chances.items() if card not in pair[0] + pair[1]}:
                    (after := copy.copy(estimate)).see_board((*board, card), betting.street_start)
                    total += walk(betting, (*board, card), after, left)
            return total
        if is_own := betting.actor == seat:
            answer = None if betting.to_call else random_policy(betting.after(shove))
            folds = {shove: answer.probabilities[:, 0]} if answer else {}
            columns = choose(betting, board, estimate.agent, folds)
        else:
            policy = answer if answer and betting.to_call else random_policy(betting)
            columns = dict(zip(policy.actions, policy.probabilities.T, strict=True))
        for action, column in columns.items():
            left = {pair: p * column[hand_index(pair[not is_own])] for pair, p in chances.items()}
            if any(left.values()):
                after = copy.copy(estimate)
                if is_own:
                    after.see_own(betting, folds, columns, action)
                else:
                    after.see_agent(betting, policy, action, may_fold=True)
                total += walk(betting.after(action), board, after, left, answer)
        return total

    start = Estimate(game, seat, rng)
    start.see_board(TURN, 0)
    start.agent = weights_of(AGENT, [1, 0.5, 0.2, 0.7, 0.9])
    start._hold(weights_of(OWN))
    pairs = {(x, y): start.agent[hand_index(y)] for x in OWN for y in AGENT if not set(x) & set(y)}
    real, estimated = walk(parse_betting("r300c/cc/", game), TURN, start, pairs) / sum(pairs.values())
    assert len(spread) > 20
    assert estimated == pytest.approx(real, abs=1e-6)


def test_sampled_run_outs_are_unbiased():
    flop, rng = TURN[:3], np.random.default_rng(1)
    own, other = OWN[0], AGENT[2]
    samples = [Showdowns(flop, rng).edge(weights_of([other]))[hand_index(own)] for _ in range(150)]
    error = np.std(samples) / len(samples) ** 0.5
    assert 0 < error < 0.015
    assert np.mean(samples) == pytest.approx(lead(own, other, flop), abs=3 * error)


@pytest.mark.parametrize(("hole", "equity"), [("AsAh", 0.852), ("7s2h", 0.346), ("JsTs", 0.575)])
def test_preflop_decisions_use_about_the_published_equities(hole, equity):
    found = showdowns_to_decide(()).lead(np.ones(HAND_COUNT))[hand_index(parse_cards(hole))]
    assert (1 + found) / 2 == pytest.approx(equity, abs=0.03)


def test_every_hand_chooses_as_the_papers_formulas_say():
    board, rng = (*TURN, parse_cards("Td")[0]), np.random.default_rng(2)
    betting = parse_betting("r300c/cc/cc/r900", NO_LIMIT)
    others = [tuple(cards) for cards in HAND_CARDS[live_hands(board)][::18].tolist()]
    agent = weights_of(others, rng.random(len(others)))
    folds = {raise_to(2700): 0.6 * rng.random(HAND_COUNT), raise_to(20_000): 0.7 * rng.random(HAND_COUNT)}
    hands, pot, asked, seen = choose(betting, board, agent, folds), betting.pot, betting.to_call, set()
    showdown = parse_betting("cc/cc/cc/cc", NO_LIMIT)
    for hole in map(tuple, HAND_CARDS[live_hands(board)][::11].tolist()):
        met = [other for other in others if not set(other) & set(hole)]
        wins = np.array([0.5 + Deal((hole, other), board).payoffs(showdown)[0] / 200 for other in met])
        rows = [hand_index(other) for other in met]
        win = np.average(wins, weights=agent[rows])
        utility = {CALL: win * pot - (1 - win) * asked, FOLD: 0}
        for bet, folding in folds.items():
            fold, more = np.average(folding[rows], weights=agent[rows]), bet.total - betting.call_total
            win = np.average(wins, weights=(agent * (1 - folding))[rows])
            utility[bet] = fold * pot + (1 - fold) * (win * (pot + more) - (1 - win) * (asked + more))
        seen.add(best := max(utility, key=utility.get))
        assert hands[best][hand_index(hole)]
    assert len(seen) == 4
