"""Threads and progress bars for long jobs. Kernels release the GIL, so threads use every core."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

from rich.progress import Progress

Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    threads: int = 1
    progress: Progress = field(default_factory=lambda: Progress(disable=True))

    def map(self, work: Callable[[slice], Result], count: int, step: int, label: str = "") -> list[Result]:
        """Call `work` on each run of `step` items out of `count`. A job with a label gets a bar."""
        parts = [slice(start, min(start + step, count)) for start in range(0, count, step)]
        pool = ThreadPoolExecutor(self.threads)
        try:
            results = pool.map(work, parts)
            return list(self.progress.track(results, len(parts), description=label) if label else results)
        finally:
            pool.shutdown(cancel_futures=True)
