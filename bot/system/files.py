"""Reading the text files that users bring, and writing files so that nothing is lost."""

import codecs
import logging
import os
import re
import secrets
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bot.errors import InputError
from bot.system.terminal import printable

_log = logging.getLogger(__name__)

DRAFT = "holdem-draft"

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(data: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, and end every line with LF. `source` names the data in errors."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{source}, line {line}: not UTF-8 or UTF-16 text; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    try:
        return decode_text(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` only once it is whole and on disk. A device or a pipe is written to."""
    with _naming_failure(f"write {path}"):
        if _is_stream(path):
            with path.open("wb") as file:
                yield file
            return
        with draft_of(path) as draft:
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)


def write_text(path: Path, text: str) -> None:
    with atomic_writer(path) as file:
        file.write(text.encode())


@contextmanager
def draft_of(path: Path, is_folder: bool = False) -> Iterator[Path]:
    """A new file or folder beside `path`, removed at the end unless it was renamed.

    Its writer holds a lock on it. So a draft without one was left by a kill, and is swept away here.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    _sweep_drafts(path)
    while True:
        draft = path.with_name(f".{DRAFT}.{secrets.token_hex(4)}.tmp")
        draft.mkdir() if is_folder else draft.touch(exist_ok=False)
        # Another writer may sweep it before it is locked.
        with suppress(FileNotFoundError, BlockingIOError):
            lock = _lock(draft, os.O_RDONLY if is_folder else os.O_RDWR)
            break
    try:
        yield draft
    finally:
        try:
            _remove(draft)
        finally:
            os.close(lock)


def make_room(path: Path, overwrite: bool = False) -> Path:
    """Where to write the output that a user has named. A file there moves to NAME.old-1, or the next free.

    A link stays, and the file that it leads to is meant.
    """
    with _naming_failure(f"move the old {path} aside"):
        if not path.is_file():
            return path
        path = follow_link(path)
        if not overwrite and path.stat().st_size:
            aside = _claim_name(path.parent, f"{path.name}.", lambda free: free.touch(exist_ok=False))
            try:
                path.replace(aside)
            except OSError:
                aside.unlink()
                raise
            _report_kept(str(path), aside)
    return path


def keep_aside(folder: Path, names: Collection[str], kind: str) -> None:
    """Keep files that belong together in FOLDER/old-1/KIND, or the next free, before they are replaced.

    They stay in place too, so the folder is never without a whole set. At that depth, nothing that searches
    the folder for bundles or models finds them.
    """
    if not names:
        return
    with _naming_failure(f"keep the old {kind} in {folder}"), draft_of(folder / kind, True) as draft:
        for name in names:
            try:
                os.link(follow_link(folder / name), draft / name)
            except OSError:
                shutil.copy2(folder / name, draft / name)
        aside = draft.rename(_claim_name(folder, "", Path.mkdir) / kind)
    _report_kept(f"{kind} in {folder}", aside)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """For a file that is read, and then saved again and again: a second writer would undo the first's work.

    InputError if there is one. The system drops the lock of a process that is killed.
    """
    real = follow_link(path)
    marker, lock = real.parent / f".{real.name}.lock", None
    with _naming_failure(f"write {path}"):
        if not _is_stream(path):
            marker.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock = _lock(marker, os.O_RDWR | os.O_CREAT)
            except BlockingIOError:
                raise InputError(f"{path} is in use by another run: wait for it, or name another") from None
    try:
        yield
    finally:
        if lock is not None:
            with suppress(OSError):
                marker.unlink()
            os.close(lock)


def follow_link(path: Path) -> Path:
    """Replacing a link would leave the file that it leads to behind."""
    return Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114 (never raises)


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def _claim_name(folder: Path, prefix: str, create: Callable[[Path], None]) -> Path:
    """Creating it is the test of whether a name is free, so two processes never take the same."""
    number = 1
    while True:
        with suppress(FileExistsError):
            create(free := folder / f"{prefix}old-{number}")
            return free
        number += 1


def _report_kept(old: str, aside: Path) -> None:
    _log.warning("The old %s is kept as %s (--overwrite skips this).", printable(old), printable(str(aside)))


def _lock(path: Path, flags: int, must_lock: bool = False) -> int:
    """A descriptor that holds the lock. BlockingIOError if another does, or the name has been given up."""
    import fcntl  # Windows has none, and must get as far as being told so.

    descriptor = os.open(path, flags | os.O_NOFOLLOW | os.O_NONBLOCK, 0o666)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network file systems have no locks, which is no reason not to write to them.
            if must_lock or isinstance(error, BlockingIOError):
                raise
        if not (os.path.lexists(path) and os.path.samestat(os.fstat(descriptor), path.lstat())):
            raise BlockingIOError
    except BaseException:
        os.close(descriptor)
        raise
    return descriptor


def _sweep_drafts(path: Path) -> None:
    """Earlier releases named a draft after its file."""
    ours = re.compile(rf"\.({DRAFT}|{re.escape(path.name)})\.[0-9a-f]{{8}}\.tmp")
    with suppress(OSError):
        for name in filter(ours.fullmatch, os.listdir(path.parent)):  # noqa: PTH208 (many times faster)
            with suppress(OSError):
                draft = path.with_name(name)
                lock = _lock(draft, os.O_RDONLY if draft.is_dir() else os.O_RDWR, must_lock=True)
                try:
                    _remove(draft)
                finally:
                    os.close(lock)


def _remove(draft: Path) -> None:
    shutil.rmtree(draft) if draft.is_dir() else draft.unlink(missing_ok=True)


@contextmanager
def _naming_failure(doing: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {doing}: {error.strerror}") from None
