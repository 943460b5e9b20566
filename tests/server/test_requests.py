"""What a request may look like, and what it is told when it cannot be used."""

import json
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.helpers.states import random_states
from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.acpc import betting_text, parse_betting
from bot.poker.betting import CALL, Betting, raise_to
from bot.poker.cards import parse_cards
from bot.poker.game import NO_LIMIT, Game
from bot.poker.hand import Hand
from bot.server.body import parse_request
from bot.server.schema import ActAnswer, ActRequest
from tests.server.stand_in import MATCHSTATE, PLAIN

HAND = Hand(parse_betting("r300c/c", NO_LIMIT), 1, parse_cards("AsKd"), parse_cards("Qh7c2d"))


def read(request):
    return parse_request(json.dumps(request).encode()).hand()


def moves(*words):
    """'raise 300' as {"action": "raise", "to": 300}."""
    parts = (word.split() for word in words)
    return [{"action": action} | ({"to": int(to[0])} if to else {}) for action, *to in parts]


def test_both_forms_give_one_hand():
    assert read(PLAIN) == HAND
    assert read(MATCHSTATE) == read(PLAIN | {"hand_id": 30}) == read(PLAIN | {"hand_id": "30"})
    assert read(MATCHSTATE | {"hand_id": "mine"}).hand_id == "mine"


@pytest.mark.parametrize(
    "change",
    [
        {"hole": "AsKd"},
        {"hole": "as kd"},
        {"hole": ["A♠", "K♦"], "board": "qh, 7C, 2d"},
        {"seat": "SB"},
        {"seat": "Button"},
        {"seat": "small blind"},
        {"history": [{"action": "RAISE", "to": 300.0}, {"action": "Call"}, {"action": " check "}]},
        {"history": [{"action": "bet", "to": "300"}, *moves("call 300", "check 0")]},
        {"history": moves("raise 300", "call", "call")},
        {"game": {"betting": "No-Limit", "blinds": {"BB": 100.0, "button": 50}}},
        {"game": None, "time_ms": None, "hand_id": None, "matchstate": None},
    ],
    ids=str,
)
def test_input_as_people_write_it(change):
    assert read(PLAIN | change) == HAND


def test_ten_may_be_a_number():
    assert read(PLAIN | {"hole": ["10h", "Kd"]}).hole == parse_cards("ThKd")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_and_content_type(client, bot, encoding):
    body = json.dumps(PLAIN | {"hole": "A♠K♦"}, indent=1, ensure_ascii=False).replace("\n", "\r\n")
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    assert client.post("/v1/act", content=body.encode(encoding), headers=headers).status_code == 200
    assert bot.calls[0][0] == HAND


@pytest.mark.parametrize(
    ("game", "history", "board", "seat", "acpc"),
    [
        ({}, ["call"], "", "bb", "c"),
        ({}, ["call", "all_in"], "", "sb", "cr20000"),
        ({}, ["call", "check"], "Qh7c2d", "bb", "cc/"),
        ({}, ["raise 800", "call", "all-in 19200"], "Qh7c2d", "sb", "r800c/r20000"),
        (
            {},
            ["bet 200", "bet 1250", "call", "check", "bet 750", "bet 18650", "bet 18750"],
            "Qh7c2d",
            "bb",
            "r200r1250c/cr2000r19900r20000",
        ),
        ({"ante": 10}, ["raise 300", "call", "bet 100"], "Qh7c2d", "sb", "r310c/r410"),
        ({"stacks": {"sb": 700, "bb": 5000}}, ["all_in"], "", "bb", "r700"),
        ({"betting": "limit"}, ["raise", "raise 30", "call", "bet 10"], "Qh7c2d", "sb", "rrc/r"),
    ],
)
def test_street_totals_become_hand_totals(game, history, board, seat, acpc):
    hand = read({"seat": seat, "hole": "AsKd", "board": board, "history": moves(*history), "game": game})
    assert betting_text(hand.betting) == acpc


BAD = [
    (PLAIN | {"hole": ["As", "Qh"]}, "duplicate card Qh"),
    (PLAIN | {"hole": ["As", "Kx"]}, "is not a card"),
    (PLAIN | {"hole": "AsKd3c"}, "2 hole cards, not 3"),
    (PLAIN | {"hole": 7}, "hole: write cards as"),
    (PLAIN | {"board": []}, "the board has 0 cards, but the betting is on the flop"),
    (PLAIN | {"history": moves("raise 150")}, "history.0: raise to 150 is too small: the minimum is 200"),
    (PLAIN | {"history": moves("raise 200", "raise 2179", "raise 4157")}, "the minimum is 4158"),
    (PLAIN | {"history": moves("raise 800", "call", "bet 20000")}, "is 19200 on this street"),
    (PLAIN | {"history": moves("raise")}, "needs 'to'"),
    (PLAIN | {"history": moves("check")}, "cannot check when there is 50 to call"),
    (PLAIN | {"history": moves("call", "fold")}, "cannot fold when checking is free"),
    (PLAIN | {"history": moves("raise 300", "call 200")}, "at 300, not 200"),
    (PLAIN | {"history": moves("all_in 5000")}, "at 20000, not 5000"),
    (PLAIN | {"history": moves("all_in", "all_in")}, "already over"),
    (PLAIN | {"history": moves("fold", "check")}, "history.1: the hand is already over"),
    (PLAIN | {"history": moves("limp")}, "history.0.action"),
    (PLAIN | {"history": [{"action": "raise", "to": 300.5}]}, "history.0.to: chips are whole"),
    (PLAIN | {"game": {"blinds": {"sb": 0.25, "bb": 0.5}}}, "not 0.25: scale every amount by 100"),
    (PLAIN | {"game": {"ante": "0,10"}}, "not 0,10: scale every amount by 100"),
    (PLAIN | {"history": [{"action": "raise", "to": True}]}, "not true or false"),
    (PLAIN | {"history": [{"action": "raise", "to": "300.000"}]}, "ambiguous"),
    (PLAIN | {"history": [{"action": "raise", "amount": 300}]}, "history.0.amount: unknown key"),
    (PLAIN | {"history": moves("call") * 257}, "at most 256"),
    (PLAIN | {"seat": "bb"}, "the other player's turn"),
    (PLAIN | {"seat": "utg"}, "heads-up"),
    (PLAIN | {"game": {"stacks": {"sb": 900, "bb": 900, "utg": 900}}}, "heads-up"),
    (PLAIN | {"game": {"stacks": {"sb": 900, "bb": 900, "button": 900}}}, "heads-up"),
    (PLAIN | {"game": {"stacks": {"sb": 0, "bb": 900}}}, "stacks must be positive"),
    (PLAIN | {"game": {"stack": 900}}, "game.stack: unknown key"),
    (PLAIN | {"game": {"raise_sizes": [1, 1, 2, 2]}}, "belongs to a limit game"),
    (PLAIN | {"timems": 5}, "timems: unknown key"),
    (PLAIN | {"time_ms": 0}, "time_ms"),
    (PLAIN | {"time_ms": 600_001}, "600000"),
    (PLAIN | {"time_ms": float("nan")}, "time_ms"),
    (PLAIN | {"hand_id": "x" * 201}, "at most 200"),
    (PLAIN | {"hole": "\ud800"}, "card"),
    (PLAIN | {"\ud800": 1}, "unicode"),
    (PLAIN | MATCHSTATE, "leave out seat, hole, board, history"),
    ({}, "seat is missing"),
    ({"matchstate": "MATCHSTATE:1:30:r300c/c:|AsKdQh7c2d"}, "slash before the flop"),
    ({"matchstate": "MATCHSTATE:0:1::AsKd||", "game": {"stacks": {"sb": 9, "bb": 9}}}, "3 players"),
    ({"matchstate": "MATCHSTATE:0:0:r20000c///:8dJd|Td4d/As9d6s/3d/6c"}, "already over"),
    ({"matchstate": "c" * 4097}, "at most 4096"),
    ([], "a JSON object"),
    ('{"seat": "sb",\n}', "line 2"),
    ('{"seat": "sb", "seat": "bb"}', "'seat' is given twice"),
    ("[" * 60_000, "nested too deeply"),
    ("9" * 5000, "too long"),
    ("", "not JSON"),
]


def test_bad_input_is_told_its_cause_and_the_server_goes_on(client, bot):
    for request, cause in BAD:
        response = client.post(
            "/v1/act", content=request if isinstance(request, str) else json.dumps(request)
        )
        assert response.status_code == 422, cause
        assert cause in response.json()["detail"]
    assert not bot.calls
    assert client.act(PLAIN).status_code == 200


def test_any_hand_and_answer_survive_the_wire():
    odd = Game("limit", (5, 10), (900, 900), 1, (0, 1, 1), (7, 7, 30), (2, 2, 9))
    for hand in [*islice(random_states(1), 500), Hand(Betting.start(odd), 0, (3, 4), ())]:
        sent = ActRequest.from_hand(hand, 25).model_dump(mode="json", exclude_none=True)
        assert read(sent) == hand
        assert hand.betting.game == odd or set(sent["game"]) == {"betting", "blinds", "stacks", "ante"}
        action = raise_to(hand.betting.raise_range[1]) if hand.betting.raise_range else CALL
        decision = Decision(action, ((CALL, 0.25), (action, 0.75)), "endgame", 9, 0.5)
        answer = ActAnswer.from_decision(decision, hand.betting, 1).model_dump_json(exclude_none=True)
        assert ActAnswer.model_validate_json(answer).decision(hand.betting) == decision


def test_a_check_from_another_server_is_not_taken_for_a_call():
    with pytest.raises(InputError, match="cannot check"):
        ActAnswer(action="check").decision(Betting.start(NO_LIMIT))


JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=6)
    | st.sampled_from(["sb", "As"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["sb", "bb", "action", "to", "blinds", "stacks", "ante"]), inner)
    ),
    max_leaves=6,
)


@given(st.sampled_from(list(ActRequest.model_fields)), JUNK)
def test_any_value_gives_a_hand_or_an_input_error(key, value):
    try:
        hand = read(PLAIN | {key: value})
    except InputError:
        return
    assert hand.betting.is_legal(CALL)


@given(st.binary(max_size=40))
def test_arbitrary_bytes_are_an_input_error(body):
    with pytest.raises(InputError):
        parse_request(body).hand()
