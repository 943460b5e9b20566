"""The rules and notation against what the real ACPC dealer did: 39 corner cases, and one seat's traffic."""

import re

import pytest

from bot.errors import InputError
from bot.formats.acpc import MatchState, parse_action
from bot.formats.gamedef import parse_game
from bot.formats.matchlog import LoggedHand
from bot.poker.game import MAX_CHIPS, NO_LIMIT
from bot.poker.hand import Deal
from tests.formats.game_files import STANDARD_FILES
from tests.poker.dealer_cases import CASES, DEFAULT_ORDER, DEFAULT_STACKS, IGNORED
from tests.poker.dealer_traffic import first_hands

# The dealer takes these without a warning, by guessing. We take only the notation of its protocol.
GUESSED_AT = {"r250.9", "b300", "k", "check", "r500"}


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.states()])
def test_states_and_results(name):
    case = CASES[name]
    states = [MatchState.parse(line, case.game) for line in case.states()]
    assert [state.text() for state in states] == case.states()
    assert [state.betting.is_over for state in states] == [case.chips is not None] * 2
    if case.chips is not None:
        hand = LoggedHand.parse(case.log_line(), case.game)
        assert hand.text() == case.log_line()
        assert hand.deal.payoffs(hand.betting) == hand.payoffs == (case.chips, -case.chips)
        assert [state.betting for state in states] == [hand.betting] * 2


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.played])
def test_we_refuse_exactly_the_actions_that_the_dealer_repairs_and_know_its_bounds(name):
    case = CASES[name]
    repairs = [warning for warning in case.warnings if warning != IGNORED]
    played = MatchState.parse(case.states()[0], case.game).betting.replay()
    for text, (betting, action) in zip(case.sent.split(), played, strict=True):
        try:
            ours = betting.after(parse_action(text, betting))
        except InputError:
            if text in GUESSED_AT:
                continue
            repair, total = repairs.pop(0)
            if total:
                assert betting.raise_range[repair == "lowered"] == total
            elif re.fullmatch("r[0-9]+", text):
                assert betting.raise_range is None
        else:
            assert ours == betting.after(action)
    assert not repairs


def assert_edits_are_read_as_the_dealer_reads_them(standard_file):
    def without(key):
        return parse_game(re.sub(f"{key}.*\n", "", standard_file), "game")

    assert (without("stack"), without("firstPlayer")) == (DEFAULT_STACKS, DEFAULT_ORDER)
    assert parse_game(standard_file.replace("stack", "#"), "game").stacks == (MAX_CHIPS, MAX_CHIPS)
    bare = re.sub(r".*GAMEDEF|=", "", standard_file)
    assert parse_game(bare, "game") == NO_LIMIT
    # The dealer skips an unknown key, which hides a misspelt one.
    with pytest.raises(InputError, match="unknown key 'ante'"):
        parse_game(bare + "ante 5", "game")
    # It skips an indented line too, and then refuses this file, so no other game can be meant.
    assert parse_game(standard_file.replace("nolimit", " nolimit"), "game") == NO_LIMIT


def test_game_files():
    assert_edits_are_read_as_the_dealer_reads_them(STANDARD_FILES["nolimit"])


def assert_read_written_and_scored(traffic):
    received, replies = traffic.received.decode().split(), traffic.replies.decode().split()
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
    assert results == [hand.payoffs for hand in traffic.hands]


def test_wire_traffic_is_read_written_and_scored_as_the_dealer_does():
    assert_read_written_and_scored(first_hands())
