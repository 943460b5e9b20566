"""Algorithm 4 on a game with an exact best response, and its dealer on hold'em."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest

from bot.poker.isomorphism import board_index
from offline.parallel.crew import InProcessCrew
from offline.parallel.workers import Workers
from offline.training.core.export import strategy_arrays
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.trainer import Trainer
from offline.training.distributed import duties, head
from offline.training.distributed.dealers import HoldemSplitDealer
from offline.training.distributed.duties import Duties
from offline.training.distributed.shards import Sharding, take_cells
from offline.training.distributed.trainer import DistributedTrainer
from offline.training.small_cluster_game import CLUSTERS, SplitLeduc, UnweightedLeduc
from tests.distributed.stand_ins import PUBLIC_CLUSTER

LEDUC = SplitLeduc()
ITERATIONS = 120_000


def trained(dealer, iterations, threads=(1, 1)):
    sharding = Sharding.of(LEDUC.game.tree, LEDUC.game.bucket_counts, CLUSTERS)
    trainer = DistributedTrainer(sharding, TrainingRecipe(), InProcessCrew(threads))
    trainer.compile(dealer)
    while trainer.effort.iterations < iterations:
        trainer.run(16)
    return trainer


def exploitability(trainer):
    return LEDUC.exploitability(trainer.export([255, 255]))


@pytest.fixture(scope="module")
def bound():
    """Room for seeds to differ, and for the head to learn a batch late."""
    game, found = LEDUC.game, []
    for seed in range(3):
        local = Trainer(game.tree, game.bucket_counts, TrainingRecipe(seed=seed))
        local.run(game.deal, ITERATIONS, Workers())
        found.append(LEDUC.exploitability(strategy_arrays(local, [255, 255])))
    return 2.5 * np.mean(found)


def test_it_converges_like_the_local_trainer(bound):
    assert exploitability(trained(LEDUC, ITERATIONS)) < bound


def test_without_the_weighting_it_does_not(bound):
    assert exploitability(trained(UnweightedLeduc(), ITERATIONS)) > 2 * bound


@pytest.mark.parametrize("threads", [(1,), (2, 1)])
def test_each_bucket_gets_the_weight_that_it_gets_locally(threads, monkeypatch):
    """So that either trainer can go on from the other's tables."""
    monkeypatch.setattr(duties, "_WORKERS_FOR_A_BOARD", 1)
    game, trainer = LEDUC.game, trained(LEDUC, 0, threads)
    local = Trainer(game.tree, game.bucket_counts, TrainingRecipe())
    # Regrets this large hold both trainers to even play.
    local.cells["regret"] = 1e15
    pieces = [piece for shard in trainer.sharding.shards for piece in trainer.sharding.pieces(shard)]
    trainer.put((piece, take_cells(local, piece.whole_start, piece.size)) for piece in pieces)
    monkeypatch.setattr(trainer.head, "batch_deals", lambda _: 2000)
    trainer.run(20)
    trainer.settle()
    local.run(game.deal, trainer.effort.iterations, Workers())
    local.settle()
    for shard in trainer.sharding.shards:
        for piece, cells in zip(trainer.sharding.pieces(shard), trainer.take(shard), strict=True):
            expected = local.average[piece.whole_start :][: piece.size].reshape(3, -1).sum(axis=1)
            assert cells["average"].reshape(3, -1).sum(axis=1) == pytest.approx(expected, rel=0.15)


def test_one_thread_a_worker_repeats_itself():
    first, again = (trained(LEDUC, 3000).head.tables.cells for _ in range(2))
    assert first["regret"].any()
    assert np.array_equal(first, again)


def test_a_batch_that_would_overflow_the_head_is_cut_short(monkeypatch):
    monkeypatch.setattr(head, "_ROOM_FOR_A_DEAL", 1)
    trainer = trained(LEDUC, 0)
    batch, _ = trainer.head.begin(LEDUC, 0, trainer.duties.most_deals)
    assert 0 < len(batch.holes) < trainer.duties.most_deals
    assert batch.lines["lane"].max() // 2 < len(batch.holes)


@pytest.mark.parametrize("workers", [1, 7, 16, 60])
def test_each_cluster_has_one_owner_and_the_load_is_even(workers):
    shared = Duties(60, (16,) * workers)
    owned = [shared.owned(worker) for worker in range(workers)]
    assert sorted(cluster for clusters in owned for cluster in clusters) == list(range(60))
    assert all(cluster in owned[shared.owner(cluster)] for cluster in range(60))
    assert max(map(len, owned)) - min(map(len, owned)) <= 1


@pytest.fixture(scope="module")
def dealer():
    whole = SimpleNamespace(public_cluster=PUBLIC_CLUSTER, preflop_equity=np.zeros((169, 169)))
    return HoldemSplitDealer(whole, 3, (0, 2, 2, 2))


@pytest.fixture(scope="module")
def flops():
    cards = np.array(list(combinations(range(52), 3)))
    return cards, PUBLIC_CLUSTER[[board_index(flop)[0] for flop in cards]]


def test_a_clusters_chance_is_its_share_of_the_flops_that_are_left(dealer, flops):
    cards, clusters = flops
    rng = np.random.default_rng(0)
    holes, _ = dealer.holes(30, rng)
    lone = cards[clusters == 0]
    holes[0] = [*lone[0], max(set(range(52)) - set(lone[0]))]
    holes[1] = [next(card for card in lone.ravel() if card % 4 == suit) for suit in range(4)]
    chances = np.array([dealer.decks(cluster, holes, rng)[1] for cluster in range(3)]).T
    for hole, found in zip(holes, chances, strict=True):
        left = np.bincount(clusters[~np.isin(cards, hole).any(axis=1)], minlength=3)
        assert found == pytest.approx(left / left.sum())
    assert chances[1, 0] == 0


def test_decks_are_whole_and_fair_within_the_cluster(dealer, flops):
    cards, clusters = flops
    hole, count = [3, 17, 18, 40], 100_000
    decks, _ = dealer.decks(1, np.tile(np.uint8(hole), (count, 1)), np.random.default_rng(0))
    assert (np.sort(decks[:2000]) == np.arange(52)).all()
    assert (decks[:, :4] == hole).all()
    allowed = cards[(clusters == 1) & ~np.isin(cards, hole).any(axis=1)]
    dealt, times = np.unique(np.sort(decks[:, 4:7]) @ [52 * 52, 52, 1], return_counts=True)
    assert np.array_equal(dealt, allowed @ [52 * 52, 52, 1])
    assert times.var() == pytest.approx(times.mean(), rel=0.1)
    free = np.isin(np.arange(52), hole, invert=True) * (1 - np.bincount(allowed.ravel()) / len(allowed))
    for place in (7, 8):
        assert np.bincount(decks[:, place], minlength=52) == pytest.approx(count * free / 45, rel=0.1)


def test_hole_cards_never_clash_and_favour_no_card(dealer):
    holes, _ = dealer.holes(100_000, np.random.default_rng(0))
    assert (np.diff(np.sort(holes)) > 0).all()
    assert np.bincount(holes[:, 2:].ravel()) == pytest.approx(np.full(52, 200_000 / 52), rel=0.06)
