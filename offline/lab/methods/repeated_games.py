"""Repeated zero-sum games in which only the row player knows which matrix is played (Gilpin's thesis, 11).

Acting on that knowledge gives it away. The value is the concave envelope, over the priors, of the value of
the average game.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from bot.errors import InputError
from bot.jit import Array

MAX_PRIORS = 100_000


class Equilibrium(NamedTuple):
    value: float
    lottery: Array
    """[state, draw]: the informed player draws once, and then plays the draw's row of `plays` for ever."""
    plays: Array
    ceilings: Array
    """For each state, the mean payoff that the uninformed player holds the other to."""


def solve_repeated(matrices: Array, prior: Array, accuracy: float) -> Equilibrium:
    """SolveP1 of 11.4.2, for payoffs [state, row, column]. `accuracy` is a share of the payoffs' range."""
    if len(prior) != len(matrices) or not (prior > 0).all() or not math.isclose(prior.sum(), 1):
        raise InputError(
            f"the prior needs a positive chance for each of {len(matrices)} states, with a sum of 1"
        )
    if not 0 < accuracy <= 1:
        raise InputError(f"the accuracy must be above 0 and at most 1, not {accuracy}")
    beliefs = _grid(len(prior), math.ceil(1 / accuracy))
    values, plays = zip(*(_maximin(np.tensordot(belief, matrices, 1)) for belief in beliefs), strict=True)
    envelope = linprog(-np.array(values), A_eq=beliefs.T, b_eq=prior)
    drawn = envelope.x > 1e-12
    lottery = envelope.x[drawn] * beliefs[drawn].T / prior[:, None]
    return Equilibrium(-envelope.fun, lottery, np.array(plays)[drawn], -envelope.eqlin.marginals)


def uninformed_play(matrices: Array, ceilings: Array, mean_payoffs: Array) -> Array:
    """Blackwell's strategy (11.5.2), from what the play so far would have paid in each state.

    It weighs the states by how far each is above its ceiling, and defends the game that those weights give.
    """
    excess = (mean_payoffs - ceilings).clip(0)
    weights = excess / excess.sum() if excess.any() else np.full(len(matrices), 1 / len(matrices))
    return _maximin(-np.tensordot(weights, matrices, 1).T)[1]


def _maximin(payoffs: Array) -> tuple[float, Array]:
    """The row player's value and strategy. These games have ties, on which `matrix_games` could cycle."""
    shift = 1 - payoffs.min()
    scaled = linprog(np.ones(len(payoffs)), -(payoffs + shift).T, -np.ones(payoffs.shape[1])).x.clip(0)
    return float(1 / scaled.sum() - shift), scaled / scaled.sum()


def _grid(states: int, steps: int) -> Array:
    """Every belief whose chances are multiples of one step."""
    if (count := math.comb(steps + states - 1, states - 1)) > MAX_PRIORS:
        raise InputError(f"that accuracy takes {count:,} linear programs, and the lab allows {MAX_PRIORS:,}")
    bars = np.array(list(combinations(range(steps + states - 1), states - 1))).reshape(count, -1)
    return np.asarray((np.diff(bars, prepend=-1, append=steps + states - 1) - 1) / steps)
