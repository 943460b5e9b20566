"""AIVAT (Burch, Schmid, Moravčík and Bowling 2018), from the view of a spectator who knows some policies.

The spectator sees the betting and the board, and holds a range for each seat by Bayes' rule. The estimate is
the result of those ranges against each other, less the luck of each step: the value of what happened, less
the mean value of all that could have. Luck has a mean of zero, however poor the values are.
"""

from collections.abc import Sequence

import numpy as np

from bot.poker.betting import Action, Betting
from offline.evaluation.players.policies import RangePolicy
from offline.evaluation.variance.cards import Cards
from offline.evaluation.variance.values import Forecast, action_values, care, stake, swing


def estimate(
    cards: Cards,
    betting: Betting,
    hands: Sequence[int],
    boards: Sequence[tuple[int, ...]],
    policies: Sequence[RangePolicy | None],
    forecast: Forecast,
) -> float:
    """Seat 0's chips in a finished hand. There is a board for each street, and a policy for each action.

    Whether a policy is known must depend neither on its player's cards nor on the action taken.
    """
    spectator = _Spectator(cards, boards[0], forecast)
    for (before, action), policy in zip(betting.replay(), policies, strict=True):
        if boards[before.street] != spectator.board:
            spectator.see_board(before, boards[before.street])
        if before.actor in spectator.shown:
            continue
        if policy is None:
            spectator.see_hand(before, hands[before.actor])
        else:
            spectator.see_action(before, action, policy)
    # The cards after a called all-in are never seen, and so they are averaged over.
    result = stake(betting) * spectator.edge(betting) if betting.folded is None else betting.payoffs()[0]
    return result - spectator.luck


class _Spectator:
    """Edges and luck are seat 0's."""

    def __init__(self, cards: Cards, board: tuple[int, ...], forecast: Forecast) -> None:
        self._cards, self._forecast = cards, forecast
        self._ranges = [cards.live(board).astype(float)] * 2
        self.board = board
        self.shown: set[int] = set()
        self.luck = 0.0

    def edge(self, betting: Betting) -> float:
        return self._cards.edge(self.board, self._ranges[0], self._ranges[1], care(betting))

    def see_board(self, betting: Betting, board: tuple[int, ...]) -> None:
        """The edge before cards are seen is the mean of the edges after, so no other cards need be dealt."""
        expected, live = self.edge(betting), self._cards.live(board)
        self.board, self._ranges = board, [weights * live for weights in self._ranges]
        self.luck += swing(betting) * (self.edge(betting) - expected)

    def see_hand(self, betting: Betting, hand: int) -> None:
        """Bayes' rule cannot follow an unknown policy, so its cards are turned up before it acts."""
        expected, seat = self.edge(betting), betting.actor
        self._ranges[seat] = np.zeros_like(self._ranges[seat])
        self._ranges[seat][hand] = 1
        self.shown.add(seat)
        self.luck += swing(betting) * (self.edge(betting) - expected)

    def see_action(self, betting: Betting, action: Action, policy: RangePolicy) -> None:
        first, second = self._ranges
        weights, taken = self._ranges[betting.actor], policy.actions.index(action)
        if np.count_nonzero(weights @ policy.probabilities) > 1:
            chances, values = action_values(
                self._cards, self._forecast, self.board, betting, (first, second), policy
            )
            self.luck += float(values[taken] / chances[taken] - values.sum())
        weights = weights * policy.probabilities[:, taken]
        self._ranges[betting.actor] = weights / weights.max()
