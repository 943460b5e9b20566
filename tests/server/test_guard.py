"""The API key, the limits, and the switch for the table."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from bot.server import guard
from bot.server.app import create_app
from bot.server.settings import MAX_BODY_BYTES
from tests.server.stand_in import PLAIN, wait_until


def operations(client):
    paths = client.get("/openapi.json").json()["paths"]
    return {(method, re.sub(r"{.*?}", "1", path)) for path in paths for method in paths[path]}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 401),
        ({"X-API-Key": "sesam"}, 401),
        ({"X-API-Key": "sésame".encode("latin-1")}, 401),
        ({"Authorization": "Basic sesame"}, 401),
        ({"X-API-Key": "sesame"}, 200),
        ({"Authorization": "bearer sesame"}, 200),
    ],
)
def test_the_key(start, headers, status):
    assert start(api_key="sesame").post("/v1/act", json=PLAIN, headers=headers).status_code == status


def test_the_key_covers_all_but_the_probes_and_the_pages(start):
    client = start(api_key="sesame")
    public = {
        (method, path)
        for method, path in operations(client)
        if client.request(method, path).status_code != 401
    }
    assert public == {("get", "/healthz"), ("get", "/readyz")}
    assert [client.get(path).status_code for path in ("/", "/static/index.html", "/docs")] == [200] * 3
    for path in ("/v1/tables", "/v1/tables/1/hands.log", "/v1/review", "/static/%2E%2E/v1/tables/1"):
        assert client.get(path).status_code == (404 if path.startswith("/static") else 401)
    assert client.post("/v1/tables", json={}, headers={"X-API-Key": "sesame"}).status_code == 201


def test_the_table_can_be_switched_off(start):
    client = start(table=False)
    assert client.get("/").status_code == 404
    routes = {"/v1/act", "/v1/observe", "/v1/opponents", "/v1/opponent", "/healthz", "/readyz", "/metrics"}
    assert {path for _, path in operations(client)} == routes


def test_the_size_of_a_body(client):
    body = json.dumps(PLAIN).encode().ljust(MAX_BODY_BYTES)
    assert client.post("/v1/act", content=body).status_code == 200
    for declared_or_chunked in (body + b" ", iter([body, b" "])):
        response = client.post("/v1/act", content=declared_or_chunked)
        assert (response.status_code, "65,536 bytes" in response.json()["detail"]) == (413, True)
    assert client.metric("holdem_http_errors_total", status="413") == 2


def test_the_longest_legal_hand_is_within_the_limits(client):
    history = []
    for first_raise in (200, 100, 100, 100):
        history += [{"action": "raise", "to": first_raise + 100 * n} for n in range(63)] + [
            {"action": "call"}
        ]
    game = {"stacks": {"sb": 99_999, "bb": 99_999}}
    request = {"seat": "sb", "hole": "AsKd", "board": "Qh7c2d3s4s", "history": history[:-1], "game": game}
    assert client.post("/v1/act", content=json.dumps(request, indent=4).encode("utf-16")).status_code == 200


def test_a_body_that_stalls(monkeypatch):
    monkeypatch.setattr(guard, "MAX_BODY_SECONDS", 0.01)

    async def stall():
        yield b"{"
        await asyncio.Event().wait()

    async def post():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(create_app())) as client:
            return await client.post("http://localhost/v1/act", content=stall())

    assert asyncio.run(post()).status_code == 408


def test_a_full_server_refuses_and_recovers(start, bot):
    client = start(max_waiting=2)
    bot.may_finish.clear()
    with ThreadPoolExecutor() as pool:
        waiting = [pool.submit(client.act, PLAIN) for _ in range(2)]
        wait_until(lambda: len(bot.calls) == 2)
        refused, probe = client.act(PLAIN), client.get("/readyz")
        bot.may_finish.set()
    assert (refused.status_code, refused.headers["Retry-After"], probe.status_code) == (503, "1", 200)
    assert "limit of 2 waiting requests" in refused.json()["detail"]
    assert [each.result().status_code for each in waiting] == [200, 200]
    assert client.act(PLAIN).status_code == 200
