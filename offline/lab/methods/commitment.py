"""The best plan to commit to, against a follower who sees it and looks a few moves ahead (Kroer's thesis, 6
and 7).

At each information set, the follower takes an action that it rates best. The leader can rule an action out
by making another surely look better, and wins what the worst play among the remaining actions leaves it.

That one program is the thesis's 6.12 when ties go against the leader, and its 7.30 when they do not. It is
7.17 when the follower sees to the end, and 7.5 when there is no uncertainty.
"""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from offline.lab.core.nodes import LEAF, Nodes
from offline.lab.core.program import Linear, Program, total, weighted
from offline.lab.core.sequence_form import SequenceGame

MARGIN = 1e-4
"""The least lead that is not a tie, in chips times reach. It must be well above HiGHS's tolerance, 1e-6."""


class Follower(NamedTuple):
    seat: int
    lookahead: int
    """In moves, those of chance included."""
    ratings: Array
    """What it thinks each node is worth to it. At the leaves these need not be what the leader loses."""
    interval: float = 0.0
    """The leader knows each rating only to lie in an interval this wide, around the one given."""
    spiteful: bool = True
    """Whether it breaks ties against the leader, or in the leader's favour."""


class Commitment(NamedTuple):
    plan: Array
    value: float
    """The least that the leader wins."""
    is_optimal: bool


class _Rating(NamedTuple):
    """What an action is worth to the follower under the leader's plan, and its range under any plan."""

    value: Linear
    least: float
    most: float


def commit(game: SequenceGame, nodes: Nodes, follower: Follower, seconds: float = math.inf) -> Commitment:
    return _Search(game, nodes, follower).solve(seconds)


class _Search:
    def __init__(self, game: SequenceGame, nodes: Nodes, follower: Follower) -> None:
        self._nodes, self._follower, self._program = nodes, follower, Program()
        self._leading, self._following = game.plexes[1 - follower.seat], game.plexes[follower.seat]
        self._plan = [self._program.variable(0, 1) for _ in range(self._leading.size)]
        self._program.equal(self._plan[0], 1)
        for decision, parent in enumerate(self._leading.parents):
            first, stop = self._leading.starts[decision : decision + 2]
            self._program.equal(total(self._plan[first:stop]), self._plan[parent])

    def solve(self, seconds: float) -> Commitment:
        leaves = np.flatnonzero(self._nodes.mover == LEAF)
        payoffs = self._matrix(leaves, self._nodes.payoff * (2 * self._follower.seat - 1))
        answer = self._program.minimise((won := self._won_after(0, payoffs)[0]) * -1, seconds)
        plan = self._leading.plan(self._leading.behaviour(np.array(list(map(answer.value, self._plan)))))
        return Commitment(plan, answer.value(won), answer.is_optimal)

    def _won_after(self, sequence: int, payoffs: Array) -> tuple[Linear, Array, Array]:
        """What the leader wins after a follower's sequence, and the least and most for each of its own."""
        won, least, most = weighted(payoffs[sequence], self._plan), payoffs[sequence], payoffs[sequence]
        for actions in self._choices_after(sequence):
            options, lows, highs = zip(*(self._won_after(action, payoffs) for action in actions), strict=True)
            worst, high = self._program.variable(), np.max(highs, axis=0)
            self._program.at_most(worst, weighted(high, self._plan))
            for option, low, is_out in zip(options, lows, self._ruled_out(actions), strict=True):
                self._program.at_most(worst, option + is_out * self._leading.best_value(high - low))
            won, least, most = won + worst, least + np.min(lows, axis=0), most + high
        return won, least, most

    def _ruled_out(self, actions: range) -> list[Linear]:
        """For each action, 1 if one that is not ruled out looks better whatever the ratings are."""
        follower, nodes, program = self._follower, self._nodes, self._program
        moved = (nodes.mover[nodes.parent] == follower.seat) & np.isin(
            nodes.sequences[:, follower.seat], actions
        )
        frontier = nodes.frontier(np.flatnonzero(moved), follower.lookahead - 1)
        seen = set(nodes.sequences[frontier, follower.seat])
        low, high = (
            self._matrix(frontier, follower.ratings + half * follower.interval) for half in (-0.5, 0.5)
        )
        lows = {action: self._rating(action, low, seen, from_below=True) for action in actions}
        highs = {action: self._rating(action, high, seen, from_below=False) for action in actions}
        beats = {pair: program.binary() for pair in permutations(actions, 2)}
        out = {action: total(beats[each, action] for each in actions if each != action) for action in actions}
        margin = MARGIN * follower.spiteful
        for (better, worse), chosen in beats.items():
            slack = max(highs[worse].most - lows[better].least, 0) + margin
            program.at_most(highs[worse].value + margin, lows[better].value + (1 - chosen) * slack)
            program.at_most(chosen + out[better], 1)
        return list(out.values())

    def _rating(self, sequence: int, ratings: Array, seen: set[int], from_below: bool) -> _Rating:
        """Within its lookahead the follower expects to play its best, so a rating is a sum of maxima.

        Inequalities bound a maximum from above. From below, it takes a binary to say which option it is.
        """
        row, program = ratings[sequence], self._program
        value, least, most = (
            weighted(row, self._plan),
            -self._leading.best_value(-row),
            self._leading.best_value(row),
        )
        for actions in self._choices_after(sequence):
            if not any(self._leads_to(action, seen) for action in actions):
                continue
            options = [self._rating(action, ratings, seen, from_below) for action in actions]
            low, high = max(each.least for each in options), max(each.most for each in options)
            best = program.variable(low, high)
            if from_below:
                program.equal(total(picks := [program.binary() for _ in options]), 1)
                for option, picked in zip(options, picks, strict=True):
                    program.at_most(best, option.value + (1 - picked) * (high - option.least))
            else:
                for option in options:
                    program.at_most(option.value, best)
            value, least, most = value + best, least + low, most + high
        return _Rating(value, least, most)

    def _leads_to(self, sequence: int, seen: set[int]) -> bool:
        later = (action for actions in self._choices_after(sequence) for action in actions)
        return sequence in seen or any(self._leads_to(action, seen) for action in later)

    def _choices_after(self, sequence: int) -> list[range]:
        """The actions of each information set that a sequence of the follower leads to."""
        starts, parents = self._following.starts, self._following.parents
        return [range(*starts[decision : decision + 2]) for decision in np.flatnonzero(parents == sequence)]

    def _matrix(self, some: Array, values: Array) -> Array:
        """[follower's sequence, leader's sequence]: the values of some nodes, times their chance."""
        matrix, seat = np.zeros((self._following.size, self._leading.size)), self._follower.seat
        sequences = self._nodes.sequences[some]
        np.add.at(matrix, (sequences[:, seat], sequences[:, 1 - seat]), (self._nodes.chance * values)[some])
        return matrix
