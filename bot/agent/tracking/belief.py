"""The public belief state: what the bot believes at one point of a hand, and how an action changes that."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Self

import numpy as np

from bot.agent.tracking.blueprint_place import BlueprintPlace
from bot.agent.tracking.heads_up import HeadsUpPot
from bot.agent.tracking.leaks import Leaks
from bot.agent.tracking.solutions import HandNode, SolutionNode, likelihood_in
from bot.agent.tracking.spots import KINDS
from bot.blueprint.blueprint import Blueprint
from bot.blueprint.library import Library
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.game import BOARD_SIZES, Game
from bot.poker.hand import Hand

# Opponents take lines that we never would, and a replica may see a history that it would not have played.
# So every hand keeps this share of the range's mean likelihood.
_OPPONENT_FLOOR, _OWN_FLOOR = 0.02, 0.001
# An action that is rarer than this says little about the hand that took it.
_RARE = 1e-3


@dataclass(frozen=True, slots=True)
class PublicBelief:
    """Nothing here depends on the bot's cards."""

    betting: Betting
    board: tuple[int, ...]
    ranges: tuple[Array, ...]
    place: BlueprintPlace
    solution: SolutionNode | None = None
    leaks: Leaks | None = None
    """The opponent's, heads-up."""
    pot: HeadsUpPot | None = None
    """If the betting and the ranges are those of two seats that are left at another table."""

    @classmethod
    def start(cls, game: Game, blueprint: Blueprint, leaks: Leaks | None = None) -> Self:
        uniform = np.full(HAND_COUNT, 1 / HAND_COUNT)
        place = BlueprintPlace(blueprint, 0 if game.seats == 2 else None)
        return cls(Betting.start(game), (), (uniform,) * game.seats, place, leaks=leaks)

    def heads_up(self, library: Library, leaks: Leaks | None) -> "PublicBelief":
        """The same for the two seats that are left. At a street's start it joins their blueprint."""
        pot = HeadsUpPot(self.betting, self.ranges)
        betting = pot.start()
        place = BlueprintPlace(library.nearest(betting.game), None if betting.street else 0)
        if betting.street and not betting.streets[-1]:
            raisers = [
                state.actor
                for state, action in self.betting.replay()
                if action.kind == "raise" and state.street == betting.street - 1
            ]
            caller = 1 - pot.seats.index(raisers[-1]) if raisers and raisers[-1] in pot.seats else None
            place = place.at_new_street(betting, caller)
        ranges = tuple(self.ranges[seat] for seat in pot.seats)
        return PublicBelief(betting, self.board, ranges, place, None, leaks, pot)

    @property
    def pair(self) -> tuple[Array, Array]:
        """The ranges of a heads-up game."""
        first, second = self.ranges
        return first, second

    @property
    def solver(self) -> HandNode | None:
        """The solution, if it is one that can change."""
        return self.solution if isinstance(self.solution, HandNode) else None

    @property
    def real_betting(self) -> Betting:
        return self.pot.real_betting(self.betting) if self.pot else self.betting

    def stands_at(self, hand: Hand) -> bool:
        return self.board == hand.board and self.real_betting == hand.betting

    def precedes(self, hand: Hand) -> bool:
        """Whether the hand stood here earlier."""
        own, other = (list(chain(*betting.streets)) for betting in (self.real_betting, hand.betting))
        return (
            len(own) < len(other) and own == other[: len(own)] and self.board == hand.board[: len(self.board)]
        )

    def after_own(self, action: Action, likelihood: Array, full_board: tuple[int, ...]) -> "PublicBelief":
        """`likelihood` is how often each hand took this action, in the policy that the bot really played."""
        place = self.place.after_own(self.betting, action)
        return self._after(action, likelihood, _OWN_FLOOR, place, full_board)

    def after_opponent(
        self, action: Action, place: BlueprintPlace, full_board: tuple[int, ...]
    ) -> "PublicBelief | None":
        """By a solution that has the action, else by the blueprint's `place` after it, else None."""
        if (solution := self.solution) and (child := solution.after(self.betting, action)):
            taken = child.node - solution.tree.children(solution.node).start
            likelihood = likelihood_in(solution.policy(self.board), solution.actions, taken)
            if not self.leaks:
                likelihood = child.softened(likelihood, self.ranges[self.betting.actor])
            place = replace(place, translations=self.place.translations, chance=1.0)
            return self._after(action, likelihood, _OPPONENT_FLOOR, place, full_board)
        node, blueprint = self.place.node_at(self.betting), place.blueprint
        if node is None or place.node is None:
            return None
        taken = place.node - blueprint.tree.children(node).start
        likelihood = likelihood_in(blueprint.policy(node, self.board), blueprint.tree.actions(node), taken)
        if self.leaks:
            forced = self.leaks.by_hand(self.betting, self.board, blueprint)
            likelihood = forced[:, KINDS.index(action.kind)] + (1 - forced.sum(axis=1)) * likelihood
        return self._after(action, likelihood, _OPPONENT_FLOOR, place, full_board)

    def after_read(self, action: Action, likelihood: Array, full_board: tuple[int, ...]) -> "PublicBelief":
        """An opponent's action at a larger table, where the bot has no place in a heads-up blueprint."""
        return self._after(action, likelihood, _OPPONENT_FLOOR, self.place, full_board)

    def unread(self, betting: Betting) -> "PublicBelief":
        """A later point of this street, as if the actions up to it had said nothing."""
        return replace(self, betting=betting, place=replace(self.place, node=None), solution=None)

    def _after(
        self,
        action: Action,
        likelihood: Array,
        floor: float,
        place: BlueprintPlace,
        full_board: tuple[int, ...],
    ) -> "PublicBelief":
        """Bayes' rule."""
        actor, betting = self.betting.actor, self.betting.after(action)
        ranges, weighted = list(self.ranges), self.ranges[actor] * likelihood
        weighted += floor * max(float(weighted.sum()), _RARE) * ranges[actor]
        ranges[actor] = weighted / weighted.sum()
        board = full_board[: BOARD_SIZES[betting.street]]
        solution = self.solution and self.solution.after(self.betting, action)
        if betting.street > self.betting.street:
            if len(ranges) == 2:
                place = place.at_new_street(betting, actor if self.betting.to_call else None)
            solution = solution if self.solver else None
            left = np.array(ranges) * live_hands(board)
            ranges = list(left / left.sum(axis=1, keepdims=True))
        return PublicBelief(betting, board, tuple(ranges), place, solution, self.leaks, self.pot)
