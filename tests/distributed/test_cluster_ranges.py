"""Range sampling across a head and workers, against the local trainer and an exact best response."""

import numpy as np
import pytest

from bot.poker.isomorphism import board_index
from offline.parallel.crew import InProcessCrew
from offline.parallel.workers import Workers
from offline.training.core.recipe import TrainingRecipe
from offline.training.distributed import ranges
from offline.training.distributed.shards import Sharding, take_cells
from offline.training.distributed.trainer import DistributedTrainer
from offline.training.ranges.trainer import RangeTrainer
from offline.training.ranges.walk import HANDS, RangeDeals
from offline.training.small_cluster_game import CLUSTERS, SplitLeduc, UnweightedLeduc
from offline.training.small_games import LeducRanges
from tests.distributed.stand_ins import PUBLIC_CLUSTER

LEDUC, SETTINGS = SplitLeduc(), TrainingRecipe(sampling="ranges")


def spread(dealer, threads=(1, 1)):
    sharding = Sharding.of(LEDUC.game.tree, LEDUC.game.bucket_counts, CLUSTERS)
    trainer = DistributedTrainer(sharding, SETTINGS, InProcessCrew(threads))
    trainer.compile(dealer)
    return trainer


@pytest.mark.parametrize(("dealer", "low", "high"), [(LEDUC, 0, 0.08), (UnweightedLeduc(), 0.1, 1)])
def test_it_converges_only_with_the_weighting(dealer, low, high):
    trainer = spread(dealer)
    while trainer.effort.iterations < 24_000:
        trainer.run(16)
    assert low < LEDUC.exploitability(trainer.export([255, 255])) < high


def test_each_bucket_gets_the_weight_that_it_gets_locally(monkeypatch):
    game, trainer = LEDUC.game, spread(LEDUC, (2, 1))
    local = RangeTrainer(game.tree, game.bucket_counts, SETTINGS)
    # Regrets this large hold both trainers to even play.
    local.cells["regret"] = 1e15
    pieces = [piece for shard in trainer.sharding.shards for piece in trainer.sharding.pieces(shard)]
    trainer.put((piece, take_cells(local, piece.whole_start, piece.size)) for piece in pieces)
    monkeypatch.setattr(trainer.head, "batch_deals", lambda _: 50)
    trainer.run(20)
    trainer.settle()
    local.batch = 150
    local.run(LeducRanges(game.deals), trainer.effort.iterations, Workers())
    local.settle()
    for shard in trainer.sharding.shards:
        for piece, cells in zip(trainer.sharding.pieces(shard), trainer.take(shard), strict=True):
            expected = local.average[piece.whole_start :][: piece.size].reshape(3, -1).sum(axis=1)
            assert cells["average"].reshape(3, -1).sum(axis=1) == pytest.approx(expected, rel=0.2)


def test_boards_come_from_the_cluster_and_buckets_count_from_its_first(monkeypatch):
    seen = []

    def read(_, decks, rng):
        seen.extend(decks.tolist())
        return None, RangeDeals(np.full((len(decks), 8, HANDS), 5, np.uint16), None)

    monkeypatch.setattr(ranges.RangeDealer, "read", read)
    whole = type("Cards", (), {"public_cluster": PUBLIC_CLUSTER})
    dealer = ranges.HoldemClusterRanges(whole, 3, (0, 2, 2, 2))
    deals = dealer.ranges(2, 200, np.random.default_rng(0))
    assert {PUBLIC_CLUSTER[board_index(deck[:3])[0]] for deck in seen} == {2}
    assert (np.sort(seen) == np.arange(52)).all()
    assert deals.buckets[0, :, 0].tolist() == [5, 5, 1, 1, 1, 1, 1, 1]
    assert dealer.shares.sum() == pytest.approx(1)
