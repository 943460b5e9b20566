"""What the exploiter wins in one hand, with most of the luck taken out.

Both strategies are known, so the hand is scored for every pair of holdings that would have played it alike
(imaginary observations). Each action and each new card then gets a correction whose mean is zero: a rough
value of the position, on average over what might have come, less that value for what came (as in AIVAT).
The rough value is that of a showdown without more bets. How rough it is affects only the interval.
"""

from collections.abc import Mapping

import numpy as np

from bot.jit import Array
from bot.poker.betting import FOLD, Action, Betting
from bot.poker.cards import HAND_COUNT, unblocked_weight
from bot.poker.game import Game
from offline.evaluation.lbr.showdowns import showdowns_to_score
from offline.evaluation.lbr.tactics import action_values
from offline.evaluation.players.policies import RangePolicy


class Estimate:
    def __init__(self, game: Game, seat: int, rng: np.random.Generator) -> None:
        self.agent = np.ones(HAND_COUNT)
        """The agent's range, by Bayes' rule."""
        self._seat, self._stack, self._rng = seat, game.effective_stack, rng
        self._showdowns = showdowns_to_score((), rng)
        self._correction = 0.0
        self._hold(np.ones(HAND_COUNT))

    def see_board(self, board: tuple[int, ...], stake: int) -> None:
        """`stake` is what each seat has put in."""
        if board != self._showdowns.board:
            self._correction += stake * self._lead()
            self._showdowns = showdowns_to_score(board, self._rng)
            self.agent = self.agent * self._showdowns.live
            self._hold(self._own * self._showdowns.live)
            self._correction -= stake * self._lead()

    def see_agent(self, betting: Betting, policy: RangePolicy, taken: Action, may_fold: bool) -> None:
        """`may_fold` tells whether the exploiter chooses its answer to a bet, or calls it blindly."""
        ranges = {
            action: self.agent * column
            for action, column in zip(policy.actions, policy.probabilities.T, strict=True)
        }
        values = {
            action: self._value_after(betting, action, weights, may_fold)
            for action, weights in ranges.items()
            if weights.any()
        }
        self._correction += sum(values.values()) / self._pairs()
        self.agent = ranges[taken]
        self._correction -= values[taken] / self._pairs()
        self.agent = self.agent / self.agent.max()

    def see_own(
        self, betting: Betting, folds: Mapping[Action, Array], hands: Mapping[Action, Array], taken: Action
    ) -> None:
        """`hands` has a mask of the hands that take each action."""
        used = {bet: folding for bet, folding in folds.items() if self._own @ hands[bet]}
        values = action_values(betting, self.agent, used, self._showdowns.edge)
        totals = {action: float((self._own * hands[action]) @ value) for action, value in values.items()}
        self._correction += sum(totals.values()) / self._pairs()
        self._hold(self._own * hands[taken])
        self._correction -= totals[taken] / self._pairs()

    def chips(self, betting: Betting) -> float:
        """Once the betting is over. A called all-in counts as its average over the cards to come."""
        if betting.folded is not None:
            return self._correction + betting.payoffs()[self._seat]
        return self._correction + min(betting.spent) * self._lead()

    def _hold(self, own: Array) -> None:
        """Take this as the exploiter's range, and see what each of the agent's hands meets and loses to."""
        self._own, self._met, self._ahead = own, unblocked_weight(own), -self._showdowns.edge(own)

    def _value_after(self, betting: Betting, action: Action, weights: Array, may_fold: bool) -> float:
        if action == FOLD:
            return float(betting.spent[1 - self._seat] * weights @ self._met)
        stake = min(max(action.total, betting.call_total), self._stack)
        if action.kind == "call" or not may_fold:
            return float(stake * weights @ self._ahead)
        folded = -betting.spent[self._seat] * unblocked_weight(weights)
        return float(self._own @ np.maximum(stake * self._showdowns.edge(weights), folded))

    def _pairs(self) -> float:
        return float(self.agent @ self._met)

    def _lead(self) -> float:
        return float(self.agent @ self._ahead) / self._pairs()
