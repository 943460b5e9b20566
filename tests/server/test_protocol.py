"""What real clients put on the wire, against a real server."""

import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from bot.server.protocol import MAX_HEAD_BYTES
from tests.server import stand_in
from tests.server.stand_in import PATIENCE, PLAIN

BODY = json.dumps(PLAIN).encode()
OFFER = b"POST /v1/act HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: h2c\r\n"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with subprocess.Popen(
        [sys.executable, stand_in.__file__, "serve", "--port", "0", "--time-ms", "60000", "--no-table"],
        env=os.environ | {"STAND_IN": str(tmp_path_factory.mktemp("stand-in"))},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        try:
            yield process.stdout.readline().split()[-1].rstrip("/")
        finally:
            process.kill()


def require(is_present, client):
    if not is_present:
        (pytest.fail if os.environ.get("REQUIRE_HTTP_CLIENTS") else pytest.skip)(f"{client} is not installed")


def sources(*command):
    lines = subprocess.check_output(command, text=True, timeout=60).splitlines()
    return [json.loads(line).get("source", line) for line in lines]


def exchange(url, *parts):
    with socket.create_connection((urlsplit(url).hostname, urlsplit(url).port), PATIENCE) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for part in parts:
            connection.sendall(part)
        with http.client.HTTPResponse(connection) as response:
            response.begin()
            return response.status, response.read()


def test_javas_stock_client_is_answered(url):
    require(shutil.which("javac"), "a JDK")
    source = Path(__file__).with_name("Ask.java")
    assert sources("java", "-XX:TieredStopAtLevel=1", source, f"{url}/v1/act", BODY) == ["endgame"] * 2


@pytest.mark.parametrize("header", ["X: y", "Transfer-Encoding: chunked", "Expect: 100-continue"])
def test_curl_is_answered_when_it_offers_http2(url, header):
    require(shutil.which("curl") and b"HTTP2" in subprocess.check_output(["curl", "-V"]), "curl with HTTP/2")
    flags = "-q", "-s", "--noproxy", "*", "--http2", "-w", r"\n", "-H", header, "-d", BODY
    assert sources("curl", *flags, f"{url}/v1/act", f"{url}/v1/act") == ["endgame"] * 2


@pytest.mark.parametrize("connection", [b"Upgrade", b"Upgrade, close"])
@pytest.mark.parametrize("step", [1, 1000])
def test_an_offer_is_ignored_however_the_request_is_cut(url, connection, step):
    request = OFFER + b"Connection: %s\r\nContent-Length: %d\r\n\r\n%s" % (connection, len(BODY), BODY)
    status, body = exchange(url, *(request[at : at + step] for at in range(0, len(request), step)))
    assert (status, json.loads(body)["source"]) == (200, "endgame")


@pytest.mark.parametrize(
    "head",
    [
        b"GET /healthz HTTP/1.1\r\nX-Long: " + b"a" * 70_000,
        b"GET /healthz HTTP/1.1" + b"\r\nX-Many: abcd" * 5000,
        b"GET /healthz?" + b"a" * 70_000 + b" HTTP/1.1",
    ],
    ids=["one", "many", "target"],
)
def test_headers_over_the_limit_are_refused_even_if_they_come_whole(url, head):
    status, body = exchange(url, head + b"\r\n\r\n")
    assert (status, b"limit of 65,536 bytes" in body) == (400, True)


def test_headers_just_under_the_limit_are_taken(url):
    assert (
        exchange(url, b"GET /healthz HTTP/1.1\r\nX: " + b"a" * (MAX_HEAD_BYTES - 40) + b"\r\n\r\n")[0] == 200
    )


def test_what_is_not_http_is_refused(url):
    assert exchange(url, b"hello\r\n\r\n") == (400, b"Invalid HTTP request received.")
