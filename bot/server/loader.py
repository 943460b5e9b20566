"""Loads and warms up the bot in the background, so that the server answers from its first moment."""

import asyncio
import contextlib
import logging
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from fastapi import HTTPException

from bot.agent.settings import BotSettings

if TYPE_CHECKING:
    from bot.agent.bot import Bot

logger = logging.getLogger("bot.server")


def warm_bot(settings: BotSettings) -> "Bot":
    from bot.agent.bot import Bot

    bot = Bot(settings)
    bot.warm_up()
    return bot


class Loader:
    def __init__(self, load: Callable[[], "Bot"]) -> None:
        self._load = load
        self._finished = asyncio.Event()
        self.bot: Bot | None = None
        self.error: Exception | None = None

    def start(self) -> None:
        loop = asyncio.get_running_loop()
        threading.Thread(target=self._run, args=(loop,), name="loader", daemon=True).start()

    def get(self) -> "Bot":
        """The bot, or HTTP 503."""
        if self.bot is not None:
            return self.bot
        if self.error is not None:
            raise HTTPException(503, "the bot could not be loaded")
        cause = "not ready: strategies are being loaded and kernels compiled"
        raise HTTPException(503, cause, headers={"Retry-After": "1"})

    async def wait(self, seconds: float) -> "Bot":
        """The bot as soon as it is ready, or HTTP 503 after `seconds`."""
        if self.bot is None:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._finished.wait(), seconds)
        return self.get()

    def _run(self, loop: asyncio.AbstractEventLoop) -> None:
        started = time.monotonic()
        try:
            self.bot = self._load()
            logger.info("ready", extra={"fields": {"seconds": round(time.monotonic() - started, 1)}})
        except Exception as error:
            self.error = error
        # The loop is closed if the server was stopped in the meantime.
        with contextlib.suppress(RuntimeError):
            loop.call_soon_threadsafe(self._finished.set)
