"""What every venue needs of a player: always a legal action, and a record of how the hands went."""

import logging
import secrets
import threading
from collections import Counter, defaultdict
from concurrent.futures import Future
from dataclasses import replace

from bot.agent.budget import Budget, Effort
from bot.agent.decision import Player, tell
from bot.agent.learning.observer import BacklogError, Observer
from bot.agent.turn import Proposal, propose_safely
from bot.clients.events import Abandoned, Outcome
from bot.clients.failures import VenueError
from bot.poker.betting import FOLD, Action
from bot.poker.hand import FinishedHand, Hand

__all__ = ["Seat", "VenueError", "logger"]

logger = logging.getLogger("bot.clients")


class Seat:
    """Any number of tables may share one."""

    def __init__(self, player: Player, repeatable: bool = False, observer: Observer | None = None) -> None:
        self._player, self._observer = player, observer or Observer()
        self.learns = hasattr(player, "observe") and bool(getattr(player, "learns", True))
        # Hand numbers recur in every match. With a fixed secret the draws would recur with them, and an
        # opponent could learn them, so each run puts a random prefix on its hand ids.
        self._id_prefix = "" if repeatable else f"{secrets.token_hex(16)}:"
        self._has_missed_a_hand = False
        self._lock = threading.Lock()
        self._abandoned_ids: set[str | None] = set()
        self.chips: list[float] = []
        """The result of each finished hand."""
        self.big_blinds: list[int] = []
        self.scores: defaultdict[str, list[float]] = defaultdict(list)
        """The venue's own measures, for the hands that have them."""
        self.forfeits: list[int] = []
        self.sources: Counter[str] = Counter()
        self.rejected = 0
        """Actions that the venue refused or changed."""
        self.abandoned = 0
        """Hands that began, and whose result is unknown."""

    def decide(self, hand: Hand | None, time_ms: float | None) -> Action:
        """If the player fails, it is asked for an instant answer. If that fails too: check or fold."""
        if hand is None:
            self._count("fallback")
            return FOLD
        hand = replace(hand, hand_id=f"{self._id_prefix}{hand.hand_id}")

        def propose(budget: Budget) -> Proposal:
            return Proposal(self._player.act(hand, 0 if budget.effort is Effort.BLUEPRINT else time_ms))

        with self._observer.deciding():
            proposal = propose_safely(propose, hand, Budget())
        assert proposal is not None
        if proposal.decision.source:
            self._count(proposal.decision.source)
        return proposal.decision.action

    def observe(self, hand: FinishedHand) -> None:
        """Returns at once, since the next hand's clock may be running."""
        seen = replace(hand, hand_id=hand.hand_id and self._id_prefix + hand.hand_id)

        def check(study: Future[None]) -> None:
            if error := study.exception():
                self._miss(error)

        try:
            self._observer.submit(lambda: tell(self._player, seen)).add_done_callback(check)
        except BacklogError as error:
            self._miss(error)

    def finish_observing(self) -> None:
        """Wait until the player has studied its hands, and any profiles are saved."""
        self._observer.finish()

    def _miss(self, error: BaseException) -> None:
        if not self._has_missed_a_hand:
            logger.warning("a hand was not studied, and further ones will not be reported: %r", error)
        self._has_missed_a_hand = True

    def _count(self, source: str) -> None:
        with self._lock:
            self.sources[source] += 1

    def record(self, outcome: Outcome) -> None:
        with self._lock:
            if isinstance(outcome, Abandoned):
                self.abandoned += 1
                self._abandoned_ids.add(outcome.hand_id)
                if outcome.forfeit is not None:
                    self.forfeits.append(outcome.forfeit)
                return
            # A later run may be in time to finish a hand that an earlier one left.
            self.abandoned -= outcome.hand_id is not None and outcome.hand_id in self._abandoned_ids
            self.big_blinds.append(outcome.big_blind)
            self.chips.append(outcome.chips)
            for name, chips in outcome.scores.items():
                self.scores[name].append(chips)
