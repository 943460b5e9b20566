"""The one safe way to act: a legal decision, on time, and remembered only if it is the one that is sent."""

import logging
import math
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from bot.agent.budget import Budget, Effort
from bot.agent.decision import Decision
from bot.agent.search.scheduler import Scheduler
from bot.poker.betting import CALL, FOLD
from bot.poker.hand import Hand

logger = logging.getLogger("bot.agent")


class Proposal(NamedTuple):
    decision: Decision
    commit: Callable[[], None] = lambda: None
    """Called by whoever sends the decision."""


Propose = Callable[[Budget], Proposal | None]
"""None means that more time would improve the answer, and is for `Effort.KNOWN` alone."""


def propose_safely(propose: Propose, hand: Hand, budget: Budget) -> Proposal | None:
    """Never raises. After a failure the blueprint decides, and if that fails too: check or fold."""
    try:
        proposal = propose(budget)
        if proposal:
            _require_sound(proposal.decision, hand)
        return proposal
    except Exception:
        logger.exception("the decision failed, so a safer way is tried")
    if budget.effort is Effort.BLUEPRINT:
        return Proposal(Decision(FOLD if hand.betting.to_call else CALL, source="fallback"))
    safer = propose_safely(propose, hand, budget.only(Effort.BLUEPRINT))
    return safer and safer._replace(decision=replace(safer.decision, source="fallback", degraded=False))


def _require_sound(decision: Decision, hand: Hand) -> None:
    if not hand.betting.is_legal(decision.action):
        raise ValueError("the action is illegal")
    numbers = [decision.exploitability_pct or 0.0, *(probability for _, probability in decision.policy)]
    if not all(map(math.isfinite, numbers)):
        raise ValueError("the decision is not finite")


class Turn:
    """One decision in progress. What needs no solve is answered at once, and the rest waits for a core."""

    def __init__(self, hand: Hand, propose: Propose, budget: Budget, scheduler: Scheduler) -> None:
        self._hand, self._propose, self._budget, self._scheduler = hand, propose, budget, scheduler
        self._sending = threading.Lock()
        self.answer: Future[Decision] = Future()
        # From now on, one who stops waiting cannot cancel it for the others.
        self.answer.set_running_or_notify_cancel()
        if budget.effort is Effort.SOLVE:
            budget = budget.only(Effort.KNOWN if scheduler.has_time(budget) else Effort.READ)
        with scheduler.ponderer.paused():
            self._decide(budget)
            if not self.answer.done():
                scheduler.submit(self._decide, self._budget)

    def wait(self) -> Decision:
        with suppress(TimeoutError):
            return self.answer.result(self._budget.patience)
        self.cut_short()
        return self.answer.result()

    def cut_short(self) -> None:
        """The answer is due, so the blueprint gives it. Nothing is kept of a solve that ends later."""
        with self._scheduler.ponderer.paused():
            self._decide(self._budget.only(Effort.BLUEPRINT))

    def _decide(self, budget: Budget) -> None:
        proposal = None if self.answer.done() else propose_safely(self._propose, self._hand, budget)
        with self._sending:
            if proposal and not self.answer.done():
                try:
                    proposal.commit()
                except Exception:
                    logger.exception("the decision is sent, but the hand will have to be worked out again")
                self.answer.set_result(proposal.decision)
