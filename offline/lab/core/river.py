"""A hold'em river in sequence form, with each hand a class of its own."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from bot.endgame.spot import Spot
from bot.errors import InputError
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_CARDS
from bot.poker.evaluator import HAND_BITS, evaluate
from bot.poker.game import RIVER
from bot.poker.tree import Menu, Tree, build_tree
from offline.lab.core.chance import Chance
from offline.lab.core.sequence_form import SequenceGame
from offline.parallel.workers import Workers

_FIRST_PLAYER = ((0.25, 0.5, 1, 2, 4, 8), (0.4, 0.7, 1.1, 2), (0.4, 0.7, 2), (0.7,))
_SECOND_PLAYER = ((0.5, 0.75, 1), (0.7, 1.1), (0.7,))
"""Kroer's pot fractions (his thesis, 3.9), by the bets and raises already made."""


def kroer_tree(spot: Spot) -> Tree:
    menus = [Menu((sizes,) * 4) for sizes in (_FIRST_PLAYER, _SECOND_PLAYER)]

    def choices(betting: Betting) -> Sequence[Action]:
        return menus[betting.actor](betting)

    return build_tree(spot.root, choices)


def river_game(spot: Spot, tree: Tree, workers: Workers | None = None) -> SequenceGame:
    """Payoffs are net chips, with half of the pot counted as each seat's own."""
    if len(spot.board) != 5 or not spot.stack or spot.pot % 2:
        raise InputError("the lab needs a spot on the river, with chips behind and an even pot")
    first, second = (np.flatnonzero(weights) for weights in spot.ranges)
    pairs = np.outer(spot.ranges[0][first], spot.ranges[1][second]).astype(float)
    pairs *= HAND_BITS[first, None] & HAND_BITS[second] == 0
    pairs /= pairs.sum()
    ranks = [
        np.array([evaluate([*spot.board, *HAND_CARDS[hand]]) for hand in each]) for each in (first, second)
    ]
    edges = pairs * np.sign(ranks[0][:, None] - ranks[1])
    parents = tuple((np.zeros(len(hands), np.int64),) for hands in (first, second))
    chance = Chance(parents, sparse.csr_array(pairs), sparse.csr_array(edges))
    return SequenceGame(tree._replace(street=tree.street - RIVER), chance, workers)
