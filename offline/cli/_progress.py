"""A count of hands on standard error: a bar at a terminal, and a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bot.cli.common import stderr

_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_NOTES = 30, 1


@contextmanager
def hands_progress(total: int, note: Callable[[], str] | None = None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each number of hands done. `note` tells more than the count does."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=stderr, transient=True, disable=not stderr.is_terminal)
    task, done, told_at = bar.add_task("hands", total=total), 0, time.monotonic()

    def advance(hands: int) -> None:
        nonlocal done, told_at
        done += hands
        bar.advance(task, hands)
        if time.monotonic() - told_at > (_SECONDS_BETWEEN_LINES if bar.disable else _SECONDS_BETWEEN_NOTES):
            told_at = time.monotonic()
            if bar.disable:
                stderr.print(note() if note else f"{done:,} of {total:,} hands")
            elif note:
                bar.update(task, description=note())

    with bar:
        yield advance
