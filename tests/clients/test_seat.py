import pytest

from bot.clients.seat import Seat
from bot.formats.acpc import MatchState
from bot.poker.betting import CALL, FOLD, raise_to
from bot.poker.game import NO_LIMIT
from tests.clients.players import RandomPlayer, ScriptedPlayer

FACING_A_BET = MatchState.parse("MATCHSTATE:0:5:r300:AsKd|", NO_LIMIT).hand()
FREE_CHECK = MatchState.parse("MATCHSTATE:0:5:c:AsKd|", NO_LIMIT).hand()


@pytest.mark.parametrize("fault", [RuntimeError("solver"), raise_to(301), raise_to(20001), None])
def test_a_failed_player_is_asked_again_for_an_instant_answer(fault):
    player = ScriptedPlayer(fault, raise_to(900))
    seat = Seat(player)
    assert seat.decide(FACING_A_BET, 50) == raise_to(900)
    assert [time_ms for _, time_ms in player.asked] == [50, 0]
    assert seat.sources == {"fallback": 1}


@pytest.mark.parametrize(("hand", "action"), [(FACING_A_BET, FOLD), (FREE_CHECK, CALL)])
def test_a_player_that_keeps_failing_checks_or_folds(hand, action, caplog):
    seat = Seat(ScriptedPlayer(*[RuntimeError("solver")] * 4))
    assert [seat.decide(hand, 50), seat.decide(hand, 50)] == [action, action]
    assert seat.sources == {"fallback": 2}
    assert len(caplog.records) == 4


def test_hand_ids_hold_within_a_run_and_differ_between_runs():
    player = RandomPlayer()
    for seat in (Seat(player), Seat(player), Seat(player, repeatable=True)):
        seat.decide(FACING_A_BET, 1)
        seat.decide(FREE_CHECK, 1)
    ids = [hand.hand_id for hand, _ in player.asked]
    assert ids[0::2] == ids[1::2]
    assert len(set(ids)) == 3
    assert ids[-1] == "5"
