from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import fields

import pytest

from bot.agent.learning import learned
from bot.poker.cards import parse_cards
from bot.server import opponent_schema
from bot.server.opponent_schema import ObserveRequest
from bot.server.schema import ActRequest
from tests.clients.players import Learner
from tests.server.stand_in import MATCHSTATE, PATIENCE, PLAIN, Scripted

SHOWDOWN = {
    "seat": "sb",
    "hole": "AsKd",
    "shown": "9h9c",
    "board": "Qh7c2d3s4h",
    "history": [{"action": "all_in"}, {"action": "call"}],
    "hand_id": 30,
}
FINAL_STATE = {"matchstate": "MATCHSTATE:1:30:r20000c///:9h9c|AsKd/Qh7c2d/3s/4h"}
FOLDED = {"seat": "bb", "hole": "AsKd", "history": [{"action": "fold"}]}


class ServedLearner(Learner, Scripted):
    def __init__(self):
        Scripted.__init__(self)
        Learner.__init__(self)


@pytest.fixture
def bot():
    bot = ServedLearner()
    bot.may_finish = bot.may_study
    return bot


def observe(client, request, **more):
    return client.post("/v1/observe", json=request | more)


def test_both_forms_are_one_hand_which_counts_once_for_each_opponent(client, bot):
    requests = SHOWDOWN, FINAL_STATE, SHOWDOWN | {"opponent": "Bob"}
    assert [observe(client, each).json()["counted"] for each in requests] == [True, False, True]
    assert bot.seen[0] == bot.seen[1]
    known = client.get("/v1/opponent").json()
    assert (known["opponent"], known["hands"], known["won_bb"]) == (None, 1, -200)
    assert client.get("/v1/opponents").json() == {"learns": True, "opponents": [None, "Bob"]}


def test_only_a_showdown_shows_cards(client, bot):
    for request in (FOLDED | {"shown": "9h9c"}, {"matchstate": "MATCHSTATE:0:1:f:AsKd|9h9c"}, SHOWDOWN):
        observe(client, request)
    observe(client, SHOWDOWN, shown=None)
    assert [hand.shown for hand in bot.seen] == [None, None, parse_cards("9h9c"), None]


@pytest.mark.parametrize("name", ["a/b/", "..", " ?name=x&y#%2F+ ", "<b>\n\x1b\0", "Zoë 🂡" * 40, "null"])
def test_any_name_is_learned_shown_and_forgotten(client, name):
    for each in (name, None):
        observe(client, FOLDED, opponent=each)
    query = {"params": {"name": name}}
    assert client.get("/v1/opponent", **query).json()["opponent"] == name
    assert [client.delete("/v1/opponent", **query).json()["forgotten"] for _ in range(2)] == [True, False]
    assert client.get("/v1/opponent", **query).status_code == 404
    assert client.get("/v1/opponents").json()["opponents"] == [None]


@pytest.mark.parametrize("query", ["opponent=Bob", "name=", "name=a&name=b"])
def test_a_slip_in_the_query_forgets_nobody(client, bot, query):
    observe(client, FOLDED)
    answer = client.delete(f"/v1/opponent?{query}")
    assert (answer.status_code, "name" in answer.json()["detail"], bot.profiles.names()) == (
        422,
        True,
        [None],
    )


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (PLAIN, "not over"),
        (MATCHSTATE, "not over"),
        (SHOWDOWN | {"shown": "9h"}, "2 hole cards"),
        (SHOWDOWN | {"shown": "9hAs"}, "As"),
        (SHOWDOWN | {"board": "Qh7c2d"}, "board has 3 cards"),
        (FINAL_STATE | {"shown": "9h9c"}, "leave out shown"),
        (FOLDED | {"opponent": ""}, "opponent: "),
        (FOLDED | {"opponent": "x" * 201}, "200 characters"),
        (FOLDED | {"winner": "bb"}, "winner: unknown key"),
    ],
)
def test_a_bad_hand_is_refused_with_its_cause(client, bot, request_, cause):
    answer = observe(client, request_)
    assert (answer.status_code, bot.seen) == (422, [])
    assert cause in answer.json()["detail"]


def test_the_name_reaches_the_bot_and_tells_repeats_apart(client, bot):
    for request in (MATCHSTATE, PLAIN | {"hand_id": 30}):
        for name in ("Alice", 7, None):
            client.act(request, opponent=name)
    assert [hand.opponent for hand, _ in bot.asked] == ["Alice", "7", None]


def test_hands_survive_the_trip_through_a_request():
    for model, request in ((ActRequest, PLAIN), (ObserveRequest, SHOWDOWN)):
        hand = model(**request, opponent="Alice").hand()
        assert model(**model.from_hand(hand).model_dump(mode="json", exclude_none=True)).hand() == hand
        assert hand.opponent == "Alice"


def test_a_backlog_of_hands_is_refused_while_decisions_go_on(start, bot):
    client = start(max_waiting=8)
    bot.may_study.clear()
    with ThreadPoolExecutor() as pool:
        answers = as_completed([pool.submit(observe, client, FOLDED, hand_id=n) for n in range(3)], PATIENCE)
        refused = next(answers).result()
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "1")
        assert client.act(PLAIN).status_code == 200
        bot.may_study.set()
        assert [each.result().json() for each in answers] == [{"counted": True}] * 2


def test_the_routes_need_the_key(start):
    client = start(api_key="sesame")
    answers = observe(client, FOLDED), *map(client.get, ("/v1/opponents", "/v1/opponent"))
    assert [each.status_code for each in (*answers, client.delete("/v1/opponent"))] == [401] * 4


def test_the_schema_has_working_examples_and_all_that_is_learned(client):
    body = client.get("/openapi.json").json()["paths"]["/v1/observe"]["post"]["requestBody"]
    examples = body["content"]["application/json"]["examples"].values()
    assert [observe(client, each["value"]).json() for each in examples] == [{"counted": True}] * 2
    twins = {opponent_schema.Opponent: learned.Learned, opponent_schema.Frequencies: learned.Frequencies}
    assert all(list(model.model_fields) == [f.name for f in fields(twin)] for model, twin in twins.items())


def test_profiles_outlive_the_server(start, tmp_path):
    first = start(profiles=tmp_path / "profiles")
    observe(first, SHOWDOWN, opponent="Alice")
    first.exit_stack.close()
    second = start(load=lambda _: Learner(), profiles=tmp_path / "profiles")
    assert observe(second, SHOWDOWN, opponent="Alice").json() == {"counted": False}
