"""Many tables at once: who gets a core, and who is answered without one."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from bot.agent.decision import Decision
from bot.agent.settings import RUSHED_MS, BotSettings
from bot.poker.betting import CALL
from bot.server import decider
from bot.server.metrics import Metrics
from bot.server.schema import ActRequest
from tests.server.stand_in import PLAIN, StandIn, wait_until

PREFLOP = {"seat": "sb", "hole": "AsKd"}


class Solving(StandIn):
    def solves(self, hand):
        return bool(hand.board)

    def act(self, hand, time_ms=None):
        return super().act(hand, int(time_ms))


@pytest.fixture
def bot():
    return Solving()


@pytest.fixture
def busy(start, bot):
    """A server of one core, which a solve holds."""
    client = start(BotSettings(time_ms=60_000, threads=1))
    bot.may_finish.clear()
    with ThreadPoolExecutor(4) as pool:
        pool.submit(client.act, PLAIN)
        wait_until(lambda: bot.calls)
        yield client, pool
        bot.may_finish.set()


def test_a_decision_that_needs_no_solve_does_not_wait_for_a_core(busy, bot):
    assert busy[0].act(PREFLOP).json()["source"] == "blueprint"
    assert bot.calls[-1][1] == 0


def test_a_request_that_gets_no_core_is_answered_by_the_blueprint(busy, bot):
    assert busy[0].act(PLAIN, time_ms=100).json()["degraded"]
    assert [time_ms > 0 for _, time_ms in bot.calls] == [True, False]


def test_those_in_line_take_turns_and_share_the_time(busy, bot):
    client, pool = busy
    waiting = [pool.submit(client.act, PLAIN) for _ in range(2)]
    wait_until(lambda: client.metric("holdem_waiting_requests") == 3)
    assert len(bot.calls) == 1
    bot.may_finish.set()
    assert [each.result().json()["source"] for each in waiting] == ["endgame"] * 2
    assert bot.calls[1][1] < 30_000 < bot.calls[2][1]


def test_a_crowd_comes_off_the_clock(monkeypatch):
    monkeypatch.setattr(decider.time, "monotonic", lambda: 10)
    alone, crowded = decider.Clock(10, 50), decider.Clock(10, 50, crowd=15)
    assert (alone.solving_ms(), crowded.solving_ms()) == (30, 0)
    assert crowded.watchdog_seconds() < alone.watchdog_seconds()


def test_the_time_left_decides_whether_the_bot_must_rush(monkeypatch):
    monkeypatch.setattr(decider.time, "monotonic", lambda: 10)
    fresh, has_waited = decider.Clock(10, 200, crowd=15), decider.Clock(9.9, 200, crowd=15)
    assert fresh.reading_ms() > RUSHED_MS == has_waited.reading_ms()


def time_given(bot, request, crowd, time_ms, is_timed=True):
    """By a decider of two cores, at which `crowd` others have just been."""

    async def ask():
        deciding = decider.Decider(Metrics(), 64, is_timed, cores=2)
        with ExitStack() as others:
            for _ in range(crowd):
                others.enter_context(deciding._crowd.joined())
            await deciding.decide(bot, hand, decider.Clock(10, time_ms))

    hand, given = ActRequest.model_validate(request).hand(), []
    bot.act = lambda _, time_ms: given.append(time_ms) or Decision(CALL)
    asyncio.run(ask())
    return given[0]


def test_a_short_solve_is_tried_alone_but_not_in_a_crowd(monkeypatch, bot):
    monkeypatch.setattr(decider, "time", SimpleNamespace(monotonic=lambda: 10))
    assert time_given(bot, PLAIN, crowd=0, time_ms=50) == 30
    assert time_given(bot, PLAIN, crowd=15, time_ms=100) == RUSHED_MS


def test_with_fixed_iterations_no_crowd_rushes_the_bot(bot):
    assert time_given(bot, PREFLOP, crowd=15, time_ms=50, is_timed=False) > RUSHED_MS
