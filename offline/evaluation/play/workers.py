"""A match's tables, each in a process of its own.

A pool would not do: its workers outlive a killed parent, and cannot stop the programs that they started.
"""

import contextlib
import multiprocessing
import signal
import sys
import time
from collections.abc import Generator, Iterator
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from bot.errors import InputError
from bot.system.interrupts import interruptible
from offline.evaluation.play.referee import PlayedHand
from offline.evaluation.play.schedule import Schedule
from offline.failures import AgentError

_BATCH_SECONDS = 0.05
_STOP_SECONDS = 5


def play_tables(schedule: Schedule, tables: int) -> Generator[PlayedHand, None, None]:
    """Every hand, in the order in which they finish. Closing the generator stops the tables."""
    # Forking a process that has threads is unsafe.
    context = multiprocessing.get_context("spawn")
    workers = {}
    try:
        with _interrupts_held():
            for table in range(tables):
                reader, writer = context.Pipe(duplex=False)
                with writer:
                    process = context.Process(target=_work, args=(schedule, table, tables, writer))
                    process.start()
                workers[reader] = process
        playing = list(workers)
        while playing:
            ready = wait(playing)
            for reader in [each for each in playing if each in ready]:
                try:
                    message = reader.recv()
                except (EOFError, OSError):
                    playing.remove(reader)
                    workers[reader].join()
                    if status := workers[reader].exitcode:
                        raise AgentError(f"a worker process ended with status {status}") from None
                    continue
                if isinstance(message, InputError):
                    raise message
                yield from message
    finally:
        for reader, process in workers.items():
            process.terminate()
            reader.close()
        for process in workers.values():
            process.join(_STOP_SECONDS)
            process.kill()
            process.join()


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit the mask, so that Ctrl-C cannot catch one in mid-import."""
    resource_tracker.ensure_running()  # Its start would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _work(schedule: Schedule, table: int, tables: int, parent: Connection) -> None:
    # The parent answers Ctrl-C, and then stops us. Exiting by an exception ends our programs too.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    try:
        with interruptible([signal.SIGTERM]):
            _send_hands(schedule.play(table, tables), parent)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGTERM)
    finally:
        # Nothing is left to stop, and an exception during Python's shutdown would print a traceback.
        signal.signal(signal.SIGTERM, signal.SIG_IGN)


def _send_hands(hands: Generator[PlayedHand, None, None], parent: Connection) -> None:
    batch: list[PlayedHand] = []
    sent_at = 0.0
    with contextlib.suppress(BrokenPipeError), contextlib.closing(hands):
        try:
            for played in hands:
                batch.append(played)
                if time.monotonic() - sent_at > _BATCH_SECONDS:
                    parent.send(batch)
                    batch, sent_at = [], time.monotonic()
            parent.send(batch)
        except InputError as error:
            parent.send(batch)
            parent.send(error)
