"""The table in the browser, and the review of hands."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fastapi import FastAPI

from bot.agent.learning.observer import Observer
from bot.server.table.lobby import Lobby
from bot.server.table.page import page_routes
from bot.server.table.play_routes import play_routes
from bot.server.table.review_routes import review_routes

if TYPE_CHECKING:
    from bot.agent.bot import Bot


def add_table(app: FastAPI, get_bot: Callable[[], "Bot"], observer: Observer | None = None) -> None:
    """Serve the page at / and /static, which hold nothing private, and its routes under /v1.

    The routes are plain functions, which FastAPI runs on threads, so the bot never blocks the event loop.
    """
    lobby = Lobby()
    app.include_router(page_routes())
    app.include_router(play_routes(lobby, get_bot, observer))
    app.include_router(review_routes(lobby, get_bot))
