import io
import mmap
import re
import resource
from pathlib import Path

import numpy as np
import pytest

from bot.errors import InputError
from bot.formats.arrays import naming_damage, pack, unpack
from bot.system.mapping import release_pages

LARGE = np.arange(3 * 10**6, dtype=np.uint32).reshape(1000, -1) % 251
ARRAYS = {"small": np.arange(5), "rows": LARGE, "columns": np.asfortranarray(LARGE)}


@pytest.fixture(scope="module")
def data():
    return pack(ARRAYS)


def is_mapped(array):
    while isinstance(array, np.ndarray):
        array = array.base
    return isinstance(getattr(array, "obj", array), mmap.mmap)


def assert_whole(arrays):
    assert list(arrays) == list(ARRAYS)
    for name, array in arrays.items():
        assert np.array_equal(array, ARRAYS[name])
        assert (array.dtype, array.flags.writeable, array.flags.aligned) == (ARRAYS[name].dtype, True, True)


def test_large_arrays_are_mapped_and_leave_no_file(data, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    arrays = unpack(data, map_large=True)
    assert [is_mapped(each) for each in arrays.values()] == [False, True, True]
    assert not list(tmp_path.iterdir())
    assert_whole(arrays)


def test_released_pages_leave_the_process_and_read_the_same_again(data):
    def resident():
        return 1024 * int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1])

    arrays = unpack(data, map_large=True)
    assert_whole(arrays)
    before = resident()
    release_pages()
    assert before - resident() > 1.5 * LARGE.nbytes
    assert_whole(arrays)


def test_without_a_folder_to_write_in_they_stay_in_memory(data, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "absent"))
    arrays = unpack(data, map_large=True)
    assert not any(map(is_mapped, arrays.values()))
    assert_whole(arrays)


def test_when_the_copy_runs_out_of_room_they_stay_in_memory(data):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (LARGE.nbytes // 2, limits[1]))
    try:
        arrays = unpack(data, map_large=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not any(map(is_mapped, arrays.values()))
    assert_whole(arrays)


def test_damage_in_a_large_array_is_found_at_once(data):
    damaged = bytearray(data)
    damaged[len(data) // 3] ^= 1
    with pytest.raises(InputError, match="tables: damaged"), naming_damage(Path("tables")):
        unpack(bytes(damaged), map_large=True)


def test_a_large_array_of_objects_is_refused():
    file = io.BytesIO()
    np.savez(file, objects=np.array([b"x" * 5 * 10**6], object))
    with pytest.raises(ValueError, match="OBJECT"):
        unpack(file.getvalue(), map_large=True)
