"""Scripted players with human leaks. They go by their hand's strength and the size of the bet."""

from dataclasses import dataclass

import numpy as np

from bot.agent.tracking.spots import bet_faced, strengths
from bot.blueprint.library import load_library
from bot.poker.betting import CALL, FOLD
from bot.poker.hand import Hand
from bot.poker.tree import all_in, sized_raise
from offline.evaluation.players.policies import RangePlayer, RangePolicy

_BLUEPRINT = load_library().blueprints[0]


@dataclass(frozen=True)
class Scripted(RangePlayer):
    caution: float = 1.0
    """Above 1 it needs a better hand to call than a sound script does, and below 1 a worse one."""
    bluffs: float = 1.0
    """How many times as often as a sound script it bets and raises with weak hands."""

    def range_policy(self, hand: Hand) -> RangePolicy:
        betting, strength = hand.betting, strengths(hand.board, _BLUEPRINT)
        # Each bet so far leaves fewer hands in its range, as if it defended just enough against them all.
        share = 1.0
        for before, _ in (*betting.replay(), (betting, None)):
            if before.actor == hand.seat and before.to_call:
                faced = bet_faced(before) if before.raises else 0.18
                share *= (1 + faced) ** -(self.caution * (0.85 if before.street < 3 else 1))
        value = _above(strength, 1 - share * (0.13 if betting.raises else 0.3 if hand.board else 0.65))
        stays = _above(strength, 1 - share) if betting.to_call else np.ones(len(strength))
        is_weak = 1 - (stays if betting.raises else _above(strength, 1 - share * 0.55))
        bluffing = (
            np.minimum(self.bluffs * (0.05 / betting.raises if betting.raises else 0.27), 0.9) * is_weak
        )

        bet = sized_raise(betting, 0.75) if betting.raises < 3 else all_in(betting)
        raises = value + (1 - value) * bluffing if bet else 0 * value
        columns = {FOLD: (1 - raises) * (1 - stays)} if betting.to_call else {}
        columns |= {CALL: (1 - raises) * stays} | ({bet: raises} if bet else {})
        return RangePolicy(tuple(columns), np.column_stack(list(columns.values())))


def _above(strength: np.ndarray, least: float) -> np.ndarray:
    return np.clip(0.5 + (strength - least) / (0.2 * (1 - least) + 1e-9), 0, 1)


LEAKY = {
    "too tight": Scripted(caution=2),
    "too loose": Scripted(caution=0.35),
    "never bluffs": Scripted(bluffs=0),
    "bluffs too much": Scripted(bluffs=3),
}
