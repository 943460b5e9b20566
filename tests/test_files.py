"""Writing files so that nothing is lost."""

import errno
import fcntl
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from bot.errors import InputError
from bot.system.files import atomic_writer, make_room, sole_writer, write_text

WRITER = """
import sys
from pathlib import Path
from bot.system.files import atomic_writer, draft_of, sole_writer
path = Path(sys.argv[1])
with sole_writer(path), atomic_writer(path), draft_of(path, True) as folder:
    (folder / "part").touch()
    print(flush=True)
    input()
"""


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_what_a_writer_holds_is_safe_while_it_lives_and_swept_once_it_is_killed(tmp_path):
    path = tmp_path / "state"
    command = [sys.executable, "-c", WRITER, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        held = names(tmp_path)
        write_text(tmp_path / "other", "")
        assert len(held) == 3
        assert names(tmp_path) == [*held, "other"]
        with pytest.raises(InputError, match="in use by another run"), sole_writer(path):
            pass
        writer.kill()
    for name in (".state.0123abcd.tmp", ".theirs.0123abcd.tmp"):
        (tmp_path / name).touch()
    with sole_writer(path):
        write_text(path, "")
    assert names(tmp_path) == [".theirs.0123abcd.tmp", "other", "state"]


def test_writers_in_one_folder_do_not_sweep_each_other(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: write_text(tmp_path / str(number), str(number)), range(100)))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        str(n): str(n) for n in range(100)
    }


def test_without_locks_files_are_written_and_no_draft_is_swept(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    with sole_writer(tmp_path / "a"), atomic_writer(tmp_path / "a"):
        write_text(tmp_path / "b", "")
    assert names(tmp_path) == ["a", "b"]


def test_a_link_stays_and_its_file_moves_aside(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "link").symlink_to("real")
    write_text(make_room(tmp_path / "link"), "new")
    assert (tmp_path / "link").is_symlink()
    assert [(tmp_path / name).read_text() for name in ("link", "real.old-1")] == ["new", "old"]


def test_a_pipe_is_written_to_and_an_empty_file_is_not_kept(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    (tmp_path / "empty").touch()
    for path in (pipe, tmp_path / "empty"):
        write_text(make_room(path), "new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)
    assert names(tmp_path) == ["empty", "pipe"]
