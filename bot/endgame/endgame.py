"""The problem that the solver takes."""

from dataclasses import dataclass, field

import numpy as np

from bot.endgame.values.network import Network
from bot.jit import Array
from bot.poker.cards import HAND_COUNT
from bot.poker.game import Game
from bot.poker.tree import Tree


@dataclass(frozen=True, slots=True)
class Gadget:
    """The resolve gadget (Burch et al. 2014): each of one seat's hands may take a payoff instead of playing.

    The other seat's solution then leaves none of those hands better off than its payoff, if any strategy can.
    """

    seat: int
    payoffs: Array
    """Net chips for each of the 1,326 hands, on average over the other seat's range."""
    bound: Array = field(default_factory=lambda: np.zeros(HAND_COUNT))
    """The share of each hand that must play. The solution does better against those, and is less safe."""


@dataclass(frozen=True, slots=True)
class Horizon:
    """What values a flop's tree where it is cut off, at the start of the turn."""

    network: Network
    game: Game


@dataclass(frozen=True, slots=True)
class Habit:
    """At one decision, a seat follows a given strategy with some probability, and is free otherwise.

    A share of 1 locks the node. A small share of a uniform policy is Kroer's perturbation, and a model of
    an opponent gives a restricted Nash response (Johanson et al. 2007). Of several habits at one decision,
    the last takes its share first, and the earlier ones govern what it leaves free.
    """

    node: int
    policy: Array
    """A probability for each action, or a row of them for each of the 1,326 hands."""
    share: float | Array = 1.0
    """One for all hands, or one for each. 0 leaves a hand free."""
    cards: tuple[int, ...] | None = None
    """On a later street, it holds only where the cards dealt since the root begin with these."""


@dataclass(frozen=True, slots=True)
class Endgame:
    tree: Tree
    board: tuple[int, ...]
    ranges: tuple[Array, Array]
    """Each seat's weight for each of the 1,326 hands."""
    pot: float
    """At the root. Net chips count what a seat has put into it as that seat's own."""
    gadget: Gadget | None = None
    horizon: Horizon | None = None
    habits: tuple[Habit, ...] = ()

    def stakes(self) -> Array:
        """What each seat stands to lose at each node."""
        spent = self.tree.spent.astype(float)
        return spent + (self.pot - float(spent[0].sum())) / 2
