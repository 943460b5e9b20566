"""From a card recipe to the arrays of a cards file."""

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from bot.blueprint.cards import CLASSES
from bot.jit import Array
from offline.abstraction.flop import cluster_flop
from offline.abstraction.preflop import opponent_groups, preflop_equity
from offline.abstraction.river import fit_river, river_strengths
from offline.abstraction.turn import cluster_turn
from offline.abstraction.workers import Workers


class CardRecipe(BaseModel):
    """The number of buckets on each street after the preflop, whose 169 classes lose nothing."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    flop: int = Field(ge=1, le=32_767)
    turn: int = Field(ge=1, le=256)
    river: int = Field(ge=1, le=256)
    equity_power: float = Field(default=2.0, gt=0, le=8)
    """Above 1, flop and turn buckets are finer among strong hands, which play the big pots."""
    seed: int = Field(default=0, ge=0)

    @property
    def counts(self) -> tuple[int, ...]:
        return CLASSES, self.flop, self.turn, self.river


def build_cards(recipe: CardRecipe, workers: Workers) -> dict[str, Array]:
    rng = np.random.default_rng(recipe.seed)
    equity = preflop_equity(workers)
    groups = opponent_groups(equity, rng)
    strengths = river_strengths(groups, recipe.equity_power, workers)
    turn, turn_centroids = cluster_turn(strengths, recipe.turn, rng, workers)
    return {
        "counts": np.array(recipe.counts),
        "preflop_equity": equity,
        "flop": cluster_flop(turn, turn_centroids, recipe.flop, rng, workers),
        "turn": turn,
        "river_groups": groups,
        "river_centroids": fit_river(groups, recipe.river, rng, workers),
    }
