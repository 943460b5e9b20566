"""Requests for tables of up to nine seats, other engines' rules, and the caller's own bounds."""

import json
import random

import pytest

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.acpc import betting_text
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.dealer import deals
from bot.poker.game import Game
from bot.server.body import parse_body, parse_request
from bot.server.opponent_schema import ObserveRequest
from bot.server.schema import ActRequest
from tests.poker.test_seats import random_table

STACKS = [1000, 2000, 3000]
THREE = {"seat": 2, "hole": "AsKd", "game": {"stacks": STACKS}}


def moves(text):
    """'raise 300, flop check' as a history."""
    history = []
    for words in (part.split() for part in text.split(",") if part):
        street = {"street": words.pop(0)} if words[0] in ("preflop", "flop", "turn", "river") else {}
        history.append({"action": words[0]} | ({"to": int(words[1])} if words[1:] else {}) | street)
    return history


def request(history="", seat=2, board="", stacks=STACKS, **game):
    return THREE | {
        "seat": seat,
        "board": board,
        "history": moves(history),
        "game": {"stacks": stacks} | game,
    }


def read(asked):
    return parse_request(json.dumps(asked).encode()).hand()


def observe(told):
    return parse_body(json.dumps(told).encode(), ObserveRequest).hand()


def test_seats_run_clockwise_from_the_button_past_empty_ones():
    asked = request("fold", seat=1, stacks=[400, 500, 0, 600, 700], button=1) | {
        "players": ["a", "b", "", "c", None]
    }
    hand = read(asked)
    assert (hand.betting.game, hand.seat) == (Game.table([600, 700, 400, 500]), 3)
    assert hand.players == ("c", None, "a", "b")
    assert read(asked | {"seat": "Button"}) == read(asked | {"seat": "1"}) == hand


def test_two_seats_left_at_a_larger_table_play_heads_up():
    hand = read(request(seat=0, stacks=[700, 0, 900], button=0) | {"players": ["us", None, "them"]})
    assert (hand.betting.game, hand.seat, hand.opponent) == (Game(stacks=(900, 700)), 1, "them")


def test_a_matchstate_has_as_many_seats_as_slots():
    state = {"matchstate": "MATCHSTATE:0:7:r300c:AsKd|||"}
    assert read(state).betting.game == Game.table([20_000] * 4)
    assert read(state | {"game": {"ante": 5}}).betting.pot == 50 + 100 + 2 * 5 + 2 * 300
    assert read(state) == read(request("raise 300, call", 0, stacks=[20_000] * 4) | {"hand_id": 7})


def test_a_big_blind_ante_is_no_part_of_a_street_total():
    hand = read(request("raise 300, fold, call 300, raise 100", 2, "2c3c4c", bb_ante=100))
    assert (hand.betting.spent, hand.betting.to_call) == ((50, 500, 300), 100)


def test_any_hand_survives_the_wire():
    rng = random.Random(3)
    straddled = Game(blinds=(5, 10, 20, 0), stacks=(900,) * 4, first_to_act=(3, 0, 0, 0))
    for game in [straddled, *(random_table(rng) for _ in range(40))]:
        deal, betting = next(deals(1, game)), Betting.start(game)
        names = (None, *"bcdefghi")[: game.seats] if game.seats > 2 else ()
        while not betting.is_over:
            hand = deal.view(betting, players=names)
            assert read(ActRequest.from_hand(hand).model_dump(mode="json", exclude_none=True)) == hand
            raises = map(raise_to, betting.raise_range or ())
            betting = betting.after(rng.choice([CALL] * 4 + [FOLD] * bool(betting.to_call) + [*raises]))
        seen = deal.seen_by(1, betting, players=names)
        assert observe(ObserveRequest.from_hand(seen).model_dump(mode="json", exclude_none=True)) == seen


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (request(stacks=[900] * 10), "game.stacks: List should have at most 9"),
        (request(stacks=[900]), "game.stacks: List should have at least 2"),
        (request(stacks=[0, 0, 900]), "two players with chips"),
        (request(stacks=[900, -1, 900]), "game.stacks.1: "),
        (request(stacks=[900, 900, 0]), "the button is on seat 2, which is empty"),
        (request(button=3), "there is no seat 3"),
        (request(stacks=None, button=1), "must then be a list"),
        (request(stacks=None), "seat: 2 is not a seat: without a list"),
        (request(seat=3), "an index from 0 to 2, or one of sb, bb, btn"),
        (request(seat=-1), "not a seat"),
        (request(seat=True), "not a seat"),
        (request(seat=0, stacks=[0, 900, 900]), "seat 0 is empty"),
        (request(seat=0), "another player's turn: btn is to act"),
        (request(blinds=[50, 100]), "not a list"),
        (request(rules="vegas"), "game.rules: "),
        (request("fold, fold"), "already over"),
        (request("flop call", 0), "history.0: the action is said to be on the flop"),
        (request("raise 150", 0), "the minimum is 200"),
        (request("raise 900, all_in, call, raise 3000", rules="cardroom"), "does not reopen"),
        (request("raise 100", 0, rules="lenient"), "too small"),
        (request("raise 300, flop check", 1, "2c3c4c", rules="lenient"), "sb has 250 to call"),
        (request("fold, all_in, call, flop fold", 1, "2c3c4c", rules="lenient"), "already over"),
        (request("fold, call, river all_in, call", 1, "2c3c4c5c6c", rules="lenient"), "already over"),
        (THREE | {"players": ["a", "b"]}, "players needs an entry for each of the 3 seats"),
        (THREE | {"legal": {"min": 5}}, "legal.min: unknown key"),
        ({"matchstate": "MATCHSTATE:2:0::||AsKd", "seat": 0}, "leave out seat"),
        ({"matchstate": "MATCHSTATE:2:0::||AsKd|", "game": THREE["game"]}, "4 players, but the game has 3"),
        ({"matchstate": "MATCHSTATE:2:0::||AsKd|||||||"}, "2 to 9 players, not 10"),
    ],
)
def test_an_impossible_table_or_hand_names_its_cause(asked, cause):
    with pytest.raises(InputError, match=cause):
        read(asked)


@pytest.mark.parametrize(
    ("history", "seat", "board", "text"),
    [
        ("raise 101", 0, "", "r101"),
        ("raise 9999", 0, "", "r3000"),
        ("call 7, call, flop raise 5", 1, "2c3c4c", "ccc/r105"),
        ("call, call", 0, "2c3c4c5c", "ccc/ccc/"),
        ("call, call, check, preflop check, flop check", 1, "2c3c4c", "ccc/c"),
        ("call, call, check, flop fold", 1, "2c3c4c", "ccc/f"),
        ("call, all_in, call, call, flop raise 100, flop check", 2, "2c3c4c", "cr1000cc/r1100"),
    ],
)
def test_lenient_rules_follow_another_engine(history, seat, board, text):
    assert betting_text(read(request(history, seat, board, rules="lenient")).betting) == text


@pytest.mark.parametrize("flop", ["flop check", "check"])
def test_a_seat_that_was_not_asked_to_call_a_short_all_in_keeps_its_chips(flop):
    betting = read(request(f"raise 900, all_in, call, {flop}", 2, "2c3c4c", rules="lenient")).betting
    assert (betting.to_call, betting.street_total(raise_to(betting.raise_range[1]))) == (0, 3000 - 900)


@pytest.mark.parametrize(
    "asked",
    [
        request("fold, all_in, call", 1, "2c3c4c", rules="lenient"),
        request("fold, all_in, call, flop raise 100, turn check", 1, "2c3c4c5c6c", rules="lenient"),
        request("", 1, stacks=[900, 30], rules="lenient"),
        request("call", 0, stacks=[900, 30], rules="lenient"),
    ],
)
def test_a_seat_that_is_asked_with_nothing_at_stake_can_only_check(asked):
    betting = read(asked).betting
    assert (betting.is_legal(CALL), betting.to_call, betting.raise_range) == (True, 0, None)


def test_a_card_room_may_charge_only_what_a_short_big_blind_posted():
    assert read(request("call", 0, stacks=[900, 70, 900], rules="cardroom")).betting.to_call == 50
    assert read(request("raise 170", 0, stacks=[900, 70, 900], rules="cardroom")).betting.to_call == 120


@pytest.mark.parametrize(
    ("legal", "policy"),
    [
        ({"min_to": 200, "max_to": 3000}, {CALL: 0.5, raise_to(250): 0.25, raise_to(3000): 0.25}),
        ({"min_to": 400}, {CALL: 0.5, raise_to(400): 0.25, raise_to(3000): 0.25}),
        ({"max_to": 220}, {CALL: 0.5, raise_to(220): 0.5}),
        ({"min_to": 5000, "max_to": 3000}, {CALL: 0.5, raise_to(3000): 0.5}),
        ({"min_to": 5000, "max_to": 6000}, {CALL: 1}),
        ({"min_to": 500, "max_to": 400}, {CALL: 1}),
        ({"max_to": 150}, {CALL: 1}),
        ({"min_to": -1, "max_to": -1}, {CALL: 1}),
    ],
)
def test_a_decision_is_brought_within_the_callers_bounds(legal, policy):
    asked = ActRequest.model_validate(THREE | {"legal": legal})
    decision = Decision(raise_to(3000), ((CALL, 0.5), (raise_to(250), 0.25), (raise_to(3000), 0.25)))
    kept = asked.within_bounds(decision, asked.hand().betting)
    assert (dict(kept.policy), kept.action) == (policy, list(policy)[-1])


def test_a_finished_hand_takes_each_seats_shown_cards():
    told = request("all_in, call, fold", board="2c3d7h8sJc")
    hand = observe(told | {"revealed": ["QsQd", "9h9d", None]})
    assert (hand.chips, hand.revealed[1]) == (-1000, None)
    assert observe(told | {"shown": "QsQd"}) == hand
    with pytest.raises(InputError, match="give revealed"):
        observe(request("all_in, call, call", board="2c3d7h8sJc") | {"shown": "QsQd"})


def test_a_finished_hand_may_lack_a_check_that_only_the_dealer_asks_for():
    assert observe(request("call, fold", 1, "2c3d7h8sJc", [900, 900, 70])).chips == 120


def test_the_route_answers_at_six_seats(client):
    answer = client.act({"matchstate": "MATCHSTATE:3:0:r300:|||AsKd||"})
    assert answer.status_code == 200
    assert client.act(request(seat=1)).json() == {"detail": "it is another player's turn: btn is to act"}
