"""A quick bot with a policy that tests can work out by hand, and the decks that tests stack."""

import copy
import threading

import numpy as np

from bot.agent.decision import Decision
from bot.agent.learning.profiles import Profiles
from bot.agent.review import Review, Translation
from bot.poker.betting import CALL, raise_to
from bot.poker.cards import HAND_CARDS, HAND_COUNT, hand_index, parse_cards
from bot.poker.hand import Deal
from tests.server.stand_in import PATIENCE, Scripted

_IS_PAIR = HAND_CARDS[:, 0] // 4 == HAND_CARDS[:, 1] // 4
_HAS_ACE = HAND_CARDS[:, 1] >= 48


class PairRaiser(Scripted):
    """Makes the smallest raise with a pocket pair three times in four, and otherwise checks or calls."""

    def __init__(self):
        super().__init__()
        self.acted, self.reviewed, self.seen = [], [], []
        self.may_finish = threading.Event()
        self.may_finish.set()

    def act(self, hand, time_ms=None):
        self.acted.append(hand)
        assert self.may_finish.wait(PATIENCE)
        review = self._review(hand)
        policy = tuple(zip(review.actions, review.policy[hand_index(hand.hole)].tolist(), strict=True))
        return Decision(max(policy, key=lambda option: option[1])[0], policy, review.source)

    def review(self, hand, time_ms=None):
        self.reviewed.append((hand, time_ms))
        assert self.may_finish.wait(PATIENCE)
        return self._review(hand)

    def adapting(self, alone):
        twin = copy.copy(self)
        twin.profiles = Profiles()
        return twin

    def observe(self, hand):
        self.seen.append(hand)
        return self.profiles.observe(hand, lambda _: [])

    def close(self):
        pass

    def _review(self, hand):
        betting = hand.betting
        actions, policy = (CALL,), np.ones((HAND_COUNT, 1))
        if betting.raise_range:
            actions = (CALL, raise_to(betting.raise_range[0]))
            policy = np.stack([1 - 0.75 * _IS_PAIR, 0.75 * _IS_PAIR], axis=1)
        source, method = ("endgame", "nested solve") if betting.street >= 2 else ("blueprint", "blueprint")
        translations = (Translation(0, 0.75, 0.5, 1.0, 3 / 7, 1.0),) if betting.pot > 200 else ()
        ranges = np.full(HAND_COUNT, 1 / HAND_COUNT), 0.1 + 0.3 * _HAS_ACE
        return Review(betting, hand.board, actions, policy, *ranges, source, method, translations)


def deal_of(big_blind, button, board):
    return Deal((parse_cards(big_blind), parse_cards(button)), parse_cards(board))
