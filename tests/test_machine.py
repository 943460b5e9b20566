import pytest

from bot.cores import available_cores
from bot.memory import available_memory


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
