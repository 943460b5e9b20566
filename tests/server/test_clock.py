"""The real bot behind the timed server. Time passes only when a test says so."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from bot.agent.bot import Bot
from bot.agent.search import live_solver
from bot.agent.settings import BotSettings
from bot.endgame.solver import Solver
from bot.formats.acpc import MatchState
from bot.poker.game import NO_LIMIT
from bot.server.clock import Clock
from tests.server.stand_in import PATIENCE, wait_until

FLOP, TURN, RIVER = "Qh7c2d", "Qh7c2d/3s", "Qh7c2d/3s/9h"


class StoppedClock(Clock):
    def __init__(self):
        self.time, self.timers = 0.0, {}

    def now(self):
        return self.time

    def call_later(self, seconds, callback):
        self.timers[callback] = self.time + seconds, asyncio.get_running_loop()
        return lambda: self.timers.pop(callback, None)

    def advance(self, seconds):
        self.time += seconds
        for callback, (due, loop) in list(self.timers.items()):
            if due <= self.time:
                loop.call_soon_threadsafe(callback)


class Stall:
    """Holds up every solve from the flop on, as a busy machine might."""

    def __init__(self, monkeypatch):
        self.is_over, self.held, iterate = threading.Event(), [], Solver.iterate

        def wait_and_iterate(solver, *arguments):
            self.held.append(solver)
            assert self.is_over.wait(PATIENCE)
            iterate(solver, *arguments)

        monkeypatch.setattr(Solver, "iterate", wait_and_iterate)


@pytest.fixture
def clock():
    return StoppedClock()


@pytest.fixture
def real():
    return Bot(BotSettings(seed=1, threads=1, ponder=False))


@pytest.fixture
def client(start, real, clock, monkeypatch):
    monkeypatch.setattr(live_solver, "_ACCURATE_ENOUGH", {1: 1, 2: 5, 3: 5})
    client = start(real.settings, lambda _: real, clock)
    wait_until(lambda: client.get("/readyz").is_success)
    return client


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as pool:
        yield pool


@pytest.fixture
def stall(monkeypatch, pool):
    stalls = []
    yield lambda: stalls.append(Stall(monkeypatch)) or stalls[0]
    for each in stalls:
        each.is_over.set()


def state(betting, board="", number=1, seat=0):
    cards = ("AsKd|", "|AsKd")[seat] + (f"/{board}" if board else "")
    return f"MATCHSTATE:{seat}:{number}:{betting}:{cards}"


def ask(client, line, **more):
    return client.act({"matchstate": line}, **more).json()


def review(bot, line):
    return bot.review(MatchState.parse(line, NO_LIMIT).hand(), time_ms=0)


def outcome(answer):
    return answer["source"], answer["degraded"]


def test_every_street_is_solved_in_time(client):
    lines = state("r300"), state("r300c/", FLOP), state("r300c/cc/", TURN), state("r300c/cc/cc/", RIVER)
    assert [outcome(ask(client, line)) for line in lines] == [("endgame", False)] * 4
    assert client.metric("holdem_late_total") == client.metric("holdem_overruns_total") == 0


def test_a_hand_that_opened_in_a_hurry_does_not_spoil_a_later_one(client):
    assert outcome(ask(client, state("", number=1, seat=1), time_ms=5)) == ("blueprint", True)
    for number in (1, 2, 3):
        if number == 3:
            ask(client, state("", number=3, seat=1), time_ms=5)
        answer = ask(client, state("r300r1111", number=number, seat=1), time_ms=20_000)
        assert outcome(answer) == ("endgame", False)


def test_a_short_clock_reads_a_solution_that_exists(client):
    solved = ask(client, state("r300", number=1))
    hurried = ask(client, state("r300", number=2), time_ms=5)
    assert (outcome(hurried), hurried["policy"]) == (("endgame", False), solved["policy"])


def test_after_an_overrun_the_ranges_follow_the_answers_that_were_sent(client, real, clock, pool, stall):
    ask(client, state("r300"))
    before, stalled = review(real, state("r300")), stall()
    flop = pool.submit(ask, client, state("r300c/", FLOP))
    wait_until(lambda: stalled.held and clock.timers)
    clock.advance(0.96)
    assert outcome(flop.result()) == ("blueprint", True)
    assert client.metric("holdem_overruns_total") == 1
    assert client.metric("holdem_late_total") == 0

    stalled.is_over.set()
    wait_until(lambda: not real._scheduler.demand)
    kept = review(real, state("r300c/", FLOP))
    called = before.own_range * before.policy[:, 1] * (kept.own_range > 0)
    assert np.abs(kept.own_range - called / called.sum()).sum() < 0.005
    assert kept.source == "blueprint"


def test_a_solve_that_ends_after_its_answer_has_gone_is_not_kept(client, real, clock, pool, stall):
    line, stalled = state("r300c/cc/cc/", RIVER), stall()
    ask(client, state("r300c/cc/", TURN), time_ms=1)
    patient = pool.submit(ask, client, line, time_ms=300)
    wait_until(lambda: stalled.held)
    hurried = pool.submit(ask, client, line, time_ms=20)
    wait_until(lambda: len(clock.timers) == 2)
    clock.advance(0.015)
    assert hurried.result()["policy"] == patient.result()["policy"]
    stalled.is_over.set()
    wait_until(lambda: not real._scheduler.demand)
    assert stalled.held[0].iterations >= 30
    assert review(real, line).source == "blueprint"


def test_only_solves_wait_for_a_core_and_they_share_the_time(client, real, clock, pool, stall):
    for number in (1, 2, 3):
        ask(client, state("r300", number=number))
        ask(client, state("r300c/cc/", TURN, number), time_ms=1)
    stalled, rivers = stall(), []
    for number in (1, 2, 3):
        rivers.append(pool.submit(ask, client, state("r300c/cc/cc/", RIVER, number), time_ms=400))
        wait_until(lambda: real._scheduler.demand == len(rivers) and stalled.held)
    assert outcome(ask(client, state("r300", number=4))) == ("endgame", False)
    assert len(stalled.held) == 1
    stalled.is_over.set()
    assert [outcome(river.result()) for river in rivers] == [("endgame", False)] * 3


def test_a_request_that_gets_no_core_is_answered_by_the_blueprint(client, real, clock, pool, stall):
    stalled = stall()
    first = pool.submit(ask, client, state("r300c/", FLOP), time_ms=2000)
    wait_until(lambda: stalled.held)
    second = pool.submit(ask, client, state("r300c/", FLOP, number=2), time_ms=200)
    wait_until(lambda: len(clock.timers) == 2)
    clock.advance(0.19)
    assert outcome(second.result()) == ("blueprint", True)
    stalled.is_over.set()
    assert outcome(first.result()) == ("endgame", False)
    assert len(set(stalled.held)) == 1
