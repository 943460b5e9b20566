"""The rules and notation against what the real ACPC dealer did: 39 corner cases, and one seat's traffic."""

import json
import re

import pytest

from bot.errors import InputError
from bot.poker.acpc import MatchState, parse_action
from bot.poker.game import LIMIT, MAX_CHIPS, NO_LIMIT, Game
from bot.poker.gamedef import parse_game
from bot.poker.hand import Deal
from bot.poker.matchlog import LoggedHand, read_log

# The dealer takes these without a warning, by guessing. We take only the notation of its protocol.
GUESSED_AT = {"r250.9", "b300", "k", "check", "r500"}


@pytest.fixture(scope="module")
def cases(shared):
    lines = (shared / "hands/dealer_probes.jsonl").read_text().splitlines()
    assert len(lines) == 39
    return [json.loads(line) for line in lines]


@pytest.fixture(scope="module")
def standard_file(shared):
    return (shared / "hands/holdem.nolimit.2p.reverse_blinds.game").read_text()


@pytest.fixture
def game_of(standard_file):
    def without(key):
        return parse_game(re.sub(f"{key}.*\n", "", standard_file), "game")

    games = {
        "limit": LIMIT,
        "unequal stacks": Game(blinds=(20, 10), stacks=(200, 1000)),
        "game file: no stack": without("stack"),
        "game file: no firstPlayer": without("firstPlayer"),
    }
    return lambda case: next((games[start] for start in games if case["case"].startswith(start)), NO_LIMIT)


@pytest.mark.parametrize("index", range(39))
def test_states_and_results(cases, game_of, index):
    case = cases[index]
    game, lines = game_of(case), [line for line in case["last_states"] if line]
    states = [MatchState.parse(line, game) for line in lines]
    assert [state.text() for state in states] == lines
    assert any(state.betting.is_over for state in states) == bool(case["log"])
    for line in case["log"][:1]:
        hand = LoggedHand.parse(line, game)
        assert (hand.text(), hand.deal.payoffs(hand.betting)) == (line, hand.payoffs)
        assert [state.betting for state in states] == [hand.betting] * 2


def test_we_refuse_exactly_the_actions_that_the_dealer_repairs_and_know_its_bounds(cases, game_of):
    checked = 0
    for case in cases:
        if not case["sent"] or not all(isinstance(text, str) and text != "(raw)" for text in case["sent"]):
            continue
        warnings = [text for text in case["messages"] if re.search("creased to|changed to call", text)]
        played = MatchState.parse(case["last_states"][0], game_of(case)).betting.replay()
        for text, (betting, action) in zip(case["sent"], played, strict=True):
            try:
                ours = betting.after(parse_action(text, betting))
            except InputError:
                if text in GUESSED_AT:
                    continue
                warning = warnings.pop(0)
                if "creased" in warning:
                    assert betting.raise_range["decreased" in warning] == int(warning.split()[-1])
                elif re.fullmatch("r[0-9]+", text):
                    assert betting.raise_range is None
            else:
                assert ours == betting.after(action), case["case"]
        assert not warnings, case["case"]
        checked += 1
    assert checked == 27


def test_game_files(standard_file):
    assert parse_game(standard_file.replace("stack", "#"), "game").stacks == (MAX_CHIPS, MAX_CHIPS)
    bare = re.sub(r".*GAMEDEF|=", "", standard_file)
    assert parse_game(bare, "game") == NO_LIMIT
    # The dealer skips an unknown key, which hides a misspelt one.
    with pytest.raises(InputError, match="unknown key 'ante'"):
        parse_game(bare + "ante 5", "game")
    # It skips an indented line too, and then refuses this file, so no other game can be meant.
    assert parse_game(standard_file.replace("nolimit", " nolimit"), "game") == NO_LIMIT


def test_wire_traffic_is_read_written_and_scored_as_the_dealer_does(shared):
    received, replies = (
        (shared / f"hands/wire_nolimit_40.seat1.{part}.raw").read_text().split()
        for part in ("received", "replies")
    )
    states = [MatchState.parse(line, NO_LIMIT) for line in received]
    assert [state.text() for state in states] == received
    turns = [index for index, state in enumerate(states) if state.betting.to_act == state.seat]
    for index, reply in zip(turns, replies, strict=True):
        echo, _, action = reply.rpartition(":")
        betting = states[index].hand().betting
        assert (echo, betting.after(parse_action(action, betting))) == (
            received[index],
            states[index + 1].betting,
        )
    results = [Deal(s.holes, s.board).payoffs(s.betting) for s in states if s.betting.is_over]
    assert results == [hand.payoffs for hand in read_log(shared / "hands/wire_nolimit_40.log", NO_LIMIT)]
