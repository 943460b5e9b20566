"""What the bot would play at a decision that may never come. Exploiters ask this."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from bot.agent.tracking.range_policy import Choice
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.hand import Hand


@dataclass(frozen=True, slots=True)
class Supposition:
    hand: Hand
    choices: list[Choice]
    """All of the hand's, with the supposed one last."""
    chance: float = 1.0
    """That the latest bet is translated in the way that leads to this answer."""

    @property
    def policy(self) -> dict[Action, Array]:
        """How often each of the 1,326 hands would take each action."""
        choice = self.choices[-1]
        shares = choice.policy / choice.policy.sum(axis=1, keepdims=True, dtype=np.float64)
        return dict(zip(choice.actions, shares.T, strict=True))

    @property
    def size_bytes(self) -> int:
        solved = self.choices[-1].position.solved
        return solved.solver.memory_bytes if solved else 0


def detached(known: list[Choice], hand: Hand) -> list[Choice]:
    """With a copy of this street's solution, since the bot improves it and fixes its answer in it."""
    if not known or (solved := known[-1].position.solved) is None or solved.dealt(hand.board):
        return known
    endgame = solved.solver.endgame
    position = replace(known[-1].position, solved=copy.deepcopy(solved, {id(endgame): endgame}))
    return [*known[:-1], replace(known[-1], position=position)]
