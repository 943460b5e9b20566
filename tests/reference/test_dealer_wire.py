"""All that passed between the ACPC dealer and one seat in 40 hands."""

import pytest

from bot.formats.matchlog import read_log
from bot.poker.game import NO_LIMIT
from tests.clients.test_acpc import assert_our_client_replies
from tests.evaluation.test_program import assert_our_dealer_sends
from tests.evaluation.test_score import assert_what_was_received_gives_the_result
from tests.poker.dealer_traffic import Traffic
from tests.poker.test_dealer_cases import assert_read_written_and_scored


@pytest.fixture(scope="module")
def traffic(shared):
    received, replies = (
        (shared / f"hands/wire_nolimit_40.seat1.{part}.raw").read_bytes() for part in ("received", "replies")
    )
    hands = read_log(shared / "hands/wire_nolimit_40.log", NO_LIMIT)
    assert len(hands) == 40
    return Traffic(received, replies, hands, 24648)


def test_it_is_read_written_and_scored_as_the_dealer_does(traffic):
    assert_read_written_and_scored(traffic)


def test_our_dealer_sends_the_recorded_bytes(traffic):
    assert_our_dealer_sends(traffic)


@pytest.mark.parametrize("piece", [1, 7, 4096])
def test_our_client_replies_with_the_recorded_bytes(traffic, piece):
    assert_our_client_replies(traffic, piece)


def test_what_the_client_received_gives_the_dealers_result(holdem, traffic):
    assert_what_was_received_gives_the_result(holdem, traffic)
