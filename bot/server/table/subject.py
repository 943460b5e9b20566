"""The hand that a review is about: one from a table, or one that was pasted."""

import re
import secrets
from typing import NamedTuple

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.poker.acpc import MatchState
from bot.poker.betting import Betting
from bot.poker.game import BIG_BLIND, SEAT_NAMES, STREET_NAMES, Game
from bot.poker.hand import Deal
from bot.poker.matchlog import LoggedHand
from bot.server.table.table import TableHand


class Subject(NamedTuple):
    number: int
    betting: Betting
    deal: Deal
    names: tuple[str, str]
    seat: int
    """Where the bot sits."""
    hand_id: str
    decisions: tuple[Decision, ...] = ()
    """What the bot decided at the time, if that is known."""


def played_subject(hand: TableHand) -> Subject:
    names = hand.names("You", "Bot")
    return Subject(hand.number, hand.betting, hand.deal, names, hand.bot_seat, hand.hand_id, hand.decisions)


def pasted_subject(text: str, game: Game, seat: int | None) -> Subject:
    """Read a matchstate or a line of a log. Without `seat`, the bot sits where the line suggests."""
    if game.streets != len(STREET_NAMES):
        raise InputError(f"a review needs a game of four streets, not {game.streets}")
    line = _only_line(text)
    if line.upper().startswith("MATCHSTATE"):
        # A client's reply is the state with its action at the end.
        state = MatchState.parse(re.sub(r"(\|[^:]*):([fc]|r[0-9]*)$", r"\1", line, flags=re.IGNORECASE), game)
        number, betting, deal = state.hand_number, state.betting, Deal(state.holes, state.board)
        seat = state.seat if seat is None else seat
        names = ("Bot", "Opponent") if seat == 0 else ("Opponent", "Bot")
    elif line.upper().startswith("STATE"):
        number, betting, deal, _, names = LoggedHand.parse(line, game)
        seat = _likely_seat(names, deal) if seat is None else seat
    else:
        raise InputError(f"{line[:30]!r} is not a hand, which starts with MATCHSTATE: or STATE:")
    if not deal.holes[seat]:
        raise InputError(
            f"the line does not show the cards of seat {SEAT_NAMES[seat]}: choose the other seat"
        )
    # Never the line's own number, which keys the draws of a hand that may still be going on elsewhere.
    return Subject(number, betting, deal, names, seat, secrets.token_hex(16))


def _only_line(text: str) -> str:
    lines = [re.split(r"\s#", line.replace("\ufeff", ""))[0].strip() for line in text.splitlines()]
    hands = [line for line in lines if line and not line.upper().startswith(("#", ";", "SCORE:"))]
    if len(hands) != 1:
        raise InputError(f"paste one matchstate or one line of a log, not {len(hands)} lines")
    return hands[0].strip("\"'`“”")


def _likely_seat(names: tuple[str, str], deal: Deal) -> int:
    shown = [seat for seat, hole in enumerate(deal.holes) if hole]
    ours = [seat for seat in shown if re.match(r"(bot|blueprint)\b", names[seat], re.IGNORECASE)]
    return (ours or shown or [BIG_BLIND])[0]
