"""Slumbot's notation: `k` checks, `c` calls, `f` folds, and `b` bets or raises to a total for the street."""

import re
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, Field, ValidationError

from bot.errors import InputError, describe_invalid
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import parse_cards, require_distinct
from bot.poker.game import NO_LIMIT, Game
from bot.poker.hand import Deal, require_board

OUR_NAME, THEIR_NAME = "holdem-bot", "Slumbot"

_TOKEN = re.compile(r"b[0-9]{1,12}|.", re.DOTALL)


def action_text(action: Action, betting: Betting) -> str:
    if action.kind == "raise":
        return f"b{betting.street_total(action)}"
    return {"fold": "f", "check": "k", "call": "c"}[betting.verb(action)]


def betting_text(betting: Betting) -> str:
    streets = [""] * len(betting.streets)
    for before, action in betting.replay():
        streets[before.street] += action_text(action, before)
    return "/".join(streets)


def parse_betting(text: str, game: Game = NO_LIMIT) -> Betting:
    """Replay a hand so far. Slashes at the very end may be left out.

    >>> parse_betting("b300c/b400c").spent
    (700, 700)
    """
    betting = Betting.start(game)
    try:
        for token in _TOKEN.findall(text.replace("/", "")):
            size = token[1:]
            action = raise_to(betting.street_start + int(size)) if size else FOLD if token == "f" else CALL
            betting = betting.after(action)
    except InputError as error:
        raise InputError(f"betting {text[-60:]!r}: {error}") from None
    # Writing it out again finds every stray letter and slash, and a check that should be a call.
    written = betting_text(betting)
    if not written.startswith(text) or written[len(text) :].strip("/"):
        raise InputError(f"betting {text[-60:]!r} is not well formed: that hand is written {written[-60:]!r}")
    return betting


class _Fields(BaseModel):
    action: str
    client_pos: Literal[0, 1]
    hole_cards: list[str] | str
    board: list[str] | str = []
    bot_hole_cards: list[str] | str | None = None
    winnings: int | None = Field(None, ge=-NO_LIMIT.effective_stack, le=NO_LIMIT.effective_stack)


class Table(NamedTuple):
    """One answer from Slumbot. `seat` and `winnings` are the client's."""

    seat: int
    betting: Betting
    deal: Deal
    winnings: int | None

    @classmethod
    def read(cls, answer: dict[str, Any], game: Game = NO_LIMIT) -> Self:
        try:
            fields = _Fields.model_validate(answer)
        except ValidationError as error:
            raise InputError(describe_invalid(error)) from None
        seat, betting = fields.client_pos, parse_betting(fields.action, game)
        ours, theirs, board = map(parse_cards, (fields.hole_cards, fields.bot_hole_cards or "", fields.board))
        require_distinct(ours + theirs + board)
        deal = Deal((theirs, ours) if seat else (ours, theirs), board)
        require_board(betting, deal.board_at(betting))
        if len(ours) != 2 or len(theirs) not in (0, 2) or len(board) > 5:
            raise InputError("it shows the wrong number of cards")
        return cls(seat, betting, deal, fields.winnings)
