"""What every way of finding a policy has in common."""

from typing import Protocol

from bot.agent.budget import Budget
from bot.agent.request import Request
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy
from bot.poker.betting import Betting


class PolicySource(Protocol):
    def takes(self, betting: Betting) -> bool:
        """Whether it is meant for such a decision. If so and it gives nothing, the answer is `degraded`."""
        ...

    def policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy | None:
        """For the bot's next decision, or None if the budget is too small.

        `root` stands on that decision's street, before any action of an opponent's that it must answer.
        """
        ...
