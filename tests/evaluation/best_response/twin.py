"""A slow and obvious best response from the flop on: every run-out, and every pair of hands."""

from itertools import permutations

import numpy as np

from bot.poker.cards import HAND_CARDS
from bot.poker.evaluator import rank_hands
from bot.poker.game import FLOP, RIVER, TURN
from bot.poker.tree import FOLDED, SHOWDOWN


class Twin:
    """Values the hands `own` against the hands `rivals`. Arrays are by [turn, river, hand]."""

    def __init__(self, blueprint, flop, own, rivals):
        self.blueprint, deck = blueprint, [card for card in range(52) if card not in flop]
        boards = [(*flop, *pair) for pair in permutations(deck, 2)]
        ranks = np.array([rank_hands(np.array(board))[0] for board in boards]).reshape(49, 48, -1)
        mine, theirs = ranks[..., own, None], ranks[..., None, rivals]
        apart = (HAND_CARDS[own, None, :, None] != HAND_CARDS[rivals, None, :]).all(axis=(2, 3))
        self.chance = ((mine >= 0) & (theirs >= 0) & apart) / np.float32(45 * 44)
        self.outcome = self.chance * np.sign(mine - theirs)
        rivers = [blueprint.buckets((*flop, *sorted(board[3:])))[rivals] for board in boards]
        self.buckets = {
            FLOP: blueprint.buckets(flop)[rivals],
            TURN: np.array([blueprint.buckets((*flop, card))[rivals] for card in deck])[:, None],
            RIVER: np.reshape(rivers, (49, 48, -1)),
        }

    def values(self, node, responder, reach):
        """For each run-out, its share of the value of the best play that cannot see cards yet to come."""
        tree = self.blueprint.tree
        kind, seat, stake = tree.kind[node], tree.seat[node], int(tree.spent[node].min())
        if kind == FOLDED:
            return (-stake if seat == responder else stake) * (self.chance @ reach[..., None])[..., 0]
        if kind == SHOWDOWN:
            return stake * (self.outcome @ reach[..., None])[..., 0]
        if seat != responder:
            policy = self.blueprint.table(node)[self.buckets[tree.street[node]]] / np.float32(255)
            children = enumerate(tree.children(node))
            return sum(
                self.values(child, responder, reach * policy[..., action]) for action, child in children
            )
        options = np.array([self.values(child, responder, reach) for child in tree.children(node)], float)
        unseen = {FLOP: (1, 2), TURN: (2,), RIVER: ()}[tree.street[node]]
        best = options.sum(axis=unseen, keepdims=True).argmax(axis=0, keepdims=True)
        return np.take_along_axis(options, best, axis=0)[0]
