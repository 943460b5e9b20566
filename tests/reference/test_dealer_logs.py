"""Whole logs of the ACPC dealer: from two competitions, and of random play."""

import pytest

from bot.formats.matchlog import read_log
from bot.poker.dealer import deals
from bot.poker.game import LIMIT, NO_LIMIT
from tests.evaluation.test_all_in import assert_averages_agree_with_the_log
from tests.evaluation.test_score import assert_every_hand_is_reproduced
from tests.formats.test_matchlog import assert_replayed_and_written_back


@pytest.mark.parametrize(
    ("name", "game", "count"),
    [
        ("acpc2016_nolimit_act1_hitcz", NO_LIMIT, 3000),
        ("acpc2017_nolimit_slumbot_big_pots", NO_LIMIT, 29),
        ("nolimit_1500", NO_LIMIT, 1500),
        ("limit_500", LIMIT, 500),
    ],
)
def test_logs_are_replayed_to_their_results_and_written_back_exactly(shared, tmp_path, name, game, count):
    assert_replayed_and_written_back(shared / f"hands/{name}.log", game, count, tmp_path / "match.log")


@pytest.mark.parametrize(
    ("name", "game", "hands"),
    [
        ("acpc2016_nolimit_act1_hitcz", "nolimit", 3000),
        ("acpc2017_nolimit_slumbot_big_pots", "nolimit", 29),
        ("nolimit_1500", "holdem.nolimit.2p.reverse_blinds.game", 1500),
        ("wire_nolimit_40", "nolimit", 40),
        ("limit_500", "holdem.limit.2p.reverse_blinds.game", 500),
    ],
)
def test_score_reproduces_every_hand(holdem, shared, name, game, hands):
    path = shared / f"hands/{name}.log"
    assert_every_hand_is_reproduced(holdem, path, game if game == "nolimit" else path.with_name(game), hands)


@pytest.mark.parametrize(
    ("name", "seed", "game", "count"),
    [
        ("acpc2016_nolimit_act1_hitcz", 3342203409, NO_LIMIT, 3000),
        ("nolimit_1500", 20261, NO_LIMIT, 1500),
        ("limit_500", 20262, LIMIT, 500),
    ],
)
def test_a_seed_gives_the_cards_of_every_hand(shared, name, seed, game, count):
    hands = read_log(shared / f"hands/{name}.log", game)
    assert len(hands) == count
    for hand, deal in zip(hands, deals(seed, game), strict=False):
        assert (deal.holes, deal.board_at(hand.betting)) == (hand.deal.holes, hand.deal.board)


def test_averaged_all_ins_keep_their_decimals(shared):
    hands = read_log(shared / "hands/nolimit_first200_allin_ev.log", NO_LIMIT)
    assert (len(hands), hands[5].payoffs) == (200, (-1549.981779, 1549.981779))


def test_all_ins_are_averaged_as_the_acpc_averages_them(holdem, shared):
    assert_averages_agree_with_the_log(holdem, shared / "hands/nolimit_first200_allin_ev.log")
