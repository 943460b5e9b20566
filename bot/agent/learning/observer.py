"""Learning on a thread of its own, in the pauses between decisions."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

from bot.agent.learning.profile_file import ProfileFile

SAVE_SECONDS = 60
# The end of one hand and the first turn of the next often come together.
_LULL_SECONDS = 0.005
# Busy tables may never pause.
_PATIENCE_SECONDS = 1

Answer = TypeVar("Answer")


class BacklogError(Exception):
    """Hands come faster than they are studied."""


class Observer:
    """Makes the changes to a bot's profiles in order, and saves them a while after. It is thread-safe."""

    def __init__(self, file: ProfileFile | None = None, most_waiting: int = 64) -> None:
        self._file, self._most_waiting = file, most_waiting
        self._worker = ThreadPoolExecutor(1, "observe")
        self._changed = threading.Condition()
        self._waiting = self._deciding = 0
        self._is_unsaved = False
        self._next_save: threading.Timer | None = None

    @contextmanager
    def deciding(self) -> Iterator[None]:
        """Holds back the jobs that have not begun. A decision never waits for one."""
        with self._changed:
            self._deciding += 1
        try:
            yield
        finally:
            with self._changed:
                self._deciding -= 1
                self._changed.notify()

    def submit(self, job: Callable[[], Answer]) -> Future[Answer]:
        def change() -> Answer:
            answer = job()
            self._is_unsaved = True
            self._plan_save()
            return answer

        with self._changed:
            if self._waiting >= self._most_waiting:
                raise BacklogError(
                    f"the limit of {self._most_waiting} hands waiting to be studied is reached"
                )
            return self._line_up(change)

    def finish(self) -> None:
        """Wait for the jobs in line, and close the file. InputError if its last save fails."""

        def save_last() -> None:
            if self._next_save:
                self._next_save.cancel()
            is_unsaved, self._is_unsaved, self._next_save = self._is_unsaved, False, None
            if self._file:
                self._file.close(is_unsaved)

        self._worker.submit(save_last).result()

    def _line_up(self, job: Callable[[], Answer]) -> Future[Answer]:
        latest = monotonic() + _PATIENCE_SECONDS

        def run() -> Answer:
            try:
                self._wait_for_lull(latest)
                return job()
            finally:
                self._count(-1)

        self._count(1)
        future = self._worker.submit(run)
        future.add_done_callback(lambda done: self._count(-done.cancelled()))
        return future

    def _count(self, change: int) -> None:
        with self._changed:
            self._waiting += change

    def _wait_for_lull(self, latest: float) -> None:
        with self._changed:
            while monotonic() < latest and self._waiting <= self._most_waiting / 2:
                if not self._changed.wait(_LULL_SECONDS) and not self._deciding:
                    return

    def _plan_save(self) -> None:
        def save_or_plan_again() -> None:
            self._save()
            self._plan_save()

        if self._file and self._is_unsaved and not self._next_save:
            self._next_save = threading.Timer(SAVE_SECONDS, self._line_up, [save_or_plan_again])
            self._next_save.daemon = True
            self._next_save.start()

    def _save(self) -> None:
        self._next_save = None
        if self._file and self._is_unsaved:
            self._is_unsaved = not self._file.save()
