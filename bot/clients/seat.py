"""What every venue needs of a player: always a legal action, and a record of how the hands went."""

import logging
import secrets
from collections import Counter
from dataclasses import replace

from bot.agent.decision import Player
from bot.poker.betting import CALL, FOLD, Action
from bot.poker.hand import Hand

logger = logging.getLogger("bot.clients")


class VenueError(Exception):
    """Play cannot go on, through no fault of the user's input."""


class Seat:
    def __init__(self, player: Player, repeatable: bool = False) -> None:
        self._player = player
        # Hand numbers recur in every match. With a fixed secret the draws would recur with them, and an
        # opponent could learn them, so each run puts a random prefix on its hand ids.
        self._id_prefix = "" if repeatable else f"{secrets.token_hex(16)}:"
        self._has_failed = False
        self.chips: list[float] = []
        """The result of each finished hand."""
        self.sources: Counter[str] = Counter()
        self.rejected = 0
        """Actions that the venue refused or changed."""
        self.abandoned = 0
        """Hands that began, and whose result is unknown."""

    def decide(self, hand: Hand, time_ms: float | None) -> Action:
        """If the player fails, it is asked for an instant answer. If that fails too: check or fold."""
        hand = replace(hand, hand_id=f"{self._id_prefix}{hand.hand_id}")
        for is_retry, allowed_ms in enumerate((time_ms, 0)):
            try:
                decision = self._player.act(hand, allowed_ms)
                hand.betting.after(decision.action)
            except Exception:
                if not self._has_failed:
                    logger.exception("the player failed; further failures are only counted, as 'fallback'")
                self._has_failed = True
                continue
            if source := "fallback" if is_retry else decision.source:
                self.sources[source] += 1
            return decision.action
        self.sources["fallback"] += 1
        return FOLD if hand.betting.to_call else CALL
