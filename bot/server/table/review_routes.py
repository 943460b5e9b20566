"""The routes that review a hand."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, ConfigDict, Field

from bot.poker.game import SEAT_NAMES
from bot.server.fields import Seat
from bot.server.openapi import REFUSALS, Refusal
from bot.server.schema import Rules
from bot.server.settings import MAX_BODY_BYTES
from bot.server.table.lobby import Lobby
from bot.server.table.review import HandReview, review_hand
from bot.server.table.subject import Subject, pasted_subject, played_subject

if TYPE_CHECKING:
    from bot.agent.bot import Bot

MAX_REVIEWS_AT_ONCE = 2

_EXAMPLE = "MATCHSTATE:1:30:r300c/c:|AsKd/Qh7c2d"
_REFUSALS = REFUSALS | {
    400: {"model": Refusal, "description": "The body is not text."},
    422: {"model": Refusal, "description": "The request is malformed, or the hand is impossible."},
    429: {"model": Refusal, "description": "Too many other reviews are being worked out."},
}


class ReviewRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"text": _EXAMPLE}]})

    text: str = Field(
        max_length=MAX_BODY_BYTES,
        description="An ACPC matchstate or STATE line, PHH, a PokerStars history, or Slumbot's answer.",
    )
    seat: Seat | None = Field(
        None,
        description="The bot's seat, whose cards the text must show. Default: the side that tells the hand, "
        "or else a name that starts with the word bot, holdem-bot or blueprint, or else the big blind.",
    )
    game: Rules | None = Field(
        None,
        description="Default: as the text says, or else the ACPC's no-limit. "
        "PHH and PokerStars hands always keep their own.",
    )
    hand: int | None = Field(
        None, ge=0, description="The number of one of several hands. Default: the first, except in ACPC text."
    )


def review_routes(lobby: Lobby, get_bot: Callable[[], "Bot"]) -> APIRouter:
    router = APIRouter(prefix="/v1")
    places = threading.Semaphore(MAX_REVIEWS_AT_ONCE)

    def review_if_free(subject: Subject, bot: "Bot") -> HandReview:
        if not places.acquire(blocking=False):
            cause = f"{MAX_REVIEWS_AT_ONCE} other reviews are being worked out: try again in a moment"
            raise HTTPException(429, cause, {"Retry-After": "1"})
        try:
            return review_hand(bot, subject)
        finally:
            places.release()

    @router.post("/review", responses=_REFUSALS)
    def review(request: ReviewRequest) -> HandReview:
        """A hand step by step, with both ranges and the bot's whole policy at each of its decisions."""
        seat = SEAT_NAMES.index(request.seat) if request.seat else None
        game = request.game.game() if request.game else None
        return review_if_free(pasted_subject(request.text, game, seat, request.hand), get_bot())

    @router.get("/tables/{table_id}/hands/{number}/review", include_in_schema=False)
    def review_played(table_id: str, number: int) -> HandReview:
        table = lobby.find(table_id)
        subject = played_subject(table.finished_hand(number))
        return review_if_free(subject, table.student.bot if table.student else get_bot())

    return router
