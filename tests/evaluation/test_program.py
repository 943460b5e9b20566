import signal
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from bot.agent.decision import Decision
from bot.formats.acpc import betting_text, parse_betting, parse_dealt
from bot.formats.matchlog import read_log
from bot.poker.dealer import deals
from bot.poker.game import LIMIT, NO_LIMIT
from bot.poker.hand import Deal
from offline.evaluation.match import play_match
from offline.evaluation.play.referee import Seat, play_hand
from offline.evaluation.players.baselines import AlwaysFold
from offline.evaluation.players.program import ProgramPlayer, read_reply
from offline.failures import AgentError, IllegalAnswerError
from tests.poker.dealer_cases import ANSWER_SECONDS, BOARD, CASES, HOLES
from tests.poker.dealer_traffic import SEED, first_hands

STATE = b"MATCHSTATE:1:0::|6c5h"
# Our dealer keeps no pool of time, and a game's file is read before there is a dealer.
NOT_FOR_OUR_DEALER = {"an empty pool of time stops the match", "a file with nolimit indented is refused"}


def open_the_betting(lines, seconds=30):
    """One hand in which a program on the button has sent these lines, against a player that folds."""
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.sendall(lines)
        seats = [Seat("fold", AlwaysFold(), ""), Seat("program", ProgramPlayer(ours, seconds), "")]
        return play_hand(0, NO_LIMIT, next(deals(3342203409)), seats)


class CaseConnection:
    """One seat's program in a corner case. Both seats draw on `actions`, and no time really passes."""

    def __init__(self, case, actions):
        self.case, self.actions = case, actions
        self.greeting, self.state, self.seconds = case.greeting, None, None

    def settimeout(self, seconds):
        self.seconds = seconds

    def sendall(self, data):
        self.state = data.decode().removesuffix("\r\n")

    def recv(self, _):
        if self.greeting:
            text, self.greeting = self.greeting, ""
        elif self.actions and self.case.delay < self.seconds:
            text = self.case.reply.format(state=self.state, action=self.actions.pop(0))
        else:
            raise TimeoutError
        return text.encode()


def deal_case(case, connections):
    players = [ProgramPlayer(connection, ANSWER_SECONDS) for connection in connections]
    for player in players:
        player.expect_version(30)
    seats = [Seat(name, player, "") for name, player in zip("AB", players, strict=True)]
    return play_hand(0, case.game, Deal(*parse_dealt("/".join(["|".join(HOLES), *BOARD]))), seats)


def assert_our_dealer_sends(traffic):
    hands = traffic.hands
    moves = (a for hand in hands for state, a in hand.betting.replay() if hand.names[state.actor] == "Bob")
    bob = Seat("Bob", SimpleNamespace(act=lambda *_: Decision(next(moves))), "")
    sent, replies = [], iter(traffic.replies.splitlines(True))
    wire = SimpleNamespace(sendall=sent.append, recv=lambda _: next(replies), settimeout=lambda _: None)
    alice = Seat("Alice", ProgramPlayer(wire, 30), "")
    for hand, deal in zip(hands, deals(SEED), strict=False):
        seats = [bob, alice] if hand.number % 2 else [alice, bob]
        assert play_hand(hand.number, NO_LIMIT, deal, seats).logged == hand
    assert b"".join(sent) == traffic.received


def test_the_wire_is_byte_for_byte_the_real_dealers():
    assert_our_dealer_sends(first_hands())


@pytest.mark.parametrize("name", [name for name in CASES if name not in NOT_FOR_OUR_DEALER])
def test_replies_are_repaired_or_stop_the_match_as_at_the_real_dealer(monkeypatch, name):
    monkeypatch.setattr("offline.evaluation.players.program.time", SimpleNamespace(monotonic=lambda: 0))
    case = CASES[name]
    actions = case.sent.split()
    connections = [CaseConnection(case, actions) for _ in range(2)]
    if case.chips is None:
        with pytest.raises(AgentError, match="did not answer" if case.states() else "must be VERSION"):
            deal_case(case, connections)
    else:
        played = deal_case(case, connections)
        assert (played.logged.text(), actions) == (case.log_line(), [])
        assert sum(len(answer.illegal) for answer in played.answers) == len(case.warnings)
    assert [connection.state for connection in connections if connection.state] == case.states()


def test_one_answer_is_one_action():
    with pytest.raises(IllegalAnswerError, match="one answer is one action"):
        read_reply("b400b19999b20000f", parse_betting("", NO_LIMIT))


def test_comments_are_skipped_and_stray_lines_are_counted():
    lines = b"# hello\r\n;\n\nr500\r\nMATCHSTATE:1:7::|6c5h:r400\r\n\xff\n" + STATE + b":r300\n"
    played = open_the_betting(lines)
    assert betting_text(played.logged.betting) == "r300f"
    assert len(played.answers[0].illegal) == 3


@pytest.mark.parametrize(
    ("lines", "seconds", "cause"),
    [
        (b"", 0.01, "did not answer MATCHSTATE:1:0::.6c5h within 0.01 s"),
        (STATE + b":f", 0.5, "has no line ending"),
        (b"x" * 9000, 30, "more than 4,096 bytes"),
        (b"x\n" * 1000, 30, "stray lines"),
    ],
    ids=["silence", "unended", "long", "flood"],
)
def test_a_program_that_gives_no_answer_ends_the_match(lines, seconds, cause):
    with pytest.raises(AgentError, match=f"program, in hand 0: .*{cause}"):
        open_the_betting(lines, seconds)


@pytest.mark.parametrize("game", [NO_LIMIT, LIMIT])
def test_a_program_plays_as_its_twin_in_process_and_restarts_between_halves(client, game):
    result = play_match(f"call={client.spec('c')}", "random", hands=40, seed=4, game=game)
    assert result.hands == play_match("call", "random", hands=40, seed=4, game=game).hands
    assert result.conduct[0].faults == []
    first, second = client.received()
    assert (first[0][:15], second[0][:15]) == ("MATCHSTATE:0:0:", "MATCHSTATE:1:0:")
    assert client.running() == []


def test_a_start_script_runs_in_its_own_folder_and_may_leave_the_player_behind(client, tmp_path):
    (folder := tmp_path / "my bot").mkdir()
    (folder / "player.sh").write_text(f'{client.spec("c").removeprefix("acpc:")} "$@"\n')
    (script := folder / "startme.sh").write_text('#!/bin/sh\nsh player.sh "$@" &\n')
    script.chmod(0o755)
    result = play_match(f"acpc:{script}", "call", hands=4)
    assert (result.names, result.win_rate) == (("startme", "call"), (4, 0, 0))


def test_a_programs_faults_are_reported_and_its_output_stays_out_of_the_json(holdem, client):
    run = holdem("match", "fold", client.spec("b400b19999b20000f"), "--hands", 2, "--json")
    program = run.json["agents"][1]
    assert (run.json["illegal"], program["name"], program["illegal"]) == (4, "acpc_client", 4)
    assert "one answer is one action" in program["faults"][0]["detail"]
    assert "chatter" in run.err


@pytest.mark.parametrize("workers", [1, 2])
def test_a_dead_program_ends_the_match_and_the_log_is_kept(holdem, client, tmp_path, workers):
    run = holdem("match", client.spec("die"), "call", "--hands", 40, "--log", "a.log", "--workers", workers)
    assert (run.status, run.out) == (1, "")
    assert "closed its connection" in run.err
    hands = read_log(tmp_path / "a.log", NO_LIMIT)
    assert 3 <= len(hands) <= 3 * workers
    assert f"stopped after {len(hands)} of 40 hands" in run.err
    assert "SCORE" not in (tmp_path / "a.log").read_text()
    assert client.running() == []


@pytest.mark.parametrize(
    ("code", "timeout", "cause"),
    [
        ("raise SystemExit(3)", 60, "ended with status 3 before it connected"),
        ("pass", 60, "ended with status 0 before it connected"),
        ("import time; time.sleep(60)", 0.1, "did not connect within 0.1 s"),
        ("import socket, sys; socket.create_connection(sys.argv[1:]).send(b'HELLO\\n')", 60, "VERSION:2.0.0"),
    ],
)
def test_a_program_that_does_not_start_costs_no_earlier_log(holdem, tmp_path, code, timeout, cause):
    (tmp_path / "broken.py").write_text(code)
    (tmp_path / "a.log").write_text("precious")
    spec = f"acpc:'{sys.executable}' broken.py"
    run = holdem("match", "call", spec, "--hands", 2, "--log", "a.log", "--timeout", timeout)
    assert run.status == 2
    assert cause in run.err
    assert (tmp_path / "a.log").read_text() == "precious"


@pytest.mark.parametrize(("number", "workers"), [(signal.SIGINT, 1), (signal.SIGTERM, 2)])
def test_an_interrupted_match_keeps_its_log_and_leaves_nothing_running(client, tmp_path, number, workers):
    def is_stalled():
        stalled = sum(":3:" in notes.read_text() for notes in (tmp_path / "notes").iterdir())
        return stalled == workers and log.exists() and "STATE:0:" in log.read_text()

    log = tmp_path / "a.log"
    # A test run in the background would otherwise pass on an ignored SIGINT.
    start = (
        "import signal; signal.signal(2, signal.default_int_handler); from offline.cli import main; main()"
    )
    flags = ["--hands", "100", "--log", log, "--workers", str(workers), "--timeout", "600"]
    command = [sys.executable, "-c", start, "match", client.spec("stall"), "call", *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as match:
        while match.poll() is None and not is_stalled():
            time.sleep(0.02)
        match.send_signal(number)
        errors = match.communicate(timeout=120)[1]
    assert match.returncode == 130, errors
    assert "interrupted" in errors
    assert "Traceback" not in errors
    assert read_log(log, NO_LIMIT)[0].number == 0
    assert client.running() == []
