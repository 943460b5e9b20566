"""Threads and progress bars for long jobs. Kernels release the GIL, so threads use every core."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from rich.progress import Progress

Result = TypeVar("Result")


class Workers:
    def __init__(self, threads: int = 1, progress: Progress | None = None) -> None:
        self.threads, self.progress = threads, progress or Progress(disable=True)
        self._pool = ThreadPoolExecutor(threads)

    def map(self, work: Callable[[slice], Result], count: int, step: int, label: str = "") -> list[Result]:
        """Call `work` on each run of `step` items out of `count`. A job with a label gets a bar."""
        jobs = []
        try:
            for start in range(0, count, step):
                jobs.append(self._pool.submit(work, slice(start, min(start + step, count))))
            return [job.result() for job in (self.progress.track(jobs, description=label) if label else jobs)]
        finally:
            # After Ctrl-C, nothing may still be writing while the caller saves its state.
            wait([job for job in jobs if not job.cancel()])
