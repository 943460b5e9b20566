"""The hand that a review is about: one from a table, or one that was pasted."""

import re
import secrets
from typing import NamedTuple

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.records import acpc
from bot.formats.records.formats import read_records
from bot.formats.records.record import Reading
from bot.poker.betting import Betting
from bot.poker.game import BIG_BLIND, BOARD_SIZES, STREET_NAMES, Game, require_heads_up
from bot.poker.hand import Deal
from bot.server.table.student import PERSON
from bot.server.table.table import TableHand

_SEATS = ("bb, the big blind", "sb, the button")


class Subject(NamedTuple):
    number: int
    betting: Betting
    deal: Deal
    names: tuple[str, ...]
    seat: int
    """Where the bot sits."""
    hand_id: str
    payoffs: tuple[int, ...] | None
    """None if the hand is unfinished, or the text does not say who won."""
    decisions: tuple[Decision, ...] = ()
    """What the bot decided at the time, if that is known."""
    scale: int = 1
    hands_pasted: int = 1
    opponent: str | None = None
    is_game_assumed: bool = False
    left_out: tuple[str, ...] = ()
    """Why other hands of the text cannot be reviewed."""


def played_subject(hand: TableHand) -> Subject:
    names = hand.names("You", "Bot")
    return Subject(
        hand.number,
        hand.betting,
        hand.deal,
        names,
        hand.bot_seat,
        hand.hand_id,
        hand.payoffs,
        hand.decisions,
        opponent=PERSON,
    )


def pasted_subject(text: str, game: Game | None, seat: int | None, number: int | None = None) -> Subject:
    """Hand `number` of the text, or its first. Without `game` or `seat`, they are as the text suggests."""
    if game:
        _require_reviewable(game)
    left_out: list[str] = []
    # Cut only where an editor would, so that an error's line is the one that the user sees.
    lines = [f"{line}\n" for line in re.split(r"\r\n?|\n", text.replace("\ufeff", ""))]
    records = list(read_records(enumerate(lines, start=1), Reading(game, leave_out=left_out.append)))
    if left_out and not records:
        raise InputError(left_out[0])
    if not records or (number is None and len(records) > 1 and any(map(acpc.START.match, lines))):
        choice = ", or give the number of a hand" if records else ""
        raise InputError(f"paste one matchstate or one line of a log, not {len(records)} lines{choice}")
    record = next((each for each in records if number in (None, each.number)), None)
    if record is None:
        span = f"the first is {records[0].number}, the last {records[-1].number}"
        others = f"; it may be one that was left out, as at {left_out[0]}" if left_out else ""
        raise InputError(f"there is no hand {number}: {span}{others}")
    _require_reviewable(record.betting.game)
    _, betting, deal, names, *_ = record
    if seat is None:
        seat = _likely_seat(names, deal) if record.seat is None else record.seat
    if not deal.holes[seat]:
        advice = "choose the other seat" if any(deal.holes) else "a review needs one player's"
        raise InputError(f"the hand does not show the cards of seat {_SEATS[seat]}: {advice}")
    if acpc.VIEWER in names and acpc.OPPONENT in names and record.seat is not None:
        names = (acpc.OPPONENT, acpc.VIEWER) if seat else (acpc.VIEWER, acpc.OPPONENT)
    payoffs = record.payoffs()
    # In the ACPC's notation, a missing card is a mistake.
    if any(betting.streets[_streets_known(deal) :]) and not any(map(acpc.START.match, lines)):
        betting = [state for state, _ in betting.replay() if state.street < _streets_known(deal)][-1]
        payoffs = None
    return Subject(
        record.number,
        betting,
        deal,
        names,
        seat,
        # Never the hand's own number, which keys the draws of a hand that may still be going on elsewhere.
        secrets.token_hex(16),
        None if payoffs is None else tuple(map(round, payoffs)),
        scale=record.scale,
        hands_pasted=len(records),
        is_game_assumed=record.is_game_assumed,
        left_out=tuple(left_out),
    )


def _streets_known(deal: Deal) -> int:
    """A review stops before the first card that the text hides."""
    return sum(size <= len(deal.board) for size in BOARD_SIZES)


def _require_reviewable(game: Game) -> None:
    require_heads_up(game, "a review")
    if game.streets != len(STREET_NAMES):
        raise InputError(f"a review needs a game of four streets, not {game.streets}")


def _likely_seat(names: tuple[str, ...], deal: Deal) -> int:
    shown = [seat for seat, hole in enumerate(deal.holes) if hole]
    ours = [seat for seat in shown if re.match(r"(bot|blueprint|holdem-bot)\b", names[seat], re.IGNORECASE)]
    return (ours or shown or [BIG_BLIND])[0]
