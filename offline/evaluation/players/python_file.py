"""A player from a user's Python file. Each process runs the file once, since its objects cannot be sent."""

import hashlib
import importlib.util
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from pathlib import Path
from types import ModuleType

from bot.agent.decision import Player
from bot.errors import InputError
from offline.failures import AgentError


def find_maker(path: Path, name: str) -> Callable[[], Player]:
    maker: Callable[[], Player] | None = getattr(_load(path), name, None)
    if not callable(maker):
        raise InputError(f"{path} has no function or class {name[:60]!r}")
    return maker


def make_player(path: Path, name: str) -> Player:
    maker = find_maker(path, name)
    with running_users_code(f"{name}()"):
        player = maker()
    if not callable(getattr(player, "act", None)):
        raise AgentError(f"{name}() gave {repr(player)[:80]}, which has no method act(hand, time_ms)")
    return player


@contextmanager
def running_users_code(what: str) -> Iterator[None]:
    """Its output stays out of our JSON, and its failure gets one line that says where."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = "" if isinstance(error, SyntaxError) else f" ({frame.filename}, line {frame.lineno})"
        raise AgentError(f"{what} failed: {type(error).__name__}: {error}{place}") from error


@cache
def _load(path: Path) -> ModuleType:
    name = f"holdem_player_{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}"
    spec = importlib.util.spec_from_file_location(name, path)
    if not (os.path.isfile(path) and spec and spec.loader):  # noqa: PTH113 (never raises)
        raise InputError(f"the file {path} does not exist")
    # As when it is run as a script, it can import the files beside it.
    sys.path.append(str(path.parent))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    with running_users_code(f"loading {path}"):
        spec.loader.exec_module(module)
    return module
