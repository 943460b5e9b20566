"""The table in the browser, and the review of hands."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fastapi import FastAPI

from bot.server.table.page import page_routes

if TYPE_CHECKING:
    from bot.agent.bot import Bot


def add_table(app: FastAPI, get_bot: Callable[[], "Bot"]) -> None:
    """Serve the page at / and /static, which hold nothing private, and its routes under /v1."""
    app.include_router(page_routes())
