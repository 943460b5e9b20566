"""Runs the service as a process: its socket, its signals, and the interpreter's pauses."""

import gc
import logging
import os
import signal
import socket
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING

import uvicorn
from fastapi import FastAPI

from bot.agent.settings import BotSettings
from bot.errors import InputError
from bot.server.app import create_app
from bot.server.loader import Loader, warm_bot
from bot.server.logs import json_logs
from bot.server.protocol import BoundedProtocol
from bot.server.settings import ServerSettings
from bot.system.memory import return_large_blocks

if TYPE_CHECKING:
    from bot.agent.bot import Bot

logger = logging.getLogger("bot.server")

# Longer than clients and load balancers keep an idle connection, so that they are the ones to close it.
_KEEP_ALIVE_SECONDS = 620
# By default a busy thread keeps the GIL for 5 ms, and an answer has to win it several times.
_SWITCH_SECONDS = 0.0005


def run_server(
    listener: socket.socket,
    settings: BotSettings,
    server_settings: ServerSettings,
    load: Callable[[BotSettings], "Bot"] = warm_bot,
) -> None:
    """Serve until SIGINT or SIGTERM, then finish the requests in progress. Raises what `load` raises."""

    def load_and_freeze(settings: BotSettings) -> "Bot":
        try:
            bot = load(settings)
        except Exception:
            server.should_exit = True
            raise
        # A full collection would otherwise walk all of numba's objects in the middle of a decision.
        gc.collect()
        gc.freeze()
        return bot

    # The settings may hold a host's name, or port 0.
    host, port = listener.getsockname()[:2]
    bound = server_settings.model_copy(update={"host": host, "port": port})
    app = create_app(settings, bound, load_and_freeze)
    failed_stops = _catch_failed_stops(app)
    server = uvicorn.Server(
        uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            loop="uvloop",
            http=BoundedProtocol,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        )
    )
    # uvicorn raises the signal again once it has shut down, which would end the process before its log.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, server.handle_exit)
    sys.setswitchinterval(_SWITCH_SECONDS)
    # The warm-up does this too, but by then the loader's thread would have a heap of its own.
    return_large_blocks()
    loader: Loader = app.state.loader
    with json_logs(server_settings.log_level):
        logger.info("loading strategies and kernels, which are compiled at the first start")
        server.run([listener])
        logger.info("stopped")
    if loader.error is not None:
        raise loader.error
    if failed_stops:
        raise failed_stops[0]
    if loader.bot is None or server.force_exit:
        # A thread that is compiling or solving cannot be interrupted, and would hold up or crash the exit.
        os._exit(0)


def _catch_failed_stops(app: FastAPI) -> list[InputError]:
    """Such as the last save of the profiles. uvicorn would only log it, and end as if all were well."""
    lifespan, failures = app.router.lifespan_context, []

    @asynccontextmanager
    async def catching(app: FastAPI) -> AsyncIterator[None]:
        try:
            async with lifespan(app):
                yield
        except InputError as error:
            failures.append(error)

    app.router.lifespan_context = catching
    return failures
