import subprocess
import sys
from pathlib import Path

import pytest

from bot.system.cores import available_cores
from bot.system.memory import available_memory


@pytest.mark.parametrize(
    "files",
    [
        {"cpu.max": "150000 100000\n"},
        {"cpu.max": "50000 100000\n"},
        {"cpu/cpu.cfs_quota_us": "100000\n", "cpu/cpu.cfs_period_us": "100000\n"},
    ],
)
def test_cores_follow_the_quota(tmp_path, files):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert available_cores(tmp_path) == 1


def test_no_quota_leaves_every_core(tmp_path):
    every = available_cores(tmp_path)
    (tmp_path / "cpu.max").write_text("max 100000\n")
    assert available_cores(tmp_path) == every


@pytest.mark.parametrize(("limit", "expected"), [("max", 2048), ("1000", 1000), ("9999", 2048)])
def test_memory_is_the_smaller_of_machine_and_container(tmp_path, limit, expected):
    (tmp_path / "meminfo").write_text("MemTotal: 9 kB\nMemAvailable: 2 kB\n")
    (tmp_path / "memory.max").write_text(limit + "\n")
    assert available_memory(tmp_path, tmp_path / "meminfo") == expected


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")


@pytest.mark.parametrize(
    "files",
    [
        {"own": "0::/job/step", "job/cpu.max": "300000 100000", "job/step/cpu.max": "max 100000"},
        {"own": "0::/job/step", "job/cpu.max": "800000 100000", "job/step/cpu.max": "300000 100000"},
        {"own": "0::/as/the/host/sees:it", "cpu.max": "300000 100000", "other/cpu.max": "1 100000"},
        {"own": "3:cpu,cpuacct:/job\n0::/", "cpu/job/cpu.cfs_quota_us": 30, "cpu/job/cpu.cfs_period_us": 10},
    ],
)
def test_cores_follow_the_tightest_enclosing_group(tmp_path, monkeypatch, files):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    write(tmp_path, files)
    assert available_cores(tmp_path, tmp_path / "own") == 3


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"job/step/memory.max": 900, "job/step/memory.current": 100, "job/memory.max": "max"}, 800),
        ({"job/step/memory.max": 900, "job/memory.max": 1000, "job/memory.current": 700}, 300),
        ({"job/memory.max": 1000, "job/memory.current": 1100}, 0),
        (
            {
                "job/memory.max": 1000,
                "job/memory.current": 1000,
                "job/memory.stat": "anon 100\nfile 900\nshmem 200\ninactive_file 400\nactive_file 300",
            },
            700,
        ),
        (
            {
                "memory/old/memory.limit_in_bytes": 1000,
                "memory/old/memory.usage_in_bytes": 900,
                "memory/old/memory.stat": "active_file 1\ntotal_active_file 300\ntotal_inactive_file 200",
            },
            600,
        ),
    ],
)
def test_memory_in_use_comes_off_a_limit_and_page_cache_does_not(tmp_path, files, expected):
    write(tmp_path, files | {"own": "4:memory:/old\n0::/job/step", "meminfo": "MemAvailable: 2 kB"})
    assert available_memory(tmp_path, tmp_path / "meminfo", tmp_path / "own") == expected


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what is in use")
@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_what_a_ulimit_leaves_is_what_can_be_taken(limit):
    script = f"""
import mmap, resource
from bot.system.memory import available_memory

resource.setrlimit(resource.{limit}, (200 << 20, 200 << 20))
held = mmap.mmap(-1, 100 << 20, mmap.MAP_PRIVATE)
room = available_memory()
for size in (room - (2 << 20), room + (2 << 20)):
    try:
        mmap.mmap(-1, size, mmap.MAP_PRIVATE).close()
        print("fits")
    except OSError:
        print("refused")
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[1], text=True)
    assert output.split() == ["fits", "refused"]
