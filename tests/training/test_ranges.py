"""Range sampling, against exact best responses, a plain CFR and brute-force equities."""

from itertools import combinations

import numpy as np
import pytest

from bot.blueprint.library import load_library
from bot.poker.cards import HAND_CARDS, PREFLOP_CLASS
from bot.poker.evaluator import evaluate
from bot.poker.isomorphism import canonical_boards
from bot.poker.tree import DECISION, FOLDED
from offline.parallel.workers import Workers
from offline.training.core.dealer import HoldemDealer
from offline.training.core.recipe import Recipe, TrainingRecipe
from offline.training.ranges.dealer import RangeDealer
from offline.training.ranges.trainer import RangeTrainer, range_step
from offline.training.ranges.walk import HANDS, RangeDeals
from offline.training.small_games import LeducRanges, leduc

SHORT = Recipe.model_validate(
    {
        "game": {"stack": 900},
        "cards": {"flop": 9, "turn": 9, "river": 9},
        "betting": {"preflop": [[0.5, 1.0, 1.5], []], "flop": [[0.5], []], "river": [[0.5], []]},
    }
)


@pytest.mark.parametrize(("always_follow", "threads", "bound"), [(0.015, 1, 0.03), (0.6, 2, 0.07)])
def test_it_converges_on_leduc(always_follow, threads, bound):
    game = leduc()
    trainer = RangeTrainer(game.tree, game.bucket_counts, TrainingRecipe(always_follow=always_follow))
    trainer.batch = 64
    trainer.run(LeducRanges(game.deals), 25_000, Workers(threads))
    strategy = dict(trainer.strategy())
    assert game.exploitability(strategy) < bound
    assert -game.best_response(strategy, 1) <= -0.0856 <= game.best_response(strategy, 0)


def plain_cfr(trainer, buckets, results):
    """One iteration on whole values, with a row of `results` for each of seat 1's hands."""
    tree, decisions = trainer.tree, np.cumsum(trainer.tree.kind == DECISION) - 1

    def values(node, reach, learner):
        actor, stake = tree.seat[node], tree.spent[node].min()
        if tree.kind[node] == FOLDED:
            return np.full(HANDS, reach.sum() * (-stake if actor == learner else stake))
        if tree.kind[node] != DECISION:
            return stake * reach @ (-results.T if learner else results)
        cells, held = (
            trainer.layout.table(trainer.cells, decisions[node]),
            buckets[2 * tree.street[node] + actor],
        )
        shares = cells["regret"][held].clip(0) + ~(cells["regret"][held] > 0).any(axis=1, keepdims=True)
        shares /= shares.sum(axis=1, keepdims=True)
        if actor != learner:
            np.add.at(cells["played"], held, reach[:, None] * shares)
            return sum(
                values(c, part, learner)
                for c, part in zip(tree.children(node), reach * shares.T, strict=True)
            )
        options = np.array([values(child, reach, learner) for child in tree.children(node)]).T
        mean = (shares * options).sum(axis=1)
        np.add.at(cells["regret"], held, options - mean[:, None])
        return mean

    for learner in range(2):
        values(0, np.full(HANDS, 1 / HANDS), learner)


@pytest.fixture
def one_deal():
    """A trainer with random regrets, a deal whose result is known from the start, and plain CFR's changes."""
    rng = np.random.default_rng(5)
    buckets, results = rng.integers(9, size=(8, HANDS)), rng.integers(-1, 2, (HANDS, HANDS))
    twin = RangeTrainer(SHORT.tree(), (9,) * 4, TrainingRecipe())
    before = twin.cells["regret"] = rng.normal(0, 3000, len(twin.cells)).astype(np.float32)
    plain_cfr(twin, buckets, results)
    deals = RangeDeals(buckets[None].astype(np.uint16), np.tile(results, (1, 4, 1, 1)).astype(np.float32))

    def changes(seed, **settings):
        trainer = RangeTrainer(twin.tree, (9,) * 4, TrainingRecipe(seed=seed, **settings))
        trainer.cells["regret"] = before
        trainer.effort = trainer.effort.model_copy(update={"iterations": 9999})
        trainer.run(lambda *_: deals, 1, Workers())
        trainer.settle()
        assert not trainer.floats[-2:].any()
        return trainer.cells["regret"] - before, trainer.average

    assert range_step(TrainingRecipe(), 10_000).weight == 1
    return changes, twin.cells["regret"] - before, twin.cells["played"]


def test_following_every_line_is_plain_cfr(one_deal):
    changes, regrets, played = one_deal
    found = changes(0, always_follow=1e-30, tremble=0)
    assert found[0] == pytest.approx(regrets, abs=0.05)
    assert found[1] == pytest.approx(played, abs=1e-4)


def test_skipping_lines_leaves_the_mean_alone(one_deal):
    changes, regrets, _ = one_deal
    runs = np.array([changes(seed, always_follow=0.3, tremble=0)[0] for seed in range(150)])
    error = np.linalg.norm(runs - regrets, axis=1).mean()
    assert error > 0.2 * np.linalg.norm(regrets)
    assert np.linalg.norm(runs.mean(axis=0) - regrets) < 2 * error / len(runs) ** 0.5


def test_trembling_reaches_decisions_that_the_opponent_avoids(one_deal):
    changes, regrets, _ = one_deal
    untouched = regrets == 0
    runs = (changes(seed, always_follow=1e-30, tremble=0.02)[0] for seed in range(150))
    assert any(np.abs(run[untouched]).max() > 1 for run in runs)


@pytest.fixture(scope="module")
def dealt():
    cards = load_library().blueprints[0].cards
    # The river's table takes seconds to fill, and board_buckets has its own test.
    river = np.zeros((len(canonical_boards(5)), 1326), cards.turn.dtype)
    boards, maps = tuple(map(canonical_boards, (3, 4, 5))), (cards.turn_map, cards.river_map)
    dealer = HoldemDealer(
        cards.flop, cards.turn, river, boards, cards.preflop_equity, cards.public_cluster, *maps
    )
    rng = np.random.default_rng(3)
    return cards, RangeDealer(dealer), rng.permutation(52), rng


def result(holes, board):
    first, second = (evaluate([*hole, *board]) for hole in holes)
    return np.sign(first - second)


def test_a_deal_has_the_buckets_and_equities_of_its_hands(dealt):
    cards, dealer, deck, rng = dealt
    (hands,), deals = dealer.read(deck[None], rng)
    board, held = deck[:5].tolist(), HAND_CARDS[hands]
    assert [len(set(seat.tolist())) for seat in hands] == [HANDS, HANDS]
    assert not {*held[0].flat} & {*held[1].flat}
    assert not {*held.flat} & {*board}
    for street, size in enumerate((0, 3, 4)):
        assert np.array_equal(deals.buckets[0, 2 * street :][:2], cards.buckets(tuple(board[:size]))[hands])
    for first, second in rng.integers(HANDS, size=(12, 2)):
        holes, edges = (held[0, first].tolist(), held[1, second].tolist()), deals.edges[0, :, second, first]
        rivers = set(range(52)) - {*holes[0], *holes[1], *board[:4]}
        equity = cards.preflop_equity[PREFLOP_CLASS[hands[0, first]], PREFLOP_CLASS[hands[1, second]]]
        assert edges[0] == pytest.approx(2 * equity - 1, abs=1e-6)
        assert edges[2] == pytest.approx(np.mean([result(holes, [*board[:4], c]) for c in rivers]), abs=1e-6)
        assert edges[3] == result(holes, board)


def test_sampled_flop_equities_average_to_the_exact_ones(dealt):
    _, dealer, deck, rng = dealt
    hands, deals = dealer.read(np.tile(deck, (1500, 1)), rng)
    for lane in range(4):
        holes = HAND_CARDS[hands[0, :, lane]].tolist()
        rest = set(deck[3:].tolist()) - {*holes[0], *holes[1]}
        exact = np.mean([result(holes, [*deck[:3], *runout]) for runout in combinations(rest, 2)])
        assert deals.edges[:, 1, lane, lane].mean() == pytest.approx(exact, abs=0.012)
