"""What the bot would play at a decision that may never come. Exploiters ask this."""

from dataclasses import dataclass

import numpy as np

from bot.agent.session import Session
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.hand import Hand


@dataclass(frozen=True, slots=True)
class WhatIf:
    hand: Hand
    session: Session
    """The supposed policy is its last."""
    chance: float = 1.0
    """That the latest bet is translated in the way that leads to this answer."""

    @property
    def policy(self) -> dict[Action, Array]:
        """How often each of the 1,326 hands would take each action."""
        review = self.session.policies[-1].review()
        shares = review.policy / review.policy.sum(axis=1, keepdims=True, dtype=np.float64)
        return dict(zip(review.actions, shares.T, strict=True))

    @property
    def size_bytes(self) -> int:
        return self.session.size_bytes
