"""Seven hands of traffic with the real Slumbot."""

import json

import pytest

from bot.poker.betting import CALL, FOLD, raise_to
from tests.clients.test_slumbot import assert_the_client_requests, assert_the_stand_in_answers


@pytest.fixture
def exchanges(shared):
    return json.loads((shared / "hands/slumbot_api_exchanges.json").read_text())


def test_the_stand_in_gives_the_recorded_answers(exchanges, stand_in):
    assert_the_stand_in_answers(exchanges, stand_in)
    assert len(stand_in.requests) == 17


def test_the_client_sends_the_recorded_requests_given_the_recorded_answers(exchanges, tmp_path):
    actions = [*[CALL] * 5, FOLD, raise_to(20000), raise_to(20000), FOLD]
    assert_the_client_requests(exchanges, actions, [-400, -50, 200, 100, -50, 50], tmp_path / "log")
