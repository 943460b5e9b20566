"""A match's result, split by seat and by how its hands ended. Only deals played from both seats count."""

from typing import NamedTuple

from bot.formats.matchlog import LoggedHand
from bot.poker.game import BIG_BLIND, RIVER, SMALL_BLIND
from bot.poker.winrate import WinRate, win_rate
from offline.evaluation.play.results import MatchResult

_FOLDS = ("Fold before the flop", "Fold on the flop", "Fold on the turn", "Fold on the river")
_ALL_IN, _SHOWDOWN = "All-in before the river", "Showdown after the river"


class Part(NamedTuple):
    name: str
    hands: int
    chips: float
    rate: WinRate


def by_seat(result: MatchResult) -> list[Part]:
    """A's win rate in each seat."""
    hands = [hand for pair in _pairs(result) for hand in pair]
    parts = []
    for seat, name in ((SMALL_BLIND, "Button"), (BIG_BLIND, "Big blind")):
        won = [result.chips_in(hand) for hand in hands if hand.names[seat] == result.names[0]]
        parts.append(Part(name, len(won), sum(won), win_rate(won, result.game.big_blind)))
    return parts


def by_ending(result: MatchResult) -> list[Part]:
    """What each kind of ending adds to A's win rate, so the parts sum to the whole."""
    pairs = [[(_ending(hand), result.chips_in(hand)) for hand in pair] for pair in _pairs(result)]
    parts = []
    for name in (*_FOLDS, _ALL_IN, _SHOWDOWN):
        hands = sum(ending == name for pair in pairs for ending, _ in pair)
        won = [sum(chips for ending, chips in pair if ending == name) for pair in pairs]
        parts.append(Part(name, hands, sum(won), win_rate(won, result.game.big_blind, hands_per_sample=2)))
    return parts


def _pairs(result: MatchResult) -> list[tuple[LoggedHand, LoggedHand]]:
    hands, deals = {hand.number: hand for hand in result.hands}, result.planned_hands // 2
    return [(hands[k], hands[deals + k]) for k in range(deals) if k in hands and deals + k in hands]


def _ending(hand: LoggedHand) -> str:
    if hand.betting.folded is not None:
        return _FOLDS[hand.betting.street]
    return _SHOWDOWN if hand.betting.streets[RIVER] else _ALL_IN
