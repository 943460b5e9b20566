"""A match's result, split by seat and by how its hands ended. Only deals played from all seats count."""

from typing import NamedTuple

from bot.formats.matchlog import LoggedHand
from bot.poker.game import RIVER, Game
from bot.poker.winrate import WinRate, win_rate
from offline.evaluation.play.results import MatchResult

_FOLDS = ("Fold before the flop", "Fold on the flop", "Fold on the turn", "Fold on the river")
_ALL_IN, _SHOWDOWN = "All-in before the river", "Showdown after the river"
_POSITIONS = {"sb": "Small blind", "bb": "Big blind", "lj": "Lojack", "hj": "Hijack", "co": "Cutoff"}


class Part(NamedTuple):
    name: str
    hands: int
    chips: float
    rate: WinRate


def by_seat(result: MatchResult) -> list[Part]:
    """A's win rate in each seat."""
    hands = [hand for deal in _deals(result) for hand in deal]
    parts = []
    for seat, name in _positions(result.game):
        won = [result.chips_in(hand) for hand in hands if hand.names[seat] == result.names[0]]
        parts.append(Part(name, len(won), sum(won), win_rate(won, result.game.big_blind)))
    return parts


def by_ending(result: MatchResult) -> list[Part]:
    """What each kind of ending adds to A's win rate, so the parts sum to the whole."""
    deals = [[(_ending(hand), result.chips_in(hand)) for hand in deal] for deal in _deals(result)]
    parts = []
    for name in (*_FOLDS, _ALL_IN, _SHOWDOWN):
        hands = sum(ending == name for deal in deals for ending, _ in deal)
        won = [sum(chips for ending, chips in deal if ending == name) for deal in deals]
        parts.append(Part(name, hands, sum(won), result.rate_of(won)))
    return parts


def _deals(result: MatchResult) -> list[list[LoggedHand]]:
    return result.whole_deals({hand.number: hand for hand in result.hands})


def _positions(game: Game) -> list[tuple[int, str]]:
    """From the button back."""
    names = [_POSITIONS.get(name, name.upper()) for name in map(game.seat_name, range(game.seats))]
    return list(enumerate([*names[:-1], "Button"]))[::-1]


def _ending(hand: LoggedHand) -> str:
    if hand.betting.folded is not None:
        return _FOLDS[hand.betting.street]
    return _SHOWDOWN if hand.betting.streets[RIVER] else _ALL_IN
