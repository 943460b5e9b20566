"""The routes that show the bot finished hands, and tell or drop what it has learned."""

import asyncio
import json
import logging
from collections.abc import Callable
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response

from bot.agent.learning.observer import BacklogError, Observer
from bot.errors import InputError
from bot.poker.hand import LONGEST_NAME
from bot.server.body import parse_body
from bot.server.loader import Loader
from bot.server.openapi import OBSERVE_BODY, REFUSALS, Refusal
from bot.server.opponent_schema import Forgotten, Observed, ObserveRequest, Opponent, Opponents

logger = logging.getLogger("bot.server")

_REFUSALS = REFUSALS | {422: {"model": Refusal, "description": "The request is malformed."}}
_BAD_HAND = {
    "model": Refusal,
    "description": "The request is malformed, or the hand is impossible or not over.",
}
_UNKNOWN = {"model": Refusal, "description": "Nothing is known of that opponent."}


async def _name(
    request: Request,
    name: Annotated[
        str | None, Query(min_length=1, max_length=LONGEST_NAME, description="Default: the unnamed opponent.")
    ] = None,
) -> str | None:
    """In the query, because clients and proxies rewrite a path that has dots or slashes."""
    # A slip must not forget the unnamed opponent.
    if [key for key, _ in request.query_params.multi_items()] not in ([], ["name"]):
        raise InputError("the query takes only one key, 'name', and only once")
    return name


_Name = Annotated[str | None, Depends(_name)]


def opponent_routes(loader: Loader, observer: Observer, time_ms: float) -> APIRouter:
    router = APIRouter(prefix="/v1", responses=_REFUSALS)

    async def in_turn(job: Callable[[], bool]) -> bool:
        try:
            return await asyncio.wrap_future(observer.submit(job))
        except BacklogError as error:
            raise HTTPException(503, f"too busy: {error}", {"Retry-After": "1"}) from None

    @router.post("/observe", responses={422: _BAD_HAND}, openapi_extra=OBSERVE_BODY)
    async def observe(request: Request) -> Observed:
        """Learn from a finished hand. The answer comes once the hand has been studied."""
        told = parse_body(await request.body(), ObserveRequest)
        hand = told.hand()
        bot = await loader.wait((told.time_ms or time_ms) / 1000)
        counted = await in_turn(lambda: bot.observe(hand))
        fields = {"hand_id": hand.hand_id, "opponent": hand.opponent, "counted": counted}
        logger.info("observed", extra={"fields": fields})
        return Observed(counted=counted)

    @router.get("/opponents", response_model=Opponents)
    def opponents() -> Response:
        """Whether the server learns, and whom it knows."""
        bot = loader.get()
        return _in_ascii({"learns": bot.learns, "opponents": bot.profiles.names()})

    @router.get("/opponent", response_model=Opponent, responses={404: _UNKNOWN})
    def opponent(name: _Name) -> Response:
        """What has been learned of one opponent."""
        if learned := loader.get().profiles.learned(name):
            return _in_ascii(asdict(learned))
        who = "the unnamed opponent" if name is None else repr(name)
        raise HTTPException(404, f"nothing is known of {who}: GET /v1/opponents lists the names")

    @router.delete("/opponent")
    async def forget(name: _Name) -> Forgotten:
        """Forget an opponent, with any hands of theirs that are still waiting to be studied."""
        bot = loader.get()
        return Forgotten(forgotten=await in_turn(lambda: bot.profiles.forget(name)))

    return router


def _in_ascii(answer: dict[str, Any]) -> Response:
    """A name from a file may hold half of a surrogate pair, which UTF-8 cannot carry."""
    return Response(json.dumps(answer), media_type="application/json")
