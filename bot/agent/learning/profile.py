"""All that is known of one opponent, and how much the bot may risk on it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from bot.agent.learning.biases import KEPT, SHAPE, Biases
from bot.agent.learning.study import Studied
from bot.agent.tracking.leaks import Leaks
from bot.agent.tracking.spots import KINDS
from bot.jit import Array
from bot.poker.cards import hand_index, live_hands
from bot.poker.equity import showdowns
from bot.poker.game import RIVER, Game
from bot.poker.hand import FinishedHand

ALLOWANCE = 20
"""Big blinds that the bot may risk before the opponent has given it any."""

# Of the stack: what a hand is taken to risk on average. A best response wins this from one who always calls.
_AT_RISK = 0.25
# What a limit hand with every bet capped costs, in big blinds.
_LIMIT_STACK = 24
_USUAL_POTS = 0.7
# Preflop solutions are kept for as long as the leaks that they answer, so those change only this often.
_MOST_HANDS_BETWEEN_READS = 12


@dataclass
class Profile:
    hands: int = 0
    biases: Biases = field(default_factory=Biases)
    actions: Array = field(default_factory=lambda: np.zeros((*SHAPE[:2], 2, len(KINDS))))
    """By street and bet faced: how many of each kind were seen, and how many expected. Old ones fade."""
    bluffs: Array = field(default_factory=lambda: np.zeros(3))
    """Of its river bets that were called: how many, how many were weak, and how many should have been."""
    sizes: Array = field(default_factory=lambda: np.zeros((2, 2, 2)))
    """As in Leaks.usual_pots: a count of raises, and the sum of the logarithms of their sizes."""
    given: float = 0.0
    """What its mistakes have been worth, in big blinds, like the next two."""
    won: float = 0.0
    won_squares: float = 0.0
    counted: list[int] = field(default_factory=list)
    """Digests of the latest hands."""
    _read: tuple[int, Leaks | None] = (0, None)

    @property
    def budget(self) -> float:
        """Mistakes count only while the bot still has the chips, give or take a standard error of luck."""
        return max(0.0, ALLOWANCE + min(self.given, self.won + math.sqrt(self.won_squares)))

    def boldness(self, game: Game) -> float:
        """The share of hands that may be played against the leaks, were the opponent to punish them all."""
        stack = game.effective_stack / (game.big_blind or game.ante)
        return min(1.0, self.budget / (_AT_RISK * (min(stack, _LIMIT_STACK) if game.is_limit else stack)))

    def leaks(self) -> Leaks | None:
        """None while nothing is proven."""
        if self.hands - self._read[0] > min(self.hands // 16, _MOST_HANDS_BETWEEN_READS):
            biases, counts, sums = self.biases.proven(), self.sizes[..., 0], self.sizes[..., 1]
            usual_pots = np.exp((sums + math.log(_USUAL_POTS)) / (counts + 1))
            self._read = self.hands, Leaks(biases, usual_pots) if biases.any() else None
        return self._read[1]

    def copy(self) -> "Profile":
        """It shares the arrays, since learning makes new ones."""
        return replace(self, biases=replace(self.biases))

    def learn(self, hand: FinishedHand, decisions: list[Studied], seat: int | None = None) -> None:
        """From the decisions of the opponent in that seat."""
        seat = 1 - hand.seat if seat is None else seat
        shown, is_showdown = hand.revealed[seat], hand.betting.folded is None and seat in hand.betting.in_hand
        holdings = [live_hands(hand.hole + hand.board) * 1.0]
        holdings[0] /= holdings[0].sum()
        for decision in decisions:
            weights = holdings[-1] * self.biases.likelihoods(decision.seen)
            holdings.append(weights / weights.sum())
        held = _mucked(hand, holdings[-1]) if is_showdown else holdings[-1]
        if shown:
            held = np.eye(1, len(held), hand_index(shown))[0]
        self.actions, self.bluffs, self.sizes = KEPT * self.actions, KEPT * self.bluffs, KEPT * self.sizes
        for decision, before in zip(decisions, holdings, strict=False):
            self._count(decision, before, held if is_showdown or shown else None)
        self.biases.learn([decision.seen for decision in decisions], held)

        game = hand.betting.game
        won = hand.chips / (game.big_blind or game.ante)
        self.given += sum(float(held @ decision.losses) for decision in decisions)
        self.hands, self.won, self.won_squares = self.hands + 1, self.won + won, self.won_squares + won**2

    def _count(self, decision: Studied, holdings: Array, held: Array | None) -> None:
        seen = decision.seen
        self.actions[seen.street, seen.facing] += np.eye(len(KINDS))[seen.kind], holdings @ seen.expected
        if decision.pots > 0:
            self.sizes[int(seen.street > 0), int(seen.facing > 0)] += 1, math.log(decision.pots)
        if decision.pots > 0 and seen.street == RIVER and held is not None:
            weak, raising = seen.blends[:, :2].sum(axis=1), holdings * seen.expected[:, 2] + 1e-12
            self.bluffs += 1, held @ weak, raising @ weak / raising.sum()


def _mucked(hand: FinishedHand, weights: Array) -> Array:
    """A hand that is not shown at a showdown has lost to the best one that is."""
    shown = [hand_index(hole) for hole in hand.revealed if hole]
    if len(hand.board) < 5 or not shown:
        return weights
    ranks = showdowns(hand.board)[0][0]
    losing = weights * (ranks < ranks[shown].max())
    return losing / losing.sum() if losing.any() else weights
