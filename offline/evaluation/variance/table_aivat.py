"""AIVAT at a table of any size, with side pots.

Card removal among many ranges is beyond exact reach. So the spectator holds a range for one seat, the hero,
and turns up all other cards. The estimate is that range's result, less the luck of the hero's actions and of
the board. Luck has a mean of zero, however poor the guesses at values are.
"""

from collections.abc import Sequence

import numpy as np

from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.pots import layer_pots
from offline.evaluation.players.policies import RangePolicy
from offline.evaluation.variance.table_cards import TableCards

# A share of the pot also wins some of the bets that are still to come.
_LATER_BETS = 1.6
# A seat that faces a bet calls half the time with this much equity beyond its odds, give or take the doubt.
_MARGIN, _DOUBT = 0.12, 0.2
_CAREFUL_BIG_BLINDS = 10


def estimate_table(
    cards: TableCards,
    betting: Betting,
    hero: int,
    hand: int,
    boards: Sequence[tuple[int, ...]],
    policies: Sequence[RangePolicy | None],
) -> Array:
    """Each seat's chips, with ties divided exactly. They are a guess for seats that are still playing.

    Only the hero's policies are read. Whether one is known must depend neither on cards nor on the action.
    """
    spectator = _Spectator(cards, hero, boards[0])
    for (before, action), policy in zip(betting.replay(), policies, strict=False):
        if boards[before.street] != spectator.board:
            spectator.see_board(before, boards[before.street])
        if before.actor == hero and policy:
            spectator.see_action(before, action, policy)
        elif before.actor == hero:
            spectator.see_hand(hand)
    # The cards after the last action are never seen, and so they are averaged over.
    return np.asarray(spectator.worth(betting, spectator.weights) - spectator.luck)


class _Spectator:
    def __init__(self, cards: TableCards, hero: int, board: tuple[int, ...]) -> None:
        self._cards, self._hero, self.board = cards, hero, board
        self.weights = _normalized(cards.live(board))
        self.luck: Array | float = 0.0

    def see_board(self, betting: Betting, board: tuple[int, ...]) -> None:
        """Nobody owes chips, so worth is linear in shares, whose mean new cards do not change."""
        expected = self.worth(betting, self.weights)
        self.board, self.weights = board, _normalized(self.weights * self._cards.live(board))
        self.luck += self.worth(betting, self.weights) - expected

    def see_hand(self, hand: int) -> None:
        """Bayes' rule cannot follow an unknown policy."""
        self.weights = _normalized(np.arange(len(self.weights)) == hand)

    def see_action(self, betting: Betting, action: Action, policy: RangePolicy) -> None:
        parts = dict(zip(policy.actions, self.weights * policy.probabilities.T, strict=True))
        chances = {each: chance for each, part in parts.items() if (chance := part.sum())}
        if len(chances) > 1:
            values = {each: self.worth(betting.after(each), parts[each] / chances[each]) for each in chances}
            self.luck += values[action] - sum(chances[each] * values[each] for each in chances)
        self.weights = parts[action] / chances[action]

    def worth(self, betting: Betting, weights: Array) -> Array:
        """Each seat's chips: the true mean once the hand is over, and until then a guess."""
        if betting.is_over:
            return self._showdown(betting, weights, betting.in_hand, betting.staked)
        stacks = betting.game.live_stacks
        staying = self._chances_to_stay(betting, weights)
        value, done = np.zeros(len(stacks)), 0.0
        # One draw decides for all, so the seats drop out in a fixed order.
        for chance in sorted(set(staying.values()) - {0.0}):
            seats = tuple(seat for seat in staying if staying[seat] >= chance)
            level = round(betting.highest * (_LATER_BETS if len(seats) > 1 else 1))
            staked = [
                min(level, stacks[seat]) if seat in seats else chips
                for seat, chips in enumerate(betting.staked)
            ]
            value += (chance - done) * self._showdown(betting, weights, seats, staked)
            done = chance
        return value

    def _chances_to_stay(self, betting: Betting, weights: Array) -> dict[int, float]:
        """A seat that owes chips goes by its equity against the hero's range."""
        highest, stacks = betting.highest, betting.game.live_stacks
        chances = dict.fromkeys(betting.in_hand, 1.0)
        for seat in chances:
            owed = min(highest, stacks[seat]) - betting.staked[seat]
            if owed and seat != self._hero:
                duel = self._cards.shares(self.board, tuple(sorted((seat, self._hero))), False)
                beyond = float(duel[seat] @ weights) - owed / (betting.pot + owed) - _MARGIN
                chances[seat] = min(max(0.5 + beyond / (2 * _DOUBT), 0.0), 1.0)
        return chances

    def _showdown(
        self, betting: Betting, weights: Array, seats: Sequence[int], staked: Sequence[int]
    ) -> Array:
        game = betting.game
        is_careful = betting.highest >= _CAREFUL_BIG_BLINDS * game.big_blind
        net = -np.array(staked, float)
        net[game.big_blind_seat] -= game.dead_chips
        for chips, contenders in layer_pots(staked, game.live_stacks, seats, game.dead_chips):
            if len(contenders) == 1:
                net[contenders[0]] += chips
            else:
                net += chips * (self._cards.shares(self.board, contenders, is_careful) @ weights)
        return net


def _normalized(weights: Array) -> Array:
    return np.asarray(weights / weights.sum())
