"""The open tables, which are bounded in number and close when left idle."""

import threading
from time import monotonic

from fastapi import HTTPException

from bot.poker.game import Game
from bot.server.table.student import Student
from bot.server.table.table import Table

MAX_TABLES = 64
IDLE_MINUTES = 60


class Lobby:
    def __init__(self) -> None:
        self._tables: dict[str, tuple[Table, float]] = {}
        self._lock = threading.Lock()

    def open(self, game: Game, student: Student | None = None) -> Table:
        with self._lock:
            self._close_idle()
            if len(self._tables) >= MAX_TABLES:
                cause = f"all {MAX_TABLES} tables are taken; one closes after {IDLE_MINUTES} idle minutes"
                raise HTTPException(429, cause)
            table = Table(game, student)
            self._tables[table.id] = (table, monotonic())
            return table

    def find(self, table_id: str) -> Table:
        with self._lock:
            self._close_idle()
            if table_id not in self._tables:
                raise HTTPException(404, f"no such table; a table closes after {IDLE_MINUTES} idle minutes")
            table, _ = self._tables[table_id]
            self._tables[table_id] = (table, monotonic())
            return table

    def close(self, table_id: str) -> None:
        with self._lock:
            self._tables.pop(table_id, None)

    def _close_idle(self) -> None:
        oldest = monotonic() - 60 * IDLE_MINUTES
        self._tables = {key: (table, used) for key, (table, used) in self._tables.items() if used > oldest}
