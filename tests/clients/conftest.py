import os
import sys
import threading
from types import SimpleNamespace

import pytest

from bot.cli.common import run
from tests.clients import chipzen_stand_in, gtowizard_stand_in
from tests.clients.players import RandomPlayer
from tests.clients.slumbot_stand_in import StandIn


def serving(server):
    with server:
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def stand_in():
    yield from serving(StandIn())


@pytest.fixture
def service():
    yield from serving(gtowizard_stand_in.StandIn())


@pytest.fixture
def site():
    site = chipzen_stand_in.StandIn()
    thread = threading.Thread(target=site.server.serve_forever)
    thread.start()
    yield site
    site.server.shutdown()
    thread.join()


@pytest.fixture
def player(monkeypatch):
    """The commands seat this in place of the Bot."""
    player = RandomPlayer()
    monkeypatch.setitem(sys.modules, "bot.agent.bot", SimpleNamespace(Bot=lambda settings: player))
    return player


@pytest.fixture
def holdem(player, monkeypatch, capsys, tmp_path):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    for variable in [name for name in os.environ if name.startswith("HOLDEM_")]:
        monkeypatch.delenv(variable)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["holdem", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            run("bot.cli")
        output = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=output.out, err=output.err)

    return command


@pytest.fixture
def no_pauses(monkeypatch):
    monkeypatch.setattr("bot.clients.failures.FIRST_PAUSE_S", 0)
    monkeypatch.setattr("bot.clients.chipzen.sockets.FRAME_GAP_S", 0)


@pytest.fixture
def no_network(monkeypatch):
    """For a test of a guard: even if the guard fails, no name is looked up and nothing is dialled."""

    def refuse(*_, **__):
        pytest.fail("the client tried to use the network")

    for name in ("getaddrinfo", "create_connection", "socket.connect"):
        monkeypatch.setattr(f"socket.{name}", refuse)
