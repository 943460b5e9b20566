"""Placing a few points in an interval of actions, so as to minimise an error bound (Kroer's thesis, 4.9)."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from offline.lab.core.program import Linear, Program, total


class Discretization(NamedTuple):
    points: Array
    borders: Array
    """Point i stands for the actions from border i to border i + 1."""


def uniform(least: float, most: float, count: int) -> Discretization:
    """The best points when the payoffs are linear in the action (theorem 15)."""
    return _interleaved(np.linspace(least, most, 2 * count + 1))


class Payoffs(NamedTuple):
    """How the leaves below a player's interval depend on the action. Each is linear between the knots."""

    knots: Array
    values: Array
    """[outcome of chance, leaf, knot]. Each leaf must only rise or only fall, as the thesis assumes."""
    chances: Array

    def bound(self, placed: Discretization) -> float:
        """Theorem 14: twice the largest error, which is a mean over chance of the worst leaf's."""

        def at(actions: Array) -> Array:
            return np.apply_along_axis(lambda leaf: np.interp(actions, self.knots, leaf), 2, self.values)

        gaps = (abs(at(ends) - at(placed.points)) for ends in (placed.borders[:-1], placed.borders[1:]))
        return 2 * max(float((self.chances @ gap.max(axis=1)).max()) for gap in gaps)

    def best_points(self, count: int) -> Discretization:
        """The integer program 4.22."""
        rises = np.diff(self.values)
        if count < 1 or len(self.knots) < 2 or (np.diff(self.knots) <= 0).any():
            raise InputError("a discretization needs a point or more, and two or more knots in rising order")
        if ((rises > 0).any(axis=2) & (rises < 0).any(axis=2)).any():
            raise InputError("each leaf's payoff must only rise or only fall with the action")
        program, pieces = Program(), len(self.knots) - 1
        inner = (_place(program, pieces) for _ in range(2 * count - 1))
        places, error = [[total([0])] * pieces, *inner, [total([1])] * pieces], program.variable()
        for lower, upper in pairwise(places):
            crossed = [after - before for before, after in zip(lower, upper, strict=True)]
            for share in crossed:
                program.at_most(0, share)
            worst = [program.variable() for _ in self.chances]
            for outcome, leaves in zip(worst, abs(rises), strict=True):
                for leaf in leaves:
                    program.at_most(total(map(Linear.__mul__, crossed, leaf)), outcome)
            program.at_most(total(map(Linear.__mul__, worst, self.chances)), error)
        answer = program.minimise(error)
        shares = np.array([list(map(answer.value, place)) for place in places])
        return _interleaved(self.knots[0] + shares @ np.diff(self.knots))


def _place(program: Program, pieces: int) -> list[Linear]:
    """An action, as the share of each piece that lies below it."""
    shares = [program.variable(0, 1) for _ in range(pieces)]
    for earlier, later in pairwise(shares):
        program.at_most(is_past := program.binary(), earlier)
        program.at_most(later, is_past)
    return shares


def _interleaved(places: Array) -> Discretization:
    return Discretization(places[1::2], places[::2])
