"""The bot's own trainer, by external sampling."""

from collections.abc import Iterator

import numpy as np

from offline.lab.core.chance import Chance
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.training.core.mccfr import Deals
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.trainer import Trainer

DEALS_AN_ITERATION = 2**16


def mccfr(game: SequenceGame) -> Iterator[Profile]:
    deals, limits = _every_deal(game.chance), np.cumsum(game.chance.pairs.data)

    def deal(count: int, rng: np.random.Generator) -> Deals:
        chosen = np.searchsorted(limits, rng.random(count) * limits[-1])
        return Deals(deals.buckets[chosen], deals.edges[chosen])

    counts = np.maximum(game.seats[0].counts, game.seats[1].counts).tolist()
    trainer = Trainer(game.tree, counts, TrainingRecipe())
    while True:
        trainer.run(deal, DEALS_AN_ITERATION, game.workers)
        tables, plans = dict(trainer.strategy()), []
        for seat in game.seats:
            rounds = zip(seat.nodes, seat.counts, strict=True)
            behaviour = (np.hstack([tables[node][:classes] for node in nodes]) for nodes, classes in rounds)
            plans.append(seat.plex.plan(np.concatenate([1.0, *behaviour], axis=None)))
        yield plans


def _every_deal(chance: Chance) -> Deals:
    """Each pair of last-round classes, in the order of `chance.pairs.data`."""
    held = chance.pairs.tocoo().coords
    buckets = np.empty((len(held[0]), 2, chance.rounds), np.uint16)
    edges = np.empty((len(held[0]), chance.rounds), np.float32)
    for at, seen in reversed(list(enumerate(chance.by_round()))):
        buckets[:, :, at], edges[:, at] = np.column_stack(held), seen.edges[held] / seen.pairs[held]
        held = tuple(chance.parents[seat][at][held[seat]] for seat in (0, 1))
    return Deals(buckets, edges)
