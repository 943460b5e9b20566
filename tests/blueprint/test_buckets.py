import numpy as np
import pytest

from bot.blueprint.distance import distances, nearest
from bot.blueprint.river import GROUPS, river_equities
from bot.poker.cards import HAND_CARDS, PREFLOP_NAMES, hand_index, live_hands, parse_cards
from bot.poker.evaluator import evaluate
from bot.poker.isomorphism import RENAMED_CARD, RENAMED_HAND


@pytest.mark.parametrize(("length", "count"), [(8, 1), (8, 1326), (48, 95), (256, 32)])
def test_nearest_agrees_with_numpy(length, count):
    rng = np.random.default_rng(count)
    columns = rng.choice(np.array([0, 1, 127, 128, 255], np.uint8), (length, count))
    centroids = rng.integers(0, 256, (40, length), np.uint8).repeat(2, axis=0)
    gaps = np.abs(columns.T[:, None].astype(int) - centroids).sum(axis=2)
    labels, least = nearest(columns, centroids)
    assert np.array_equal(labels, gaps.argmin(axis=1))
    assert np.array_equal(least, gaps.min(axis=1))


@pytest.mark.parametrize("length", [8, 48])
def test_nearest_skips_no_centroid_that_is_as_near(length):
    # Along a line, the bound from the sums is the distance itself, and ties abound.
    rng = np.random.default_rng(length)
    for noise in (1, 3, 40):
        points = (rng.integers(0, 216, (900, 1)) + rng.integers(0, noise, (900, length))).astype(np.uint8)
        gaps = np.abs(points[:700, None].astype(int) - points[700:]).sum(axis=2)
        assert np.array_equal(nearest(points[:700].T.copy(), points[700:])[0], gaps.argmin(axis=1))


def test_distances_cover_a_partial_tile_and_write_no_further():
    columns = np.random.default_rng(0).integers(0, 256, (16, 45), np.uint8)
    out = np.full(64, 7, np.uint16)
    distances(columns, columns[:, 3].copy(), out[:45])
    assert np.array_equal(out[:45], np.abs(columns.astype(int) - columns[:, 3:4]).sum(axis=0))
    assert (out[45:] == 7).all()


@pytest.mark.parametrize("text", ["Qh7c2d3s9h", "AhKh9h7hJc", "AsKsQsJsTs", "8c8d8h2s2c"])
def test_river_equities_agree_with_a_count_of_showdowns(text):
    board = parse_cards(text)
    groups = np.random.default_rng(1).integers(0, GROUPS, 1326, np.uint8)
    live = np.flatnonzero(live_hands(board))
    ranks = np.zeros(1326, int)
    ranks[live] = [evaluate((*HAND_CARDS[hand].tolist(), *board)) for hand in live]
    by_group, overall = river_equities(np.array(board), groups)
    for hand in live[::13]:
        rivals = live_hands((*board, *HAND_CARDS[hand]))
        shares = (np.sign(ranks[hand] - ranks) + 1) / 2
        assert overall[hand] == pytest.approx(shares[rivals].mean(), abs=1e-6)
        expected = [255 * shares[rivals & (groups == group)].mean() for group in range(GROUPS)]
        assert by_group[:, hand] == pytest.approx(expected, abs=0.501)


@pytest.mark.parametrize(("street", "size"), list(enumerate([0, 3, 4, 5])))
def test_buckets_ignore_suit_names_and_the_order_of_the_flop(library, street, size):
    blueprint, rng = library.blueprints[0], np.random.default_rng(size)
    for renaming in range(24):
        board = rng.permutation(52)[:size]
        buckets = blueprint.buckets(board.tolist())
        renamed = blueprint.buckets(RENAMED_CARD[renaming, np.append(board[2::-1], board[3:])].tolist())
        assert np.array_equal(renamed[RENAMED_HAND[renaming]], buckets)
        assert buckets.dtype == np.int16
        assert 0 < buckets.max() < blueprint.cards.counts[street]
        assert not buckets[~live_hands(board)].any()


@pytest.mark.parametrize(
    ("board", "hands"),
    [
        ("Qh7c2d", "5s4s 3s3c 8s7s AsQd QsQd"),
        ("Qh7h2d9c", "5s4s 3s3c 8s7s AsQd QsQd"),
        ("Qh7h2d9cJh", "5s4s 3s3c AsQd QsQd AhKh"),
    ],
)
def test_stronger_hands_have_higher_buckets(library, board, hands):
    buckets = library.blueprints[0].buckets(parse_cards(board))
    assert (np.diff([buckets[hand_index(parse_cards(hand))] for hand in hands.split()]) > 0).all()


def test_cached_buckets_cannot_be_changed_and_odd_boards_are_refused(library):
    blueprint = library.blueprints[0]
    with pytest.raises(ValueError, match="read-only"):
        blueprint.buckets((0, 1, 2))[0] = 1
    with pytest.raises(ValueError, match="not 2"):
        blueprint.buckets((0, 1))


@pytest.mark.parametrize(
    ("hand", "rival", "published"), [("AA", "KK", 0.8195), ("QQ", "AKs", 0.5395), ("AKo", "22", 0.4735)]
)
def test_preflop_equity_matches_well_known_figures(library, hand, rival, published):
    equity = library.blueprints[0].preflop_equity
    assert equity[PREFLOP_NAMES.index(hand), PREFLOP_NAMES.index(rival)] == pytest.approx(published, abs=1e-4)
    assert np.allclose(equity + equity.T, 1)
