import gzip
import json
import socket
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

from bot.formats.acpc import betting_text
from bot.formats.matchlog import read_log
from bot.poker.game import LIMIT, NO_LIMIT
from bot.server.schema import ActAnswer, ActRequest
from offline.evaluation.match import play_match
from offline.evaluation.players.baselines import AlwaysRaise


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.reply(self.server.readiness.pop(0) if self.server.readiness else 404, {})

    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append(request | {"key": self.headers["Authorization"]})
        answer = self.server.answer(request)
        self.close_connection = answer is None
        if answer:
            self.reply(*answer)

    def reply(self, status, body):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    """Another author's server. `answer` gives a status and a body, or None to hang up."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as stub:
        stub.url, stub.requests, stub.readiness = f"http://127.0.0.1:{stub.server_port}", [], []
        stub.answer = lambda request: (200, {"action": "call"})
        threading.Thread(target=stub.serve_forever, args=(0.01,)).start()
        yield stub
        stub.shutdown()


@pytest.mark.parametrize("game", [NO_LIMIT, LIMIT])
def test_a_server_plays_as_its_twin_in_process(server, game):
    def answer(request):
        hand = ActRequest(**request).hand()
        return 200, ActAnswer.from_decision(AlwaysRaise().act(hand), hand.betting, 0).model_dump()

    server.answer = answer
    result = play_match(f"raise={server.url}", "random", hands=30, seed=6, game=game)
    assert result.hands == play_match("raise", "random", hands=30, seed=6, game=game).hands
    assert result.conduct[0].faults == []


def test_ids_never_repeat_across_halves_or_runs(server):
    for _ in range(2):
        play_match(server.url, "call", hands=6, seed=1)
    ids = [request["hand_id"] for request in server.requests]
    assert len(set(ids)) == 12
    assert all(len(set(ids[start : start + 4])) == 1 for start in range(0, 48, 4))


def test_the_command_waits_for_readiness_and_sends_time_and_key(holdem, server, tmp_path, monkeypatch):
    server.readiness = [503, 503, 200]
    server.answer = lambda _: (
        (503, {}) if server.readiness else (200, {"action": "call", "source": "endgame"})
    )
    monkeypatch.setenv("ALL_PROXY", server.url)  # Through a proxy, the path would be a whole URL.
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.delenv("no_proxy", raising=False)
    paths, original = [], Handler.do_POST
    monkeypatch.setattr(Handler, "do_POST", lambda self: (paths.append(self.path), original(self)))
    (tmp_path / "key").write_text("sesame\n")
    flags = "--hands 2 --time-ms 60000 --api-key-file key --json"
    agent = holdem("match", f"{server.url}/", "call", *flags.split()).json["agents"][0]
    assert [(each["time_ms"], each["key"]) for each in server.requests] == [(60_000, "Bearer sesame")] * 8
    assert set(paths) == {"/v1/act"}
    assert agent["streets"]["river"]["sources"] == {"blueprint": 0, "endgame": 2, "fallback": 0}


@pytest.mark.parametrize(
    ("answer", "played", "illegal"),
    [
        ((200, {"action": "raise", "to": 300, "source": "oracle", "policy": 7}), "r300f", 0),
        ((200, {"action": "raise", "to": 101}), "r200f", 1),
        ((200, {"action": "check"}), "cc/cc/cc/cc", 1),
        ((200, {"action": "raise"}), "cc/cc/cc/cc", 4),
        ((200, {"action": "b400b19999b20000f"}), "cc/cc/cc/cc", 4),
        ((200, b"<html>\xff"), "cc/cc/cc/cc", 4),
        ((200, ["fold"]), "cc/cc/cc/cc", 4),
        ((500, {}), "cc/cc/cc/cc", 4),
    ],
)
def test_bad_answers_are_repaired_and_counted(server, answer, played, illegal):
    server.answer = lambda _: answer
    result = play_match(server.url, "fold", hands=2)
    assert (betting_text(result.hands[1].betting), result.conduct[0].illegal) == (played, illegal)


def test_a_busy_or_restarting_server_is_asked_again(server):
    troubles = [(429, {}), None, (503, {})]
    server.answer = lambda _: troubles.pop() if troubles else (200, {"action": "call"})
    assert play_match(server.url, "call", hands=2).conduct[0].faults == []
    assert server.requests[:4] == [server.requests[0]] * 4


@pytest.mark.parametrize(
    ("failure", "cause"),
    [(None, "cannot reach"), ((503, {}), "still answers"), ((401, {}), "--api-key-file")],
)
def test_a_failed_server_ends_the_match_and_the_log_is_kept(holdem, server, monkeypatch, failure, cause):
    pauses = []
    clock = SimpleNamespace(sleep=lambda _: pauses.append(10), monotonic=lambda: sum(pauses))
    monkeypatch.setattr("offline.evaluation.players.remote.time", clock)
    server.answer = lambda _: failure if len(server.requests) > 20 else (200, {"action": "call"})
    run = holdem("match", server.url, "call", "--hands", 8, "--log", "a.log", "--workers", 1)
    assert run.status == 1
    assert cause in run.err
    assert "over 2 hands" in run.err
    assert len(read_log(Path("a.log"), NO_LIMIT)) == 5


def test_a_silent_server_is_an_error(holdem):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        run = holdem("match", url, "call", "--hands", 2, "--timeout", 0.1)
    assert run.status == 2
    assert "did not answer /readyz within 0.1 s" in run.err


@pytest.mark.parametrize("packed", [False, True])
def test_an_endless_answer_is_cut_off_and_counted(server, monkeypatch, packed):
    sent = []

    def flood(self, *_):
        start, self.close_connection = b'{"action": "raise", "to": 300}', True
        with suppress(OSError):
            self.wfile.write(b"HTTP/1.1 200 OK\r\n" + b"Content-Encoding: gzip\r\n" * packed + b"\r\n")
            self.wfile.write(gzip.compress(start + b" " * 5_000_000, 1) if packed else start)
            for _ in range(0 if packed else 100):
                self.wfile.write(b" " * 1_000_000)
            sent.append("all")

    monkeypatch.setattr(Handler, "reply", flood)
    result = play_match(server.url, "fold", hands=2)
    assert {fault.detail.partition(": ")[2] for fault in result.conduct[0].faults} == {
        "the answer is longer than 4,000,000 bytes"
    }
    assert packed or not sent


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nSlow:", b'HTTP/1.1 200 OK\r\n\r\n{"action": "call"}'])
def test_the_timeout_is_for_the_whole_answer(holdem, server, monkeypatch, start):
    def dribble(self):
        self.close_connection = True
        with suppress(OSError):
            self.wfile.write(start)
            for _ in range(200):
                self.wfile.write(b" ")
                time.sleep(0.05)
            server.requests.append("ended")

    monkeypatch.setattr(Handler, "do_POST", dribble)
    run = holdem("match", server.url, "call", "--hands", 2, "--timeout", 0.5, "--workers", 1)
    assert (run.status, server.requests) == (2, [])
    assert "did not answer /v1/act within 0.5 s" in run.err
