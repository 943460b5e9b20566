"""What has been learned of an opponent, for people to read."""

import math
from dataclasses import dataclass

import numpy as np

from bot.agent.learning.profile import Profile
from bot.agent.tracking.spots import FACING, KINDS
from bot.poker.game import STREET_NAMES

# A note needs a departure of this many standard errors, and of this share of the chances for it.
_SURE, _NOTABLE = 2.5, 0.08


@dataclass(frozen=True, slots=True)
class Frequencies:
    street: str
    facing: str
    decisions: float
    """Old ones count for less."""
    seen: dict[str, float]
    expected: dict[str, float]
    """The shares of folds, calls and raises: the opponent's, and the bot's in its place."""


@dataclass(frozen=True, slots=True)
class Learned:
    opponent: str | None
    hands: int
    notes: tuple[str, ...]
    """Its clearest leaks, as in 'folds too often'."""
    frequencies: tuple[Frequencies, ...]
    given_bb: float
    """An estimate of what its mistakes have been worth."""
    won_bb: float
    budget_bb: float
    """What the bot may risk on its leaks."""


def learned_from(name: str | None, profile: Profile) -> Learned:
    rows = []
    for street, facing in np.argwhere(profile.actions[:, :, 0].any(axis=2)).tolist():
        counts = profile.actions[street, facing]
        seen, expected = (
            dict(zip(KINDS, (each / each.sum()).round(3).tolist(), strict=True)) for each in counts
        )
        rows.append(
            Frequencies(
                STREET_NAMES[street], FACING[facing], round(float(counts[0].sum()), 1), seen, expected
            )
        )
    money = (round(each, 1) for each in (profile.given, profile.won, profile.budget))
    return Learned(name, profile.hands, _notes(profile), tuple(rows), *money)


def _notes(profile: Profile) -> tuple[str, ...]:
    facing_bets, all_spots = profile.actions[:, 1:].sum(axis=(0, 1)), profile.actions.sum(axis=(0, 1))
    # Whoever folds too seldom may be raising, and not calling.
    _, extra_calls, extra_raises = facing_bets[0] - facing_bets[1]
    too_loose = "calls too often" if extra_calls > extra_raises else "seldom folds"
    tests = [
        ("folds too often", too_loose, facing_bets[0].sum(), *facing_bets[:, 0]),
        ("bets and raises too often", "seldom bets or raises", all_spots[0].sum(), *all_spots[:, 2]),
        ("bluffs the river too often", "seldom bluffs the river", *profile.bluffs),
    ]
    notes = []
    for more, less, chances, seen, expected in tests:
        error = math.sqrt(max(expected * (1 - expected / max(chances, 1)), 1))
        if abs(seen - expected) > max(_SURE * error, _NOTABLE * chances):
            notes.append((-abs(seen - expected) / error, more if seen > expected else less))
    return tuple(note for _, note in sorted(notes))
