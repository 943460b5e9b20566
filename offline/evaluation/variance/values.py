"""Guesses at what a position is worth to seat 0. A better guess lowers the variance, and none adds bias.

Most of the variance lies in rare big pots that a player misjudges. So where much is at stake the guess
follows the players' likely replies to the end of the street, and elsewhere it goes by equity alone.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.poker.betting import Betting
from offline.evaluation.players.policies import RangePolicy
from offline.evaluation.variance.cards import Cards

Ranges = tuple[Array, Array]
Forecast = Callable[[Betting], RangePolicy | None]
"""The likely policy at a decision that may never come. It must not depend on whether it does."""

# A decision is looked into if its chance times the square of its `care` is this large.
_WORTH_A_LOOK = 0.5
_DEEPEST_LOOK = 4
# An edge also wins some of the bets that are still to come.
_LATER_BETS = 1.6
# A huge bet is seldom called. In units of the chips already matched: its largest swing, and what it steals.
_CALLED, _STOLEN = 2.2, 0.1
# In big blinds: the most that a player often has at stake.
_LIMIT_DEPTH, _NO_LIMIT_DEPTH = 12, 200


def stake(betting: Betting) -> int:
    """What each seat has at risk once the last bet is called."""
    return min(max(betting.spent), betting.game.effective_stack)


def care(betting: Betting) -> float:
    """The stake, in units of the geometric mean of the smallest and the largest pot."""
    game = betting.game
    depth = game.big_blind * (_LIMIT_DEPTH if game.is_limit else _NO_LIMIT_DEPTH)
    return stake(betting) / math.sqrt(game.big_blind * min(depth, game.effective_stack))


def swing(betting: Betting) -> float:
    """The chips that go with a unit of edge while the hand goes on."""
    return min(_LATER_BETS * stake(betting), betting.game.effective_stack)


def action_values(
    cards: Cards,
    forecast: Forecast,
    board: tuple[int, ...],
    betting: Betting,
    ranges: Ranges,
    policy: RangePolicy,
) -> tuple[Array, Array]:
    """The exact chance of each of the policy's actions, and a guess at its value times that chance."""
    total = ranges[0] @ cards.unblocked(ranges[1])
    rivals: list[Array] = []
    ends: list[_End] = []

    def look(before: Betting, ranges: Ranges, policy: RangePolicy, line: tuple[int, ...]) -> Array:
        actor, row = before.actor, len(rivals)
        parts, waiting = ranges[actor] * policy.probabilities.T, ranges[1 - actor]
        rivals.append(waiting)
        chances: Array = parts @ cards.unblocked(waiting) / total
        for index in np.flatnonzero(chances > 0).tolist():
            after, part = before.after(policy.actions[index]), parts[index]
            goes_on = not after.is_over and after.street == before.street and len(line) < _DEEPEST_LOOK
            is_worth_it = goes_on and chances[index] * care(after) ** 2 >= _WORTH_A_LOOK
            if is_worth_it and (reply := forecast(after)):
                look(after, (waiting, part) if actor else (part, waiting), reply, (*line, index))
            else:
                chips, per_edge = _worth(after)
                gains = part * (per_edge * (-1 if actor else 1) / total)
                ends.append(_End((*line, index)[0], chips * chances[index], row, gains))
        return chances

    chances = look(betting, ranges, policy, ())
    # One call serves all the ends, since ranking the boards is most of its work.
    net = cards.net_wins(board, np.array(rivals), care(betting))
    values = np.zeros(len(chances))
    for end in ends:
        values[end.first_action] += end.chips + end.gains @ net[end.rival]
    return chances, values


class _End(NamedTuple):
    """Where a look ends. Seat 0 gets `chips`, and `gains` times the net wins of each hand that acted last."""

    first_action: int
    chips: float
    rival: int
    gains: Array


def _worth(betting: Betting) -> tuple[float, float]:
    """Seat 0's chips if the ranges are equal, and what a unit of its edge adds."""
    if betting.folded is not None:
        return betting.payoffs()[0], 0
    if betting.is_over:
        return 0, stake(betting)
    if not betting.to_call:
        return 0, swing(betting)
    matched = min(betting.spent)
    return _STOLEN * matched * (1 if betting.actor else -1), min(swing(betting), _CALLED * matched)
