"""A time bank over HTTP. Time passes only when a test says so."""

import pytest

from bot.agent.settings import BotSettings
from tests.server.stand_in import PLAIN
from tests.server.test_clock import StoppedClock


@pytest.fixture
def clock():
    return StoppedClock()


def solving_ms(client, bot, **more):
    assert client.act(PLAIN, **more).is_success
    return bot.calls[-1][1]


def test_a_bank_replaces_the_default_time_but_none_that_is_given(start, bot, clock):
    client, rich = start(BotSettings(), clock=clock), {"bank_ms": 600_000, "hands_left": 10}
    assert 10_000 < solving_ms(client, bot, **rich) < 200_000
    assert solving_ms(client, bot, **rich, time_ms=300) == solving_ms(client, bot, time_ms=300)
    client = start(BotSettings(time_ms=1000), clock=clock)
    assert solving_ms(client, bot, **rich) == solving_ms(client, bot)


def test_an_empty_bank_still_gets_an_answer(start, clock):
    answer = start(clock=clock).act(PLAIN, bank_ms=0, hands_left=1).json()
    assert (answer["source"], answer["degraded"]) == ("blueprint", True)


def test_a_match_over_a_slow_network_uses_its_bank_and_no_more(start, bot, clock, monkeypatch):
    act, client = bot.act, start(BotSettings(), clock=clock)

    def think(hand, time_ms):
        clock.time += max(time_ms, 2) / 1000
        return act(hand, time_ms)

    monkeypatch.setattr(bot, "act", think)
    for number in range(40):
        for betting, board in ("r300", ""), ("r300c/", "/Qh7c2d"), ("r300c/cc/", "/Qh7c2d/3s"):
            state = {"matchstate": f"MATCHSTATE:0:{number}:{betting}:AsKd|{board}"}
            assert client.act(state, bank_ms=20_000 - 1000 * clock.time, hands_left=40 - number).is_success
            clock.time += 0.08
    assert 17 < clock.time < 20


@pytest.mark.parametrize(
    ("bank", "cause"),
    [
        ({"bank_ms": 1000}, "hands_left is missing"),
        ({"hands_left": 3}, "bank_ms is missing"),
        ({"bank_ms": -1, "hands_left": 3}, "bank_ms"),
        ({"bank_ms": True, "hands_left": 3}, "bank_ms"),
        ({"bank_ms": "60.000", "hands_left": 3}, "ambiguous"),
        ({"bank_ms": 1000, "hands_left": 0}, "hands_left counts this hand"),
    ],
)
def test_a_bad_bank_is_refused(client, bank, cause):
    response = client.act(PLAIN | bank)
    assert response.status_code == 422
    assert cause in response.json()["detail"]
