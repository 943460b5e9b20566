"""Equilibrium refinement (Kroer's thesis, 5): players who tremble reach every information set, so the
replies to mistakes are solved too."""

from collections.abc import Sequence
from copy import copy
from typing import TypeVar

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.core.treeplex import Treeplex

Game = TypeVar("Game", bound=SequenceGame)


def perturbed(game: Game, floors: Sequence[float]) -> Game:
    """The game in which each seat takes every action with at least its floor, in best responses too."""
    most = int(game.tree.child_count.max())
    if len(floors) != 2 or not all(0 <= floor < 1 / most for floor in floors):
        raise InputError(
            f"each of the two seats needs a tremble from 0 to below 1/{most}, for {most} actions"
        )
    trembling = copy(game)
    trembling.plexes = [
        plex._replace(floor=float(floor)) for plex, floor in zip(game.plexes, floors, strict=True)
    ]
    return trembling


def largest_regret(game: SequenceGame, plans: Profile) -> float:
    """The most that the best play from any information set on would gain, given that the set is reached.

    Bayes' rule says nothing where the opponent never goes, so those sets are left out.
    """
    largest = 0.0
    for seat, sequences in enumerate(game.seats):
        plex, gradient = sequences.plex, game.gradient(seat, plans[1 - seat])
        best = np.maximum.reduceat(plex.best_values(gradient), plex.starts[:-1])
        regrets = best - _values_of_sets(plex, plex.behaviour(plans[seat]), gradient)
        reach = _reach_of_sets(game, seat, plans[1 - seat])
        largest = max(largest, float(np.max(regrets[reach > 0] / reach[reach > 0], initial=0)))
    return largest


def _values_of_sets(plex: Treeplex, behaviour: Array, gradient: Array) -> Array:
    """Each pass gets one more level right, from the bottom up."""
    values, before = np.zeros(len(plex.parents)), None
    while before is None or not np.array_equal(values, before):
        by_sequence = behaviour * (gradient + np.bincount(plex.parents, values, plex.size))
        before, values = values, np.add.reduceat(by_sequence, plex.starts[:-1])
    return values


def _reach_of_sets(game: SequenceGame, seat: int, opposing: Array) -> Array:
    """How often the cards and the opponent lead to each of a seat's information sets."""
    reaches = []
    for at, (cards, nodes) in enumerate(zip(game.chance.by_round(), game.seats[seat].nodes, strict=True)):
        pairs = cards.pairs.T if seat else cards.pairs
        reaches.append(pairs @ opposing[game.seats[1 - seat].leading(at, nodes)])
    return np.concatenate(reaches, axis=None)
