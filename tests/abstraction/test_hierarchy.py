"""Public clusters, and the private buckets within them."""

import pickle

import numpy as np
import pytest
from pydantic import ValidationError

from bot.blueprint.bundle import load_bundle
from bot.blueprint.cards import CardAbstraction
from bot.blueprint.library import SHIPPED
from bot.jit import hot_kernel
from bot.poker.cards import hand_index, live_hands, parse_cards
from bot.poker.game import BOARD_SIZES
from bot.poker.isomorphism import RENAMED_CARD, RENAMED_HAND, board_index, canonical_boards, cards_of
from offline.abstraction import kmeans
from offline.abstraction.boards import multiplicities, sample_run_outs, tabulate
from offline.abstraction.build import CardRecipe
from offline.abstraction.flop import cluster_flop
from offline.abstraction.hierarchy import Base, build_hierarchy
from offline.abstraction.merge import merge
from offline.abstraction.public import cluster_by_sum, flop_distances
from offline.abstraction.river import buckets_on
from offline.parallel.workers import Workers
from offline.training.core import dealer
from offline.training.core.dealer import board_buckets

CLUSTERS, COUNTS = 6, (5, 4, 7)


class FarWorkers(Workers):
    """Like another machine, it runs a copy of each job and returns a copy of the results."""

    def map(self, work, *arguments):
        return pickle.loads(pickle.dumps(super().map(pickle.loads(pickle.dumps(work)), *arguments)))


@pytest.fixture(scope="module")
def base():
    """The shipped tables, which saves building any. Turn buckets go by strength, so they stand on a line."""
    cards = load_bundle(SHIPPED / "nolimit-12bb").cards
    arrays = {name: getattr(cards, name) for name in ("preflop_equity", "river_groups", "river_centroids")}
    flop = cards.flop % (cards.counts[1] // len(cards.turn_map))
    line = np.linspace(0, 255, cards.turn_map.shape[1])[:, None].repeat(48, axis=1)
    return Base({**arrays, "flop": flop, "turn": cards.turn}, kmeans.padded(line))


@pytest.fixture(scope="module")
def arrays(base):
    return build_hierarchy(base, CLUSTERS, COUNTS, 0, FarWorkers())


@pytest.fixture(scope="module")
def cards(arrays):
    return CardAbstraction(arrays)


def test_flop_distances_agree_with_the_papers_loops():
    flop = np.random.default_rng(0).integers(0, 9, (1755, 1326), np.uint16)
    found = flop_distances(flop)
    for pair in ((0, 1), (1754, 700), (33, 33)):
        hands = [flop[index][live_hands(cards_of(canonical_boards(3)[index]))].tolist() for index in pair]
        assert found[pair] == 1176 - sum(min(row.count(bucket) for row in hands) for bucket in range(9))


def test_clustering_by_sums_finds_planted_groups_that_are_barely_closer_within():
    planted = np.arange(200) % 4
    distances = np.where(planted[:, None] == planted, 90, 100) * (1 - np.eye(200, dtype=int))
    labels = cluster_by_sum(distances, np.ones(200, int), 4, np.random.default_rng(0))
    assert np.array_equal(labels[:, None] == labels, planted[:, None] == planted)


def test_equal_points_are_shared_out_by_weight():
    weights = np.array([6, 1, 1, 1, 1, 1, 1])
    labels = cluster_by_sum(np.zeros((7, 7), int), weights, 2, np.random.default_rng(0))
    assert np.bincount(labels, weights).tolist() == [6, 6]


def test_merging_keeps_apart_the_buckets_that_are_used():
    points = np.array([250, 240, 120, 10, 0], np.uint8)[:, None].repeat(8, axis=1)
    for weights, expected in (([1e6, 1e6, 1, 1, 1], [1, 0, 0, 0, 0]), ([1, 1, 1, 1e6, 1e6], [1, 1, 1, 1, 0])):
        assert merge(points, np.array(weights), 2, np.random.default_rng(0))[0].tolist() == expected


def test_run_outs_are_dealt_fairly_from_their_flops():
    flop = parse_cards("Qh7h7d")
    turns = [board_index((*flop, card))[0] for card in range(52) if card not in flop]
    found = sample_run_outs(np.array([board_index(flop)[0]]), 4, 4900, np.random.default_rng(0))
    assert set(found) == set(turns)
    assert np.abs(np.bincount(found) - 100 * np.bincount(turns)).max() < 50


def test_a_table_widens_past_256_buckets_and_keeps_its_order():
    table = tabulate(
        np.full((300, 1326), np.arange(300)[:, None]).__getitem__, np.arange(300), 300, Workers(2), 7, ""
    )
    assert table[:, 5].tolist() == list(range(300))


def test_flops_are_clustered_over_more_than_256_turn_buckets(base):
    turn = base.arrays["turn"].astype(np.uint16) * 2 + 256
    centroids = np.vstack(
        [base.turn_centroids[:1].repeat(256, axis=0), base.turn_centroids.repeat(2, axis=0)]
    )
    flop, renaming = board_index(parse_cards("Qh7c2d"))
    (row,) = cluster_flop(turn, centroids, 12, np.random.default_rng(0), FarWorkers(), np.array([flop]))
    weak, fair, strong = (
        row[RENAMED_HAND[renaming, hand_index(parse_cards(hand))]] for hand in ("5s4s", "8s7s", "QsQd")
    )
    assert weak < fair < strong


def test_public_clusters_are_even_and_hold_like_flops(base, cards):
    shares = np.bincount(cards.public_cluster, multiplicities(3)) / 22_100
    assert shares * CLUSTERS == pytest.approx(np.ones(CLUSTERS), abs=0.25)
    distances = flop_distances(base.arrays["flop"])
    together = cards.public_cluster[:, None] == cards.public_cluster
    assert distances[together].mean() < 0.9 * distances[~together].mean()


def test_every_bucket_is_used(cards):
    assert cards.counts == CardRecipe(flop=5, turn=4, river=7, public_clusters=CLUSTERS).counts
    for table, count in zip((cards.flop, cards.turn_map, cards.river_map), cards.counts[1:], strict=True):
        assert np.unique(table).tolist() == list(range(count))


def test_a_hand_stays_in_its_flops_cluster_whatever_the_suits_are_called(cards):
    rng = np.random.default_rng(0)
    for renaming in range(24):
        board = rng.permutation(52)[:5]
        cluster, renamed = cards.public_cluster[board_index(board[:3])[0]], RENAMED_CARD[renaming, board]
        for size, count in zip((3, 4, 5), COUNTS, strict=True):
            buckets = cards.buckets(tuple(board[:size]))
            assert set(buckets[live_hands(board[:size])] // count) == {cluster}
            shuffled = (*renamed[2::-1], *renamed[3:size])
            assert np.array_equal(cards.buckets(shuffled)[RENAMED_HAND[renaming]], buckets)


@pytest.mark.parametrize("board", ["Qh7c2d", "Qh7c2d9c", "Qh7c2d9cJh"])
def test_stronger_hands_have_higher_buckets_within_a_cluster(cards, board):
    buckets = cards.buckets(tuple(parse_cards(board)))
    assert buckets[hand_index(parse_cards("5s4s"))] < buckets[hand_index(parse_cards("QsQd"))]


@hot_kernel
def read_board(deal, board, out):
    board_buckets(deal, board, out)


def test_the_dealer_agrees_with_the_bot(cards, monkeypatch):
    decks = np.argsort(np.random.default_rng(0).random((30, 52))).astype(np.uint8)
    # Only the rivers that are dealt are filled in.
    river = np.zeros((len(canonical_boards(5)), 1326), np.min_scalar_type(len(cards.river_centroids) - 1))
    for index, _ in map(board_index, decks[:, 4:9]):
        river[index] = buckets_on(cards.river_groups, cards.river_centroids, canonical_boards(5)[index])
    monkeypatch.setattr(dealer, "river_buckets", lambda *_: river)
    deal, out = (
        dealer.HoldemDealer.of(pickle.loads(pickle.dumps(cards)), Workers()),
        np.empty((4, 1326), "u2"),
    )
    for deck, dealt in zip(decks, deal.read(decks).buckets, strict=True):
        board, hands = deck[4:9].tolist(), [hand_index(deck[:2].tolist()), hand_index(deck[2:4].tolist())]
        expected, live = (
            np.array([cards.buckets(tuple(board[:size])) for size in BOARD_SIZES]),
            live_hands(board),
        )
        read_board(deal, deck[4:9], out)
        assert np.array_equal(out[:, live], expected[:, live])
        assert np.array_equal(dealt, expected[:, hands].T)
        assert set((out[1:].T // COUNTS).ravel()) == {cards.public_cluster[board_index(board[:3])[0]]}


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("public_cluster", lambda array: array + 1, "'public_cluster' has the wrong"),
        ("public_cluster", lambda array: array[::-1], "'flop' has buckets outside"),
        ("turn_map", lambda array: array[::-1], "'turn_map' has buckets outside"),
        ("turn_map", lambda array: array[:, :-1], "'turn' has the wrong"),
        ("river_map", lambda array: array[1:], "'river_map' has the wrong"),
        ("river_map", lambda array: array.astype(int), "'river_map' has the wrong"),
        ("counts", lambda array: array * 1000, "'counts' must hold"),
    ],
)
def test_arrays_that_do_not_fit_together_are_refused(arrays, name, change, cause):
    with pytest.raises(ValueError, match=cause):
        CardAbstraction({**arrays, name: change(arrays[name])})


def test_a_recipe_reaches_the_papers_scale_and_no_further_than_a_bucket_can_count():
    recipe = CardRecipe(flop=500, turn=500, river=500, public_clusters=60)
    assert recipe.counts == (169, 30_000, 30_000, 30_000)
    assert recipe.base == CardRecipe(flop=5000, turn=5000, river=5000)
    assert CardRecipe.model_validate(recipe.model_dump()) == recipe
    with pytest.raises(ValidationError, match="36,000 buckets"):
        CardRecipe(flop=500, turn=600, river=500, public_clusters=60)


def test_one_public_cluster_is_the_flat_recipe_as_format_1_recorded_it():
    recipe = CardRecipe(flop=1000, turn=250, river=250, public_clusters=1)
    assert recipe.base == recipe
    assert recipe.model_dump() == {"flop": 1000, "turn": 250, "river": 250, "equity_power": 2.0, "seed": 0}
