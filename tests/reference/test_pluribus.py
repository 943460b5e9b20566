"""Six-seat hands that Pluribus played with professionals."""

from bot.formats.gamedef import load_game
from bot.formats.matchlog import read_log


def test_every_hand_is_replayed_to_its_result_and_written_back(shared):
    path = shared / "hands/pluribus_6max.log"
    hands = read_log(path, load_game("seats=6,stack=100bb"))
    assert len(hands) == 4689
    assert [hand.deal.payoffs(hand.betting) for hand in hands] == [hand.payoffs for hand in hands]
    assert [hand.text() for hand in hands] == path.read_text().splitlines()
