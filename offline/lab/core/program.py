"""Mixed-integer programs, written as sums and inequalities and solved by HiGHS."""

import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from bot.errors import InputError
from bot.jit import Array

_CONSTANT = -1
_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = range(3)


def quiet_milp(costs: Array, **arguments: Any) -> Any:
    """HiGHS sometimes prints a line of debugging whatever its options, which would spoil our JSON."""
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        return milp(costs, **arguments)
    finally:
        os.dup2(kept, 1)
        os.close(kept)


class Linear:
    """A weighted sum of variables, and a constant."""

    __array_ufunc__ = None  # Makes a NumPy number on the left leave the arithmetic to us.

    def __init__(self, weights: Mapping[int, float]) -> None:
        self.weights = weights

    def __add__(self, other: "Linear | float") -> "Linear":
        return total([self, other])

    def __mul__(self, factor: float) -> "Linear":
        return Linear({variable: factor * weight for variable, weight in self.weights.items()})

    def __sub__(self, other: "Linear | float") -> "Linear":
        return self + other * -1

    def __rsub__(self, other: float) -> "Linear":
        return self * -1 + other

    __radd__, __rmul__ = __add__, __mul__


def total(parts: Iterable[Linear | float]) -> Linear:
    weights: dict[int, float] = {}
    for part in parts:
        for variable, weight in (part.weights if isinstance(part, Linear) else {_CONSTANT: part}).items():
            weights[variable] = weights.get(variable, 0) + weight
    return Linear(weights)


def weighted(weights: Array, parts: list[Linear]) -> Linear:
    return total(parts[index] * weights[index] for index in np.flatnonzero(weights))


class Answer(NamedTuple):
    values: Array
    is_optimal: bool
    """If not, the time ran out, and this is the best so far."""

    def value(self, expression: Linear) -> float:
        return float(sum(weight * self.values[index] for index, weight in expression.weights.items()))


class Program:
    def __init__(self) -> None:
        self._variables: list[tuple[float, float, bool]] = []
        self._rows: list[tuple[Linear, float]] = []

    def variable(self, least: float = -math.inf, most: float = math.inf, whole: bool = False) -> Linear:
        self._variables.append((least, most, whole))
        return Linear({len(self._variables) - 1: 1.0})

    def binary(self) -> Linear:
        return self.variable(0, 1, whole=True)

    def at_most(self, smaller: Linear | float, larger: Linear | float) -> None:
        self._rows.append((total([smaller, larger * -1]), -math.inf))

    def equal(self, one: Linear, other: Linear | float) -> None:
        self._rows.append((one - other, 0.0))

    def minimise(self, cost: Linear, seconds: float = math.inf) -> Answer:
        least, most, whole = zip(*self._variables, strict=True)
        expressions, floors = zip(*self._rows, strict=True)
        matrix = self._matrix(expressions)
        constants = matrix[:, [-1]].toarray().ravel()
        result = quiet_milp(
            self._matrix([cost]).toarray()[0, :-1],
            constraints=LinearConstraint(matrix[:, :-1], floors - constants, -constants),
            integrality=whole,
            bounds=Bounds(least, most),
            options={"time_limit": seconds, "mip_rel_gap": 1e-7},
        )
        if result.x is None:
            causes = {_OUT_OF_TIME: f"found nothing in {seconds:g} seconds", _INFEASIBLE: "has no solution"}
            raise InputError(f"the integer program {causes.get(result.status, f'failed: {result.message}')}")
        return Answer(np.append(result.x, 1.0), result.status == _OPTIMAL)

    def _matrix(self, expressions: Iterable[Linear]) -> sparse.csr_array:
        """A row for each, with its constant in the last column."""
        rows, width = [each.weights for each in expressions], len(self._variables) + 1
        columns = np.array([variable for row in rows for variable in row], np.int32) % width
        weights = [float(weight) for row in rows for weight in row.values()]
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        return sparse.csr_array((weights, columns, starts), (len(rows), width))
