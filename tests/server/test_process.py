"""`serve` as a real process, on a port that the system picks."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from bot.errors import InputError
from bot.server.listener import listen
from bot.server.protocol import MAX_HEAD_BYTES
from tests.server import stand_in
from tests.server.stand_in import PATIENCE, PLAIN, wait_until


@pytest.fixture
def serve(tmp_path):
    started = []

    def serve(*flags, program=(stand_in.__file__,)):
        process = subprocess.Popen(
            [sys.executable, *program, "serve", "--port", "0", "--time-ms", "60000", *flags],
            env=os.environ | {"STAND_IN": str(tmp_path)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        url = process.stdout.readline().split()[-1]
        started.append((process, httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False)))
        return started[-1]

    yield serve
    for process, client in started:
        client.close()
        with process:
            process.kill()


def is_listening(url):
    with socket.socket() as probe:
        return probe.connect_ex((url.host, url.port)) == 0


def test_a_life_from_loading_to_a_graceful_stop(serve, tmp_path):
    (tmp_path / "cold").touch()
    process, client = serve("--no-table")
    assert client.base_url.host == "127.0.0.1"
    assert [client.get(path).status_code for path in ("/healthz", "/readyz", "/")] == [200, 503, 404]
    (tmp_path / "cold").unlink()
    assert client.post("/v1/act", json=PLAIN | {"hand_id": "fail"}).json()["source"] == "fallback"
    assert client.post("/v1/act?hole=AsKd", json=PLAIN | {"board": "AsKd2c"}).status_code == 422

    (tmp_path / "hold").touch()
    with ThreadPoolExecutor() as pool:
        in_flight = pool.submit(client.post, "/v1/act", json=PLAIN | {"hand_id": "1|AsKd"})
        wait_until((tmp_path / "acting").exists)
        process.send_signal(signal.SIGTERM)
        wait_until(lambda: not is_listening(client.base_url))
        (tmp_path / "hold").unlink()
    assert in_flight.result().json()["source"] == "endgame"

    log = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0
    entries = [json.loads(line) for line in log.splitlines()]
    assert "KeyError" in [entry.get("exception") for entry in entries]
    assert [entry["event"] for entry in entries[-2:]] == ["answer", "stopped"]
    assert (entries[-2]["betting"], entries[-2]["iterations"]) == ("r300c/c", 120)
    assert [cards for cards in ("AsKd", '"As"', "card As", "51, 45") if cards in log] == []


def test_an_interrupt_while_loading_ends_it(serve, tmp_path):
    (tmp_path / "cold").touch()
    process, client = serve()
    client.get("/healthz")
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0


def test_a_damaged_bundle_ends_it_with_the_cause(serve, tmp_path):
    (tmp_path / "manifest.json").write_text('{"version": ')
    process, _ = serve("--strategies", str(tmp_path), program=("-m", "bot"))
    last_line = process.communicate(timeout=PATIENCE)[1].splitlines()[-1]
    assert process.returncode == 2
    assert last_line.startswith("error: ")
    assert "manifest.json" in last_line


def test_a_failed_last_save_of_the_profiles_ends_it_with_the_cause(serve, tmp_path):
    path = tmp_path / "profiles"
    flags = "--style", "adaptive", "--no-endgame", "--profiles", str(path)
    process, client = serve(*flags, program=("-m", "bot"))
    wait_until(lambda: client.get("/readyz").status_code == 200)
    folded = {"seat": "bb", "hole": "AsKd", "history": [{"action": "fold"}]}
    assert client.post("/v1/observe", json=folded).json() == {"counted": True}
    path.unlink()
    path.mkdir()
    process.terminate()
    last_line = process.communicate(timeout=PATIENCE)[1].splitlines()[-1]
    assert process.returncode == 2
    assert last_line.startswith("error: the profiles were not saved: cannot write")


def test_a_taken_port_is_an_input_error():
    with (
        listen("127.0.0.1", 0) as taken,
        pytest.raises(InputError, match=r"port \d+: Address already in use"),
    ):
        listen("127.0.0.1", taken.getsockname()[1])


def test_connections_send_without_delay():
    with listen("localhost", 0) as listener, socket.create_connection(listener.getsockname()):
        connection, _ = listener.accept()
        with connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_real_server_knows_its_own_origin_and_sends_no_body_for_head(serve):
    _, client = serve("--host", "localhost", "--allowed-origins", "https://poker.example")
    origins = [f"http://localhost:{client.base_url.port}", "https://poker.example", "http://other.example"]
    assert [client.get("/healthz", headers={"Origin": each}).status_code for each in origins] == [
        200,
        200,
        403,
    ]
    head, get = client.head("/healthz"), client.get("/healthz")
    assert (head.status_code, head.content, int(head.headers["content-length"])) == (
        200,
        b"",
        len(get.content),
    )


def test_endless_headers_are_refused_and_a_long_body_is_not(serve):
    _, client = serve("--no-table")
    with socket.create_connection((client.base_url.host, client.base_url.port), PATIENCE) as connection:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nX-Long: " + b"a" * MAX_HEAD_BYTES)
        assert connection.recv(12) == b"HTTP/1.1 400"
    for _ in range(3):
        assert client.post("/v1/act", content=json.dumps(PLAIN) + " " * 30_000).status_code == 200
