"""The clock, repeated requests and faults. Nothing here measures time: stand-ins wait on events."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from bot.agent.decision import Decision
from bot.agent.settings import BotSettings
from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, raise_to
from bot.server import decider
from bot.server.app import create_app
from tests.server.stand_in import MATCHSTATE, PATIENCE, PLAIN, wait_until


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as pool:
        yield pool


def without_time(response):
    return response.json() | {"elapsed_ms": None}


@pytest.mark.parametrize("request_", [PLAIN, MATCHSTATE])
def test_the_answer_has_the_documented_form(client, bot, request_):
    bot.act = lambda *_: Decision(raise_to(700), ((CALL, 0.35), (raise_to(700), 0.65)), "blueprint")
    answer = client.act(request_).json()
    assert answer.pop("elapsed_ms") > 0
    assert answer == {
        "action": "raise",
        "to": 400,
        "acpc": "r700",
        "source": "blueprint",
        "degraded": False,
        "policy": [
            {"action": "check", "probability": 0.35},
            {"action": "raise", "to": 400, "probability": 0.65},
        ],
    }


def test_a_solve_is_described_and_counted(client):
    answer = client.act(PLAIN).json()
    assert (answer["source"], answer["iterations"], answer["exploitability_pct"]) == ("endgame", 120, 0.25)
    assert client.metric("holdem_answers_total", source="endgame") == 1
    assert client.metric("holdem_answer_seconds_count", source="endgame") == 1
    assert client.metric("holdem_solve_iterations_sum") == 120
    assert client.metric("holdem_solve_exploitability_pct_sum") == 0.25
    assert client.metric("holdem_fallbacks_total") == client.metric("holdem_late_total") == 0


def test_the_bot_gets_the_time_that_is_left_less_a_margin(client, bot):
    client.act(PLAIN)
    client.act(PLAIN, time_ms=200_000)
    assert 0 < bot.calls[0][1] < 59_800 < bot.calls[1][1] < 199_800


def test_the_blueprint_answers_for_a_solve_that_overruns(client, bot):
    bot.may_finish.clear()
    first = client.act(MATCHSTATE, time_ms=100)
    assert (first.json()["source"], first.json()["degraded"]) == ("blueprint", True)
    assert client.metric("holdem_degraded_total") == 1
    bot.may_finish.set()
    assert without_time(client.act(MATCHSTATE)) == without_time(first)


def test_a_late_answer_is_counted(client):
    assert client.act(PLAIN, time_ms=0.001).json()["source"] == "blueprint"
    assert client.metric("holdem_late_total") == 1


def test_fixed_iterations_ignore_the_clock(start, bot):
    client = start(BotSettings(iterations=50))
    assert client.act(PLAIN, time_ms=0.001).json()["source"] == "endgame"
    assert len(bot.calls) == 1
    assert client.metric("holdem_late_total") == 0


def test_a_solve_does_not_hold_up_other_requests(client, bot, pool):
    bot.may_finish.clear()
    solves = [pool.submit(client.act, PLAIN) for _ in range(3)]
    wait_until(lambda: len(bot.calls) == 3)
    assert client.get("/healthz").status_code == 200
    assert client.metric("holdem_waiting_requests") == 3
    bot.may_finish.set()
    assert [solve.result().json()["source"] for solve in solves] == ["endgame"] * 3


def test_only_the_same_id_and_state_get_the_same_answer(client, bot):
    first = without_time(client.act(MATCHSTATE))
    assert without_time(client.act(PLAIN, hand_id=30, hole="KdAs", board="2dQh7c", time_ms=9000)) == first
    assert len(bot.calls) == 1
    for change in (
        {"hand_id": 31},
        {"hole": "AsKc"},
        {"board": "Qh7c3d"},
        {"game": {"ante": 1}},
        {"history": [{"action": "raise", "to": 301}, *PLAIN["history"][1:]]},
        {"hand_id": None},
        {"hand_id": None},
    ):
        calls = len(bot.calls)
        client.act(PLAIN | {"hand_id": 30} | change)
        assert len(bot.calls) == calls + 1


def test_a_repeat_in_flight_shares_the_answer(client, bot, pool):
    bot.may_finish.clear()
    twins = [pool.submit(client.act, MATCHSTATE) for _ in range(2)]
    wait_until(lambda: client.metric("holdem_repeats_total") == 1)
    bot.may_finish.set()
    assert without_time(twins[0].result()) == without_time(twins[1].result())
    assert len(bot.calls) == 1


def test_a_repeat_with_less_time_settles_both_requests(client, bot, pool):
    bot.may_finish.clear()
    patient = pool.submit(client.act, MATCHSTATE)
    wait_until(lambda: bot.calls)
    hurried = client.act(MATCHSTATE, time_ms=20)
    assert hurried.json()["source"] == "blueprint"
    assert without_time(patient.result()) == without_time(hurried)
    assert client.metric("holdem_overruns_total") == 1


def test_the_least_recently_used_answer_is_forgotten(start, bot, monkeypatch):
    monkeypatch.setattr(decider, "REMEMBERED_ANSWERS", 2)
    client = start()
    for hand_id in "abacab":
        client.act(PLAIN, hand_id=hand_id)
    assert [hand.hand_id for hand, _ in bot.calls] == list("abcb")


def explode():
    raise RuntimeError


@pytest.mark.parametrize(
    "fault",
    [
        explode,
        lambda: Decision(FOLD),
        lambda: Decision(CALL, ((CALL, math.nan),)),
        lambda: Decision(CALL, exploitability_pct=math.inf),
    ],
)
def test_a_fault_gets_the_blueprint_a_log_entry_and_a_metric(client, bot, caplog, fault):
    bot.act = lambda _, time_ms: fault() if time_ms else Decision(raise_to(700), source="blueprint")
    answer = client.act(PLAIN).json()
    assert (answer["acpc"], answer["source"]) == ("r700", "fallback")
    assert client.metric("holdem_fallbacks_total") == 1
    assert [record.levelname for record in caplog.records if record.exc_info] == ["ERROR"]


def test_a_bot_that_always_fails_checks_or_folds(client, bot):
    bot.act = lambda *_: explode()
    assert client.act(PLAIN).json()["policy"] == [{"action": "check", "probability": 1}]
    answer = client.act({"matchstate": "MATCHSTATE:0:1:r300:7c2d|"}).json()
    assert (answer["action"], answer["source"]) == ("fold", "fallback")


def test_before_the_bot_is_ready(start, bot, pool):
    loaded = threading.Event()
    client = start(load=lambda _: loaded.wait(PATIENCE) and bot)
    assert client.get("/healthz").status_code == 200
    assert client.metric("holdem_ready") == 0
    for response in (client.get("/readyz"), client.act(PLAIN, time_ms=20)):
        assert (response.status_code, response.headers["Retry-After"]) == (503, "1")
        assert "not ready" in response.json()["detail"]
    early = pool.submit(client.act, PLAIN)
    wait_until(lambda: client.metric("holdem_waiting_requests") == 1)
    loaded.set()
    assert early.result().status_code == client.get("/readyz").status_code == 200


def test_the_bot_is_closed_with_the_app(bot):
    with TestClient(create_app(load=lambda _: bot)) as client:
        client.post("/v1/act", json=PLAIN | {"time_ms": 60_000})
        assert not bot.is_closed
    assert bot.is_closed


def test_a_bot_that_cannot_load_is_never_ready(start):
    def load(_):
        raise InputError("damaged")

    client = start(load=load)
    assert client.act(PLAIN).json() == {"detail": "the bot could not be loaded"}
    assert client.get("/readyz").status_code == 503
