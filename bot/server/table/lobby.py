"""The open tables, which are bounded in number and close when left idle."""

import threading
from time import monotonic
from typing import NamedTuple

from fastapi import HTTPException

from bot.poker.game import Game
from bot.server.table.student import Student
from bot.server.table.table import Table

MAX_TABLES = 64
IDLE_MINUTES = 60

_REMEMBERED_CAUSES = 1000
_UNKNOWN = "the server does not know the table: it may have been restarted, or be another replica"


class _Entry(NamedTuple):
    table: Table
    used: float
    is_away: bool = False
    """Its page was closed. The player may come back, unless a newcomer needs the place."""


class Lobby:
    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._why_closed: dict[str, str] = {}
        self._lock = threading.Lock()

    def open(self, game: Game, student: Student | None = None) -> Table:
        with self._lock:
            self._close_idle()
            if len(self._entries) >= MAX_TABLES:
                self._make_room()
            table = Table(game, student)
            self._entries[table.id] = _Entry(table, monotonic())
            return table

    def find(self, table_id: str) -> Table:
        with self._lock:
            self._close_idle()
            if table_id not in self._entries:
                raise HTTPException(404, self._why_closed.get(table_id, _UNKNOWN))
            table = self._entries[table_id].table
            self._entries[table_id] = _Entry(table, monotonic())
            return table

    def step_away(self, table_id: str) -> None:
        with self._lock:
            if entry := self._entries.get(table_id):
                self._entries[table_id] = entry._replace(is_away=True)

    def close(self, table_id: str) -> None:
        with self._lock:
            self._close(table_id, "the table was left for a new one, perhaps in another tab")

    def _make_room(self) -> None:
        away = [entry for entry in self._entries.values() if entry.is_away]
        if not away:
            cause = f"all {MAX_TABLES} tables are taken; one closes after {IDLE_MINUTES} idle minutes"
            raise HTTPException(429, cause)
        oldest = min(away, key=lambda entry: entry.used)
        self._close(oldest.table.id, "the table's page was closed, and another player needed its place")

    def _close_idle(self) -> None:
        oldest = monotonic() - 60 * IDLE_MINUTES
        for table_id in [key for key, entry in self._entries.items() if entry.used <= oldest]:
            self._close(table_id, f"the table stood idle for {IDLE_MINUTES} minutes")

    def _close(self, table_id: str, cause: str) -> None:
        if self._entries.pop(table_id, None):
            self._why_closed[table_id] = cause
        if len(self._why_closed) > _REMEMBERED_CAUSES:
            del self._why_closed[next(iter(self._why_closed))]
