"""A client's process gets SIGKILL. The next run must account for every hand that the venue dealt."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from bot.formats.matchlog import read_log
from bot.poker.game import NO_LIMIT
from tests.clients.chipzen_stand_in import TOKEN
from tests.clients.test_acpc import deal_match, dealer_on_loopback
from tests.clients.test_chipzen import logged
from tests.clients.test_slumbot import scripted_hand

pytestmark = pytest.mark.usefixtures("no_pauses")

CLIENT = """
import os, signal, sys, types
from bot.agent.decision import Decision
from bot.cli.common import run
from bot.poker.betting import CALL
from tests.clients.players import RandomPlayer

class Doomed(RandomPlayer):
    turns = int(sys.argv.pop(1))

    def act(self, hand, time_ms=None):
        self.turns -= 1
        if not self.turns:
            os.kill(os.getpid(), signal.SIGKILL)
        return Decision(CALL)

sys.modules["bot.agent.bot"] = types.SimpleNamespace(Bot=Doomed)
run("bot.cli")
"""


@contextmanager
def killed_client(turn, *arguments):
    """It calls, and dies at that turn unless it is killed before."""
    paths = os.pathsep.join([str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")])
    command = [sys.executable, "-c", CLIENT, *map(str, (turn, *arguments))]
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": paths}) as process:
        try:
            yield process
            assert process.wait(120) == -signal.SIGKILL
        finally:
            process.kill()


@pytest.mark.parametrize(("moment", "forfeit"), [("thinking", 100), ("new_hand", 100), ("act", 700)])
def test_slumbot(holdem, stand_in, moment, forfeit):
    command = ("slumbot", "--url", stand_in.url, "--hands", 4, "--log", "log", "--json")
    stand_in.scripted_hands = [scripted_hand(0, "f"), scripted_hand(0, "b700", "k", "k", "k")]
    serve = stand_in.serve

    def serve_and_kill(endpoint, request):
        answer = serve(endpoint, request)
        if endpoint == moment and not stand_in.scripted_hands:
            stand_in.serve = serve
            process.kill()
            process.wait()
        return answer

    stand_in.serve = serve_and_kill
    with killed_client(int(moment == "thinking"), *command) as process:
        pass
    for _ in ("played on", "read from the log"):
        result = json.loads(holdem(*command).out)
        dealt = sum(session["hands"] for session in stand_in.sessions.values())
        assert (result["hands"], result["abandoned"], dealt) == (4, 1, 5)
        assert result["with_forfeits"]["chips"] == sum(stand_in.winnings) - forfeit


def test_acpc(holdem):
    def deal_until_killed(stream):
        stream.write(b"MATCHSTATE:0:0:f:7c2d|\r\nMATCHSTATE:1:1::|7c2d\r\n")
        stream.flush()
        return stream.read()

    with (
        dealer_on_loopback(deal_until_killed) as (port, _),
        killed_client(1, "acpc", "127.0.0.1", port, "--log", "log"),
    ):
        pass
    with dealer_on_loopback(lambda stream: deal_match(stream, NO_LIMIT, 3)) as (port, chips):
        result = json.loads(holdem("acpc", "127.0.0.1", port, "--log", "log", "--json").out)
    assert (result["hands"], result["abandoned"], result["chips"]) == (4, 1, 50 + chips.result())
    assert len(read_log(Path("log"), NO_LIMIT)) == 4


@pytest.mark.parametrize("turns_away", [0, 1, 6])
def test_chipzen(holdem, site, player, monkeypatch, turns_away):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", TOKEN)
    command = ("chipzen", "--url", site.url, "--matches", 1, "--log", "log", "--json")
    site.hands, site.big_blind, site.turns_away, site.on_done = 12, 10, turns_away, lambda: None
    with killed_client(3, *command):
        pass
    result = json.loads(holdem(*command).out)
    known = {hand.hand_id: hand.chips for hand in logged() if hasattr(hand, "chips")}
    assert known.items() <= site.won.items()
    assert (result["hands"], result["hands"] + result["abandoned"]) == (len(known), len(site.won))
    assert bool(result["abandoned"]) == (turns_away > 1)
    # Chipzen does not repeat the opponent's name.
    assert {hand.opponent for hand, _ in player.asked} == {"\x1b[2J # x"}


def test_chipzen_when_the_match_is_not_offered_again(holdem, site, monkeypatch):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", TOKEN)
    command = ("chipzen", "--url", site.url, "--matches", 1, "--log", "log", "--json")
    site.hands, site.big_blind, site.returns_allowed, site.on_done = 6, 10, 0, lambda: None
    with killed_client(3, *command):
        pass
    site.on_lobby = lambda: site.offer("m1")
    result = json.loads(holdem(*command).out)
    assert (result["hands"], result["abandoned"]) == (len(site.won), 1) == (len(site.games) - 1, 1)
