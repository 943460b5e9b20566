import json
import os
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from offline.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def holdem(monkeypatch, capfd, tmp_path):
    """The command line, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["holdem", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return Run(end.value.code, *capfd.readouterr())

    return run


class Client:
    def __init__(self, notes):
        self.notes = notes

    def spec(self, reply):
        script = Path(__file__).with_name("acpc_client.py")
        return "acpc:" + shlex.join(map(str, [sys.executable, "-S", script, reply, self.notes]))

    def received(self):
        """The lines that each copy received."""
        return sorted(path.read_text().splitlines() for path in self.notes.iterdir())

    def running(self):
        return [path.name for path in self.notes.iterdir() if _exists(int(path.name))]


def _exists(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.fixture
def client(tmp_path):
    (tmp_path / "notes").mkdir()
    return Client(tmp_path / "notes")
