import json
import random
from pathlib import Path

import pytest

from bot.clients.handlog import HandLog
from bot.formats.matchlog import read_log
from bot.poker.game import NO_LIMIT
from tests.clients.gtowizard_stand_in import KEY

pytestmark = pytest.mark.usefixtures("no_pauses")


@pytest.fixture
def gtowizard(holdem, service, monkeypatch):
    monkeypatch.setenv("HOLDEM_GTOWIZARD_API_KEY", KEY)
    return lambda *arguments: holdem("gtowizard", "--url", service.url, "--log", "log", *arguments)


def logged():
    with HandLog(Path("log"), "gtowizard", "GTO Wizard") as log:
        return [(each.hand_id and int(each.hand_id), getattr(each, "chips", None)) for each in log.earlier]


def test_a_thousand_hands_through_every_fault(gtowizard, service, caplog):
    rng = random.Random(3)
    faults = [(True, each) for each in ("drop", "slow", "repeat", 502, 503, 504)]
    faults += [(False, each) for each in ("drop", 429, 500, 503, (200, "<html>"))]
    service.fault = lambda path: rng.choice(faults) if rng.random() < 0.08 and "results" not in path else None
    run = gtowizard("--hands", 1000, "--tables", 4, "--json")
    result, hands = json.loads(run.out), logged()
    assert (run.status, service.illegal, service.blind, service.open) == (0, [], [], {})
    assert service.most_open > 1
    known = {number: chips for number, chips in hands if chips is not None}
    assert known.items() <= service.won.items()
    assert (len(known), len(hands)) == (1000, service.dealt)
    assert (result["hands"], result["abandoned"]) == (1000, service.dealt - 1000)
    from_cards = [
        h.deal.payoffs(h.betting)[h.names.index("holdem-bot")] for h in read_log(Path("log"), NO_LIMIT)
    ]
    assert from_cards == list(known.values())
    assert result["chips"] == sum(known.values())
    assert [8 * result["aivat"][key] for key in ("mbb", "ci95")] == pytest.approx(
        [result["mbb"], result["ci95"]]
    )
    assert "horse" not in run.out + run.err + caplog.text + Path("log").read_text()


def test_the_button_may_be_called_btn(gtowizard, service):
    service.button = "BTN"
    assert (gtowizard("--hands", 20).status, service.illegal, dict(logged())) == (0, [], service.won)
    hands = read_log(Path("log"), NO_LIMIT)
    assert [hand.names.index("holdem-bot") for hand in hands] == [0, 1] * 10


def test_hands_left_open_are_finished_first(gtowizard, service):
    while len(service.open) < 20:
        service.deal()
    left_open, dealt = set(service.open), service.dealt
    assert gtowizard("--hands", 22, "--tables", 3).status == 0
    assert {number for number, _ in logged()[:20]} == left_open
    assert (service.dealt, service.open) == (dealt + 2, {})


def test_a_quota_stops_the_run_cleanly_and_the_next_goes_on(gtowizard, service):
    service.quota = 7
    first = gtowizard("--hands", 12, "--tables", 3)
    assert (first.status, service.open, len(logged())) == (0, {}, 7)
    assert "stopped at a quota" in first.err
    assert first.out.count("(95%) over 7 hands") == 2
    service.quota = None
    result = json.loads(gtowizard("--hands", 12, "--json").out)
    assert (result["hands"], result["aivat"]["hands"], result["chips"]) == (12, 12, sum(service.won.values()))


def test_a_rate_limit_that_lasts_is_a_quota(gtowizard, service):
    service.fault = lambda path: (False, 429) if path == "/hands" else None
    run = gtowizard("--hands", 1, "--retries", 2, "--json")
    assert (run.status, json.loads(run.out)["stopped"]) == (0, "quota")


def test_an_interrupted_hand_is_finished_by_the_next_run(gtowizard, service, player):
    def interrupt(hand, time_ms):
        raise KeyboardInterrupt

    act, player.act = player.act, interrupt
    assert (gtowizard("--hands", 5).status, len(service.open)) == (130, 1)
    player.act = act
    assert gtowizard("--hands", 5).status == 0
    assert dict(logged()) == service.won


def test_a_hand_that_ended_after_its_run_had_stopped_is_not_lost(gtowizard, service):
    service.fault = lambda path: (False, 500) if path.endswith("/act") else None
    assert gtowizard("--hands", 5, "--retries", 1).status == 1
    number, _ = service.open.popitem()
    service.fault = lambda path: None
    assert json.loads(gtowizard("--hands", 5, "--json").out)["abandoned"] == 1
    assert (number, None) in logged()


def test_a_refused_raise_becomes_a_call_once_the_state_is_read(gtowizard, service):
    refused = []

    def refuse_raises(path):
        if path.endswith("/act") and service.requests[-1][1]["action"] == "b":
            refused.append(len(service.requests))
            return False, (400, {"detail": "No"})
        return None

    service.fault = refuse_raises
    result = json.loads(gtowizard("--hands", 20, "--json").out)
    assert (result["hands"], result["rejected"], service.blind) == (20, len(refused), [])
    assert {service.requests[index + 1][1]["action"] for index in refused} == {"c", "k"}


def test_a_bad_key_is_named_but_not_shown(gtowizard, monkeypatch):
    monkeypatch.setenv("HOLDEM_GTOWIZARD_API_KEY", "wrong-horse")
    run = gtowizard("--hands", 1)
    assert (run.status, "check the API key" in run.err) == (2, True)
    assert r"Invalid key ***\x1b[2J" in run.err
    monkeypatch.delenv("HOLDEM_GTOWIZARD_API_KEY")
    assert "set HOLDEM_GTOWIZARD_API_KEY" in gtowizard("--hands", 1).err


@pytest.mark.usefixtures("no_network")
def test_the_key_needs_tls(holdem, monkeypatch):
    monkeypatch.setenv("HOLDEM_GTOWIZARD_API_KEY", KEY)
    run = holdem("gtowizard", "--url", "http://venue.invalid", "--hands", 1)
    assert (run.status, "only over https" in run.err, list(Path().iterdir())) == (2, True, [])
