"""Data that is made a file at a time, so that a killed run loses little and goes on where it was."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from bot.errors import InputError
from bot.formats.arrays import naming_damage, pack, require_version, unpack
from bot.jit import Array
from bot.system.files import atomic_writer
from offline.parallel.workers import Workers

FORMAT_VERSION = 1
_JOBS_A_THREAD = 30

Rows = dict[str, Array]
Job = Callable[[Generator], Rows]


def make_shards(
    paths: Sequence[Path], job: Job, jobs_each: int, seed: Sequence[int], workers: Workers, label: str
) -> None:
    """Make the files that are missing. A job's draws depend only on the seed and its place."""
    missing = [number for number, path in enumerate(paths) if not path.exists()]
    bar = workers.progress.add_task(label, total=len(paths), completed=len(paths) - len(missing))
    at_once = -(-_JOBS_A_THREAD * workers.threads // jobs_each)
    for start in range(0, len(missing), at_once):
        numbers = missing[start : start + at_once]
        seeds = [(*seed, number, index) for number in numbers for index in range(jobs_each)]
        done = workers.map(partial(_timed, job, seeds), len(seeds), 1)
        for place, number in enumerate(numbers):
            rows, seconds = zip(*done[place * jobs_each : (place + 1) * jobs_each], strict=True)
            write_shard(paths[number], joined(rows), sum(seconds))
        workers.progress.advance(bar, len(numbers))


def joined(parts: Sequence[Rows]) -> Rows:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def write_shard(path: Path, rows: Rows, core_seconds: float) -> None:
    with atomic_writer(path) as file:
        file.write(
            pack({**rows, "format_version": np.array(FORMAT_VERSION), "core_seconds": np.array(core_seconds)})
        )


def read_shard(path: Path) -> tuple[Rows, float]:
    """Its rows, and the CPU time that they took."""
    try:
        with naming_damage(path):
            rows = unpack(path.read_bytes())
            version, seconds = int(rows.pop("format_version")), float(rows.pop("core_seconds"))
    except InputError as error:
        raise InputError(f"{error}. Delete it, and it is made again") from None
    require_version(path, version, FORMAT_VERSION)
    return rows, seconds


def _timed(job: Job, seeds: list[tuple[int, ...]], part: slice) -> tuple[Rows, float]:
    began = time.thread_time()
    return job(np.random.default_rng(seeds[part.start])), time.thread_time() - began
