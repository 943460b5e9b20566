"""From a card recipe to the arrays of a cards file."""

from typing import Any, Self

import numpy as np
from pydantic import Field, model_serializer, model_validator

from bot.blueprint.cards import FLOPS, MAX_BUCKETS
from bot.jit import Array
from bot.poker.cards import CLASSES
from offline.abstraction.flop import cluster_flop
from offline.abstraction.hierarchy import Base, build_hierarchy
from offline.abstraction.preflop import opponent_groups, preflop_equity
from offline.abstraction.river import fit_river, river_strengths
from offline.abstraction.turn import cluster_turn
from offline.parallel.workers import Workers
from offline.recipe_files import Table

MAX_BASE = 5000
"""The most buckets that come from clustering all turns or all rivers at once, as in Brown et al. (2015)."""

_FEWEST_PARTS = 5
"""Base buckets for each of a cluster's own, so that merging has a choice even with few clusters."""


class CardRecipe(Table):
    """The buckets of one public cluster on each street after the preflop, whose 169 classes lose nothing."""

    flop: int = Field(ge=1, le=MAX_BUCKETS)
    turn: int = Field(ge=1, le=MAX_BASE)
    river: int = Field(ge=1, le=MAX_BASE)
    public_clusters: int = Field(default=1, ge=1, le=FLOPS)
    equity_power: float = Field(default=2.0, gt=0, le=8)
    """Above 1, flop and turn buckets are finer among strong hands, which play the big pots."""
    seed: int = Field(default=0, ge=0)

    @property
    def counts(self) -> tuple[int, ...]:
        """The buckets of each street, over all public clusters."""
        return CLASSES, *(self.public_clusters * count for count in (self.flop, self.turn, self.river))

    @property
    def base(self) -> "CardRecipe":
        """The flat abstraction that public clusters are made from."""
        if self.public_clusters == 1:
            return self
        factor = max(self.public_clusters, _FEWEST_PARTS)
        counts = {name: min(factor * getattr(self, name), MAX_BASE) for name in ("flop", "turn", "river")}
        return self.model_copy(update={**counts, "public_clusters": 1})

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (most := max(self.counts)) > MAX_BUCKETS:
            raise ValueError(
                f"{self.public_clusters} public clusters make {most:,} buckets on one street, "
                f"and the limit is {MAX_BUCKETS:,}: flop, turn and river count those of one cluster"
            )
        return self

    @model_serializer(mode="wrap")
    def _dump(self, dump: Any) -> Any:
        # A flat recipe is recorded as in format 1, so that records of any age compare equal.
        fields = dump(self)
        if self.public_clusters == 1:
            fields.pop("public_clusters", None)
        return fields


def build_cards(recipe: CardRecipe, workers: Workers) -> dict[str, Array]:
    base = build_base(recipe.base, workers)
    if recipe.public_clusters == 1:
        return base.arrays
    counts = recipe.flop, recipe.turn, recipe.river
    return build_hierarchy(base, recipe.public_clusters, counts, recipe.seed, workers)


def build_base(recipe: CardRecipe, workers: Workers) -> Base:
    rng = np.random.default_rng(recipe.seed)
    equity = preflop_equity(workers)
    groups = opponent_groups(equity, rng)
    strengths = river_strengths(groups, recipe.equity_power, workers)
    turn, turn_centroids = cluster_turn(strengths, recipe.turn, rng, workers)
    arrays = {
        "counts": np.array(recipe.counts),
        "preflop_equity": equity,
        "flop": cluster_flop(turn, turn_centroids, recipe.flop, rng, workers),
        "turn": turn,
        "river_groups": groups,
        "river_centroids": fit_river(groups, recipe.river, rng, workers),
    }
    return Base(arrays, turn_centroids)
