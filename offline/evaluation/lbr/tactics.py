"""The exploiter's choice, for all of its hands at once. It is given no cards but the board's."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action, Betting
from bot.poker.cards import unblocked_weight
from bot.poker.game import MAX_CHIPS, STREET_NAMES, TURN
from bot.poker.tree import all_in, sized_raise
from offline.evaluation.lbr.showdowns import showdowns_to_decide

ALL_IN = math.inf
PAPER_SIZES = (*(0.05 * 1.15**power for power in range(55)), ALL_IN)
_NAMED_SIZES = {"pot": (1.0,), "all-in": (ALL_IN,), "paper": PAPER_SIZES, "none": ()}


@dataclass(frozen=True, slots=True)
class Tactics:
    sizes: tuple[float, ...] = (1.0, ALL_IN)
    """Pot fractions. In a limit game, any of them stands for the one raise."""
    first_street: int = TURN
    """Before it, the exploiter checks and calls."""

    def bets(self, betting: Betting) -> list[Action]:
        """The distinct legal ones, smallest first."""
        sized = (all_in(betting) if size == ALL_IN else sized_raise(betting, size) for size in self.sizes)
        return sorted({bet for bet in sized if bet})


def parse_tactics(sizes: str, first_street: str) -> Tactics:
    """
    >>> parse_tactics("0.5, pot, all-in", "Flop")
    Tactics(sizes=(0.5, 1.0, inf), first_street=1)
    """
    street = first_street.strip().lower()
    if street not in STREET_NAMES:
        raise InputError(f"--from-street: {first_street[:30]!r} is not one of {', '.join(STREET_NAMES)}")
    fractions = {size for word in sizes.split(",") for size in _parse_size(word.strip())}
    return Tactics(tuple(sorted(fractions)), STREET_NAMES.index(street))


def _parse_size(word: str) -> tuple[float, ...]:
    if (name := word.lower().replace("_", "-").replace("allin", "all-in")) in _NAMED_SIZES:
        return _NAMED_SIZES[name]
    try:
        size = float(word)
    except ValueError:
        size = math.nan
    if not 0 < size <= MAX_CHIPS:
        names = ", ".join(_NAMED_SIZES)
        raise InputError(
            f"--sizes: {word[:30]!r} is neither a pot fraction above 0, such as 0.5, nor {names}"
        )
    return (size,)


def action_values(
    betting: Betting, agent: Array, folds: Mapping[Action, Array], edge: Callable[[Array], Array]
) -> dict[Action, Array]:
    """Each hand's net chips, summed over the agent's range, if nobody bets after this action.

    `folds` has the chance that each of the agent's hands folds to each bet.
    """
    stack, seat = betting.game.effective_stack, betting.actor
    values = {CALL: min(betting.call_total, stack) * edge(agent)}
    for bet, folding in folds.items():
        taken_down = betting.spent[1 - seat] * unblocked_weight(agent * folding)
        values[bet] = taken_down + min(bet.total, stack) * edge(agent * (1 - folding))
    if betting.to_call:
        values[FOLD] = -betting.spent[seat] * unblocked_weight(agent)
    return values


def choose(
    betting: Betting, board: tuple[int, ...], agent: Array, folds: Mapping[Action, Array]
) -> dict[Action, Array]:
    """A mask of the hands that take each action: the greedy rule of the paper's figure 1."""
    showdowns = showdowns_to_decide(board)
    values = action_values(
        betting, agent, folds, lambda weights: showdowns.lead(weights) * unblocked_weight(weights)
    )
    table = np.array(list(values.values()))
    # Rounding must not settle a tie, which goes to the call and then to the smaller bet.
    best = (table >= table.max(axis=0) - 1e-7 * agent.sum()).argmax(axis=0)
    return {action: best == index for index, action in enumerate(values)}
