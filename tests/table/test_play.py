import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from bot.poker.game import NO_LIMIT
from bot.server.app import create_app
from bot.server.settings import ServerSettings
from bot.server.table import lobby, table
from bot.server.table.table import TableHand
from tests.server.stand_in import wait_until
from tests.table.stand_in import deal_of


def test_a_hand_is_played_to_a_showdown_and_scored(sit, stack_deck):
    stack_deck(deal_of("Kh9c", "AsQd", "Qh7c2d3s8h"))
    seat = sit()
    assert seat.view["options"] == {
        "to_call": 50,
        "call_to": 100,
        "pot_after_call": 200,
        "min_to": 200,
        "max_to": 20_000,
        "all_in_to": 20_000,
    }
    seat.post("move", action="raise", to=300)
    seat.post("bot-move")
    seat.post("bot-move")
    seat.post("move", action="raise", to=400)
    assert seat.view["position"]["players"]["sb"]["bet"] == 400
    assert seat.view["position"]["players"]["sb"]["stack"] == 19_300
    seat.play_out()

    labels = [move["label"] for move in seat.view["moves"]]
    assert labels == ["Raise to 300", "Call 200", "Check", "Bet 400", "Call 400", *["Check"] * 4]
    you, bot = (seat.view["position"]["players"][name] for name in ("sb", "bb"))
    assert (you["won"], you["stack"], you["shows"]) == (700, 20_700, "pair")
    assert (bot["won"], bot["hole"], bot["shows"]) == (-700, ["Kh", "9c"], "high card")
    assert seat.view["score"] == {"chips": 700, "hands": 1, "mbb": 7000, "ci95": None}
    assert seat.get().json() == seat.view

    seat.post("deal")
    assert (seat.view["seat"], seat.view["options"], seat.view["hand_number"]) == ("bb", None, 2)
    assert seat.view["history"] == [{"hand_number": 1, "hole": ["As", "Qd"], "won": 700}]


def test_no_response_depends_on_the_hidden_cards(sit, stack_deck):
    def everything_seen(bot_hole, river):
        stack_deck(deal_of(bot_hole, "AsQd", "Qh7c2d3s" + river))
        seat, seen = sit(), []
        for step, move in [("move", {"action": "call"}), ("bot-move", {}), ("bot-move", {})] * 2:
            responses = [seat.post(step, **move), seat.post("deal"), seat.post("move", action="raise", to=1)]
            responses += map(seat.get, ["", "/hands.log", "/hands.phhs", "/table.game"])
            responses += (seat.get(f"/hands/{number}/review") for number in (-1, 0, 1, 2))
            seen += [(each.status_code, each.text.replace(seat.view["id"], "")) for each in responses]
        assert seat.view["position"]["street"] == "turn"
        return seen

    assert everything_seen("Kh9c", "8h") == everything_seen("6s4s", "Jd")


def test_a_fold_shows_neither_the_bots_cards_nor_the_board(sit):
    seat = sit()
    position = seat.post("move", action="fold").json()["position"]
    assert (position["players"]["bb"]["hole"], position["board"]) == (None, [])


def test_the_deal_is_even_and_ignores_seeds():
    random.seed(1)
    first = TableHand.dealt(1, NO_LIMIT)
    random.seed(1)
    hands = [TableHand.dealt(1, NO_LIMIT) for _ in range(2000)]
    assert hands[0].deal != first.deal
    assert len({hand.hand_id for hand in hands}) == len(hands)
    dealt = [{*hand.deal.holes[0], *hand.deal.holes[1], *hand.deal.board} for hand in hands]
    assert {len(cards) for cards in dealt} == {9}
    counts = Counter(card for cards in dealt for card in cards)
    # 346 are expected of each card, give or take 17.
    assert all(220 < counts[card] < 480 for card in range(52))


def test_a_repeated_request_changes_nothing(sit):
    seat = sit()
    seat.post("move", action="fold")
    seat.post("deal")
    assert seat.post("deal", turn=1).status_code == 409
    seat.post("bot-move")
    refusal = seat.post("move", action="call", turn=0)
    assert (refusal.status_code, refusal.json()["detail"]) == (409, "the table is at turn 3, not 0")
    assert seat.get().json() == seat.view


def test_nobody_acts_out_of_turn(sit):
    seat = sit()
    assert [seat.post(step).status_code for step in ("bot-move", "deal")] == [409, 409]
    seat.post("move", action="call")
    assert seat.post("move", action="call").status_code == 409


def test_the_server_answers_while_the_bot_thinks_and_it_is_asked_once(client, sit, bot):
    seat = sit()
    seat.post("move", action="call")
    bot.may_finish.clear()
    with ThreadPoolExecutor() as pool:
        first = pool.submit(seat.post, "bot-move")
        wait_until(lambda: bot.acted)
        meanwhile = [seat.post("bot-move"), seat.get(), client.get("/healthz")]
        bot.may_finish.set()
    assert [response.status_code for response in (first.result(), *meanwhile)] == [200, 409, 200, 200]
    assert len(bot.acted) == 1


@pytest.mark.parametrize(
    ("move", "cause"),
    [
        ({"action": "raise", "to": 150}, "the minimum is 200"),
        ({"action": "raise", "to": 20_001}, "too large"),
        ({"action": "check"}, "50 to call"),
        ({"action": "call", "amount": 50}, "amount: unknown key"),
    ],
)
def test_a_bad_move_is_refused_and_the_hand_goes_on(sit, move, cause):
    seat = sit()
    refusal = seat.post("move", **move)
    assert refusal.status_code == 422
    assert cause in refusal.json()["detail"]
    assert seat.post("move", action="call").is_success


@pytest.mark.parametrize("game", [{"big_blinds": 1}, {"betting": "limit", "big_blinds": 20}, {"stack": 5}])
def test_a_bad_game_is_refused(client, game):
    assert client.post("/v1/tables", json=game).status_code == 422


def test_tables_are_bounded_and_close_when_idle(client, sit, monkeypatch):
    minutes = 0
    monkeypatch.setattr(lobby, "monotonic", lambda: 60 * minutes)
    monkeypatch.setattr(lobby, "MAX_TABLES", 2)
    idle, busy = sit(), sit()
    assert client.post("/v1/tables", json={}).status_code == 429
    minutes = 59
    assert busy.get().is_success
    minutes = 61
    third = sit()
    assert (idle.get().status_code, busy.get().status_code) == (404, 200)
    client.delete(third.path)
    assert (third.get().status_code, sit().view["turn"]) == (404, 0)


def test_a_missing_table_says_why(client, sit, monkeypatch):
    minutes = 0
    monkeypatch.setattr(lobby, "monotonic", lambda: 60 * minutes)
    idle, left = sit(), sit()
    client.delete(left.path)
    minutes = 61
    assert "idle for 60 minutes" in idle.get().json()["detail"]
    assert "left for a new one" in left.get().json()["detail"]
    assert "restarted" in client.get("/v1/tables/other").json()["detail"]


def test_a_closed_page_keeps_its_table_until_a_newcomer_needs_the_place(client, sit, monkeypatch):
    monkeypatch.setattr(lobby, "MAX_TABLES", 2)
    gone, back = sit(), sit()
    for seat in (back, gone):
        client.post(f"{seat.path}/away")
    assert back.get().is_success
    sit()
    assert "another player needed its place" in gone.get().json()["detail"]
    assert (back.get().status_code, client.post("/v1/tables", json={}).status_code) == (200, 429)


def test_the_history_lists_every_hand(sit):
    seat = sit()
    for _ in range(101):
        seat.play_out(lambda _: {"action": "all_in"})
        seat.post("deal")
    assert [past["hand_number"] for past in seat.view["history"]] == list(range(1, 102))


def test_a_table_ends_after_its_last_hand_and_keeps_its_log(sit, monkeypatch):
    monkeypatch.setattr(table, "MAX_HANDS", 1)
    seat = sit()
    seat.post("move", action="fold")
    assert "open a new one" in seat.post("deal").json()["detail"]
    assert seat.get("/hands.log").text.count("STATE:") == 1


def test_the_page_is_served_under_a_strict_policy(client):
    page = client.get("/")
    assert "default-src 'none'" in page.headers["content-security-policy"]
    assert "unsafe" not in page.headers["content-security-policy"]
    assert client.get("/static/main.js").headers["content-type"].startswith("text/javascript")
    assert client.get("/static/styles/base.css").headers["content-type"].startswith("text/css")
    assert client.get("/static/page.py").status_code == 404


def test_the_switch_removes_the_page_and_its_routes(bot):
    with TestClient(create_app(server=ServerSettings(table=False), load=lambda _: bot)) as client:
        responses = [
            *map(client.get, ["/", "/static/main.js"]),
            *map(client.post, ["/v1/tables", "/v1/review"]),
        ]
    assert {response.status_code for response in responses} == {404}
