"""One situation's street loss: the responder's value against the real answers, less its fair value."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from bot.blueprint.library import SHIPPED
from bot.endgame.endgame import Endgame, Habit, Horizon
from bot.endgame.solver import Solver
from bot.endgame.values.model import Models, load_models
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.cards import live_hands, unblocked_weight
from bot.poker.game import FLOP, RIVER, TURN, Game
from bot.poker.tree import Menu, build_tree
from offline.evaluation.streets.ranges import Seat

Sizes = tuple[tuple[float, ...], ...]
Line = tuple[Action, ...]

SIZES: dict[int, Sizes] = {
    FLOP: ((0, 0.4, 0.8, 1.6), (0, 1)),
    TURN: ((0, 0.33, 0.75, 1.6), (0.4, 1.1)),
    RIVER: ((0, 0.1, 0.22, 0.4, 0.66, 0.9, 1.3, 2, 3.5, 7), (0, 0.7, 1.6), (0.8,)),
}
"""The responder's bets, raises and so on, in pots. 0 is the least, and all-in is always there too."""

# In the fair game the agent's seat has these as well, since they are the bot's usual ones.
_FURTHER_SIZES: dict[int, Sizes] = {FLOP: ((), (0.5,)), TURN: ((), ()), RIVER: ((0.33, 1), (1,), ())}
# Both seats' river in a turn's game, and its largest all-in in pots.
_LATER_SIZES, _LARGEST_LATER_BET = ((0.5, 1.25),), 4
# After a bet that the agent makes with less of its range than this, the responder only folds or calls.
_SELDOM = {FLOP: 2e-3, TURN: 2e-3, RIVER: 2e-4}
# A solve stops at this exploitability in percent of the pot, or else after so many iterations.
_ACCURACY = {FLOP: (0.1, 200), TURN: (0.15, 300), RIVER: (0.02, 2000)}
# It keeps every hand of the responder's in the solve.
_TRACE = 1e-9


class Loss(NamedTuple):
    """In percent of the pot."""

    pct: float
    error_pct: float
    """The most that stopping the judge's own solves early can have changed it."""
    surprise_pct: float
    """The most that one hand gains, however unlikely the agent thought it."""


class Values(NamedTuple):
    """The responder's net chips."""

    by_hand: Array
    """Those of a best response."""
    low: float
    high: float


@cache
def _models() -> Models:
    return Models(load_models(SHIPPED))


def judged_streets(game: Game) -> tuple[int, ...]:
    """A flop is judged by the shipped value model, if that suits the game."""
    return (FLOP, TURN, RIVER) if _models().pick(game) else (TURN, RIVER)


class Judge:
    """Of the street that starts here. The responder holds the range that the agent reads."""

    def __init__(self, seat: Seat) -> None:
        self._seat, self._root, self._street = seat, seat.betting, seat.betting.street
        self._own = seat.reach / seat.reach.sum()
        self._other = seat.reading() + _TRACE * live_hands(seat.board)

    def loss(self, seat: Seat | None = None) -> Loss:
        """`seat` is another player who stands where the first one does, with the same range."""
        real, fair, scale = self.real(seat or self._seat), self.fair, 100 / self._root.pot
        return Loss(
            scale * (real.low + real.high - fair.low - fair.high) / 2,
            scale * (real.high - real.low + fair.high - fair.low) / 2,
            scale * float((real.by_hand - fair.by_hand).max()),
        )

    @cached_property
    def fair(self) -> Values:
        """Where both seats have all the sizes, and play perfectly."""
        sizes = SIZES[self._street]
        further = tuple(a + b for a, b in zip(sizes, _FURTHER_SIZES[self._street], strict=True))
        own, other = self._menu(further), self._menu(sizes)
        solver = self._solver(lambda state: (own if state.actor == self._seat.number else other)(state), {})
        solver.solve(*_ACCURACY[self._street])
        return self._values(solver)

    def real(self, seat: Seat) -> Values:
        """Where the agent's answers on this street are locked, and the rest is solved."""
        menu, least = self._menu(SIZES[self._street]), _SELDOM[self._street] * seat.reach.sum()
        offered: dict[Line, Sequence[Action]] = {}
        policies: dict[Line, Array] = {}

        def explore(here: Seat) -> None:
            betting, line = here.betting, here.betting.streets[-1]
            if betting.is_over or betting.street > self._street:
                return
            if betting.actor == here.number:
                moves = here.moves()
                taking = np.column_stack([moved.reach for moved in moves.values()])
                taking += ~taking.any(axis=1, keepdims=True)
                policies[line] = taking / taking.sum(axis=1, keepdims=True)
            else:
                may_raise = here.reach.sum() > least
                moves = {
                    each: here.after(each) for each in menu(betting) if may_raise or each.kind != "raise"
                }
            offered[line] = list(moves)
            for moved in moves.values():
                explore(moved)

        explore(seat)
        solver = self._solver(
            lambda state: offered[state.streets[-1]] if state.street == self._street else menu(state),
            policies,
        )
        if self._street == RIVER:
            # Nothing of the agent's is left to solve, so the best response is exact.
            values = self._values(solver)
            return values._replace(low=values.high)
        solver.solve(*_ACCURACY[self._street])
        return self._values(solver)

    def _menu(self, sizes: Sizes) -> Callable[[Betting], list[Action]]:
        menu = Menu(((),) * self._street + ((*sizes, ()), (*_LATER_SIZES, ())), cap=5, commitment=0.8)
        return lambda state: [
            action
            for action in menu(state)
            if action.kind != "raise"
            or (
                state.raises <= menu.cap
                and (state.street == self._street or state.pot_fraction(action) <= _LARGEST_LATER_BET)
            )
        ]

    def _solver(self, choices: Callable[[Betting], Sequence[Action]], policies: dict[Line, Array]) -> Solver:
        root, model = self._root, _models().pick(self._root.game) if self._street == FLOP else None
        tree = build_tree(root, choices, last_street=FLOP if model else RIVER)
        habits = tuple(
            Habit(tree.follow(line) or 0, policy) for line, policy in policies.items() if policy.shape[1] > 1
        )
        ranges = (self._other, self._own) if self._seat.number else (self._own, self._other)
        horizon = Horizon(model.flop, root.game) if model else None
        endgame = Endgame(tree, self._seat.board, ranges, root.pot, None, horizon, habits)
        return Solver(endgame, precise=self._street == RIVER)

    def _values(self, solver: Solver) -> Values:
        def best(seat: int, held: Array, facing: Array) -> tuple[Array, float]:
            values = solver.hand_values(seat, 0, (), facing, best=True)
            return values, float(np.average(values, weights=held * unblocked_weight(facing)))

        by_hand, high = best(1 - self._seat.number, self._other, self._own)
        return Values(by_hand, -best(self._seat.number, self._own, self._other)[1], high)
