import numpy as np
import pytest

from offline.abstraction import kmeans
from offline.abstraction.emd import TURN_CARDS, Targets, greedy_distance
from offline.abstraction.flop import FlopClusters, sketch
from offline.parallel.workers import Workers

SCRATCH = np.empty((3, 256), np.float32)
TURNS = 20


def turn_centroids(rng):
    centroids = -np.sort(-rng.integers(0, 256, (TURNS, 1)) * rng.random((TURNS, 48)) ** 0.3)
    return kmeans.padded(centroids[np.argsort(centroids.sum(axis=1))])


def flop_points(rng, count):
    spread = rng.normal(rng.uniform(0, TURNS, (count, 1)), rng.uniform(0, 5, (count, 1)), (count, TURN_CARDS))
    return kmeans.padded(-np.sort(-spread.clip(0, TURNS - 1)))


def slow_greedy(point, masses, ground):
    room = masses.copy()
    piles = {bucket: float((point[:TURN_CARDS] == bucket).sum()) for bucket in point[:TURN_CARDS]}
    holes = {bucket: sorted(np.flatnonzero(masses), key=ground[bucket].__getitem__) for bucket in piles}
    cost = 0
    for rank in range(np.count_nonzero(masses)):
        for bucket in piles:
            hole = holes[bucket][rank]
            moved = min(piles[bucket], room[hole])
            piles[bucket] -= moved
            room[hole] -= moved
            cost += moved * ground[bucket, hole]
    return cost / TURN_CARDS


def test_kmeans_recovers_planted_clusters_on_any_number_of_threads():
    rng = np.random.default_rng(0)
    planted = rng.integers(20, 236, (12, 16))
    points = (planted.repeat(200, axis=0) + rng.integers(-3, 4, (2400, 16))).astype(np.uint8)
    fits = [kmeans.fit(points, 12, 5, np.random.default_rng(1), Workers(threads)) for threads in (1, 3)]
    assert np.array_equal(*fits)
    assert np.abs(planted[:, None] - fits[0]).max(axis=2).min(axis=1).max() <= 1


def test_kmeans_copes_with_fewer_distinct_points_than_clusters():
    points = np.array([[9] * 8, [200] * 8], np.uint8).repeat(30, axis=0)
    centroids = kmeans.fit(points, 5, 3, np.random.default_rng(0), Workers())
    assert not kmeans.assign(points, centroids, Workers())[1].any()


def test_greedy_distance_is_close_above_the_exact_one_on_a_line():
    points = flop_points(np.random.default_rng(2), 40)
    masses = np.array([np.bincount(point[:TURN_CARDS], minlength=TURNS) for point in points])
    targets = Targets.of(masses, np.abs(np.arange(TURNS)[:, None] - np.arange(TURNS)))
    found = np.array([[greedy_distance(p, targets, c, np.inf, SCRATCH) for c in range(40)] for p in points])
    exact = np.abs(points[:, None].astype(int) - points).sum(axis=2) / TURN_CARDS
    assert (found >= exact - 1e-5).all()
    assert found.mean() < 1.1 * exact.mean()
    assert not found.diagonal().any()


def test_the_screened_search_comes_close_to_a_slow_full_one():
    rng = np.random.default_rng(3)
    centroids, points = turn_centroids(rng), flop_points(rng, 600)
    sketches = sketch(points, centroids)
    labels, _ = kmeans.assign(sketches, kmeans.fit(sketches, 35, 3, rng, Workers()), Workers())
    clusters = FlopClusters(points, labels, 35, centroids)
    masses, ground = clusters.targets.masses, clusters.targets.ground
    labels, gaps = clusters.nearest(points[:40])
    slow = np.array([[slow_greedy(point, row, ground) for row in masses] for point in points[:40]])
    assert gaps == pytest.approx(slow[np.arange(40), labels], rel=1e-3)
    assert (labels == slow.argmin(axis=1)).mean() >= 0.9
    assert gaps.mean() < 1.01 * slow.min(axis=1).mean()


def test_the_flop_distance_sees_when_a_hand_learns_its_fate():
    # Both hands win half of all rivers. One knows on the turn, and the other only on the river.
    centroids = np.array([[0] * 48, [255] * 24 + [0] * 24, [255] * 48], np.uint8)
    points = np.array([[2] * 24 + [0] * 24, [1] * 47 + [0]], np.uint8)
    targets = FlopClusters(points, np.arange(2), 2, centroids).targets
    assert greedy_distance(points[0], targets, 1, np.inf, SCRATCH) == pytest.approx(255 * 24)
