import io
import logging
import re
import threading
import zipfile
from concurrent.futures import wait

import numpy as np
import pytest

from bot.agent.learning.observer import BacklogError, Observer
from bot.agent.learning.profile_file import ProfileFile
from bot.agent.learning.profiles import Profiles
from bot.errors import InputError
from bot.formats.arrays import pack
from bot.server.opponent_schema import ObserveRequest
from tests.server.stand_in import PATIENCE, wait_until

LOGGER = logging.getLogger("test")


def meet(profiles, name):
    hand = ObserveRequest(matchstate="MATCHSTATE:1:0:r300f:|AsKd", opponent=name).hand()
    return lambda: profiles.observe(hand, lambda _: [])


def saved_names(path):
    profiles = Profiles()
    profiles.load(path)
    return profiles.names()


def archive_of(array):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("format_version.npy", array)
    return buffer.getvalue()


def keeping(path):
    file, profiles = ProfileFile(path, LOGGER), Profiles()
    file.attach(profiles)
    return Observer(file), profiles


def test_a_job_waits_for_the_decision_in_progress(monkeypatch):
    monkeypatch.setattr("bot.agent.learning.observer._PATIENCE_SECONDS", PATIENCE)
    observer = Observer()
    with observer.deciding():
        job = observer.submit(threading.current_thread)
        assert not wait([job], 0.05).done
    assert job.result(PATIENCE) is not threading.current_thread()


def test_tables_that_never_pause_do_not_stop_the_learning(monkeypatch):
    monkeypatch.setattr("bot.agent.learning.observer._PATIENCE_SECONDS", 0.01)
    observer = Observer()
    with observer.deciding():
        assert observer.submit(lambda: 7).result(PATIENCE) == 7


def test_the_line_is_bounded_and_every_kind_of_job_gives_its_place_back():
    observer, may_go = Observer(most_waiting=3), threading.Event()
    for _ in range(2):
        may_go.clear()
        jobs = [observer.submit(job) for job in (lambda: may_go.wait(PATIENCE), lambda: 1 / 0, int)]
        with pytest.raises(BacklogError, match="limit of 3"):
            observer.submit(int)
        assert jobs[2].cancel()
        may_go.set()
        observer.finish()
        assert isinstance(jobs[1].exception(), ZeroDivisionError)


def test_a_failed_save_is_logged_and_tried_again(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("bot.agent.learning.observer.SAVE_SECONDS", 0.01)
    observer, profiles = keeping(path := tmp_path / "profiles")
    path.unlink()
    path.mkdir()
    assert observer.submit(meet(profiles, "Alice")).result()
    wait_until(lambda: f"not saved: cannot write {path}" in caplog.text)
    path.rmdir()
    wait_until(path.is_file)
    assert saved_names(path) == ["Alice"]


def test_the_last_hands_are_saved_through_a_link_and_come_back(tmp_path):
    (link := tmp_path / "link").symlink_to(tmp_path / "new" / "profiles")
    for name in ("Alice", "Bob"):
        observer, profiles = keeping(link)
        observer.submit(meet(profiles, name))
        observer.finish()
    assert (link.is_symlink(), saved_names(link)) == (True, ["Alice", "Bob"])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda whole: whole[:-30], "damaged"),
        (lambda _: b"", "damaged"),
        (lambda _: b"my notes", "damaged: it is not an archive of arrays"),
        # The archive's directory says that it is encrypted, or needs an unknown version.
        (lambda whole: re.sub(b"(?s)(?<=PK\1\2....).", b"\1", whole), "damaged"),
        (lambda whole: re.sub(b"(?s)(?<=PK\1\2..).", b"\xff", whole), "damaged"),
        (lambda _: archive_of(b"\x93NUMPY\1\0\2\0{\n"), "damaged"),
        (lambda _: pack({"format_version": np.array(2)}), "version 2 is newer"),
    ],
)
def test_a_bad_file_is_refused_and_left_as_it_is(tmp_path, spoil, cause):
    Profiles().save(path := tmp_path / "profiles")
    path.write_bytes(data := spoil(path.read_bytes()))
    with pytest.raises(InputError, match=cause):
        ProfileFile(path, LOGGER)
    assert path.read_bytes() == data


@pytest.mark.parametrize(("name", "cause"), [(".", "not a file"), ("file/profiles", "cannot write")])
def test_a_place_that_cannot_hold_the_file_is_refused(tmp_path, name, cause):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=cause):
        ProfileFile(tmp_path / name, LOGGER)


def test_a_file_has_one_keeper_at_a_time_and_a_failed_last_save_is_an_error(tmp_path):
    observer, profiles = keeping(path := tmp_path / "profiles")
    with pytest.raises(InputError, match="in use by another run"):
        ProfileFile(path, LOGGER)
    observer.submit(meet(profiles, "Alice"))
    path.unlink()
    path.mkdir()
    with pytest.raises(InputError, match="the profiles were not saved: cannot write"):
        observer.finish()
    assert list(tmp_path.iterdir()) == [path]
