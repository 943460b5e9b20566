"""The bot at one table in the adaptive style."""

import logging
from typing import TYPE_CHECKING

from bot.agent.learning.observer import Observer
from bot.poker.hand import FinishedHand

if TYPE_CHECKING:
    from bot.agent.bot import Bot

logger = logging.getLogger("bot.server")

PERSON = "human"


class Student:
    """Its profile goes with the table. Among the server's it would be listed, saved, and push others out."""

    def __init__(self, bot: "Bot", observer: Observer) -> None:
        self.bot, self._observer = bot.adapting(alone=True), observer

    def study(self, hand: FinishedHand) -> None:
        try:
            self._observer.submit(lambda: self.bot.observe(hand)).result()
        except Exception:
            logger.exception("a table's hand was not studied")

    def notes(self) -> list[str]:
        learned = self.bot.profiles.learned(PERSON)
        return list(learned.notes) if learned else []
