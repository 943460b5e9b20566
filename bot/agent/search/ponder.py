"""Improving a solution while the opponent thinks, as GS1 did."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from bot.agent.search.cost_model import iterations_left
from bot.agent.tracking.solutions import HandNode
from bot.endgame.solver import Solver
from bot.jit.deadline import Deadline
from bot.poker.tree import DECISION

_LONGEST_SECONDS = 10


class Ponderer:
    """Works on the latest solution, on one thread, and only while no request is in progress."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._requests = 0
        self._next: Solver | None = None
        self._current: Solver | None = None
        self._deadline = Deadline()
        self._thread: threading.Thread | None = None

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The kernel stops within one board's work, and the request does not wait for that."""
        with self._changed:
            self._requests += 1
            self._deadline.expire()
        try:
            yield
        finally:
            with self._changed:
                self._requests -= 1
                if self._next and not self._requests and not self._thread:
                    self._thread = threading.Thread(target=self._work, name="ponder", daemon=True)
                    self._thread.start()

    def offer(self, node: HandNode) -> None:
        """Where the hand now stands. Past the solution's last decision there is nothing to improve."""
        if node.tree.kind[node.node] == DECISION:
            with self._changed:
                self._next = node.solver

    def release(self, solver: Solver) -> None:
        """Have this solver left alone from now on. Call it while paused."""
        with self._changed:
            if self._next is solver:
                self._next = None
            self._changed.wait_for(lambda: self._current is not solver)

    def stop(self) -> None:
        with self._changed:
            self._next, thread = None, self._thread
            self._deadline.expire()
        if thread and thread is not threading.current_thread():
            thread.join()

    def _work(self) -> None:
        while solver := self._take_next():
            try:
                solver.iterate(iterations_left(solver), self._deadline)
            except Exception:
                logging.getLogger("bot.agent").exception("Pondering failed")
            finally:
                with self._changed:
                    if self._next is solver and not self._deadline.is_cut_short:
                        self._next = None
                    self._current = None
                    self._changed.notify_all()

    def _take_next(self) -> Solver | None:
        with self._changed:
            if self._requests or not self._next:
                self._thread = None
                return None
            self._current, self._deadline = self._next, Deadline(_LONGEST_SECONDS)
            return self._current
