"""The routes of the service."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING, Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse
from fastapi.routing import APIRoute
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from bot.agent.learning.observer import Observer
from bot.agent.learning.profile_file import ProfileFile
from bot.agent.settings import BotSettings
from bot.errors import InputError, describe_invalid
from bot.formats.acpc import betting_text
from bot.server.aliases import Aliases
from bot.server.body import parse_request
from bot.server.clock import Clock
from bot.server.decider import Decider
from bot.server.docs_page import docs_page
from bot.server.guard import Guard
from bot.server.loader import Loader, warm_bot
from bot.server.metrics import Metrics
from bot.server.openapi import ACT_BODY, REFUSALS, complete_openapi
from bot.server.opponent_routes import opponent_routes
from bot.server.schema import ActAnswer
from bot.server.settings import ServerSettings
from bot.server.table import add_table

if TYPE_CHECKING:
    from bot.agent.bot import Bot

logger = logging.getLogger("bot.server")

_MAX_DETAIL = 1000
_PROBE: dict[str, list[str]] = {"security": []}


class _PlainRoute(APIRoute):
    """For a function from a request to a response. It has no parameters for FastAPI to spend time on."""

    def get_route_handler(self) -> Callable[..., Any]:
        return self.endpoint


def create_app(
    settings: BotSettings | None = None,
    server: ServerSettings | None = None,
    load: Callable[[BotSettings], "Bot"] = warm_bot,
    clock: Clock | None = None,
) -> FastAPI:
    """The service. At its start, `load` runs in the background and gives a bot that is ready to play."""
    settings, server, clock = settings or BotSettings(), server or ServerSettings(), clock or Clock()
    file = ProfileFile(server.profiles, logger) if server.profiles else None
    # Hands that wait to be studied must leave most of the room to decisions.
    observer = Observer(file, max(1, server.max_waiting // 4))

    def load_with_profiles() -> "Bot":
        bot = load(settings)
        if file:
            file.attach(bot.profiles)
        return bot

    loader = Loader(load_with_profiles)
    metrics = Metrics()
    metrics.ready.set_function(lambda: loader.bot is not None)
    is_timed = settings.iterations is None
    decider = Decider(metrics, clock)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        loader.start()
        yield
        if loader.bot is not None:
            loader.bot.close()
        await asyncio.to_thread(observer.finish)

    app = FastAPI(
        title="holdem-bot",
        summary="Texas Hold'em decisions, at two to nine seats.",
        version="1",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        exception_handlers={InputError: _refuse, RequestValidationError: _refuse},
    )
    app.state.loader = loader
    app.add_middleware(Guard, settings=server, metrics=metrics, now=clock.now)
    app.add_middleware(Aliases)
    app.get("/docs", include_in_schema=False)(docs_page)

    async def act(request: Request) -> Response:
        """One decision. The request holds the whole hand so far, so any replica can answer it."""
        asked = parse_request(await request.body())
        hand, bank, arrival = asked.hand(), asked.bank(), request.state.arrival
        time_ms = asked.time_ms or settings.most_time_ms(asked.bank_ms)
        with observer.deciding():
            bot = await loader.wait(decider.left_ms(arrival, time_ms) / 1000)
            decision = await decider.decide(bot, hand, arrival, time_ms, bank)
        decision = asked.within_bounds(decision, hand.betting)
        elapsed_ms = 1000 * (clock.now() - arrival)
        answer = ActAnswer.from_decision(decision, hand.betting, elapsed_ms)
        metrics.record(decision, elapsed_ms, is_late=is_timed and elapsed_ms > time_ms)
        # The policy stays out of the log, since it would give the cards away.
        outcome = answer.model_dump(exclude={"policy", "action", "to"})
        fields = {"hand_id": hand.hand_id, "opponent": hand.opponent, "betting": betting_text(hand.betting)}
        logger.info("answer", extra={"fields": fields | outcome})
        return Response(answer.model_dump_json(exclude_none=True), media_type="application/json")

    app.router.add_api_route(
        "/v1/act",
        act,
        methods=["POST"],
        response_model=ActAnswer,
        responses=REFUSALS,
        openapi_extra=ACT_BODY,
        route_class_override=_PlainRoute,
    )
    app.include_router(opponent_routes(loader, observer, settings.time_ms))

    @app.get("/healthz", openapi_extra=_PROBE)
    async def healthz() -> dict[str, str]:
        """200 while the process lives."""
        return {"status": "alive"}

    @app.get("/readyz", responses={503: REFUSALS[503]}, openapi_extra=_PROBE)
    async def readyz() -> dict[str, str]:
        """200 once the strategies are loaded and the kernels compiled."""
        loader.get()
        return {"status": "ready"}

    @app.get("/metrics", response_class=PlainTextResponse, responses={401: REFUSALS[401]})
    def prometheus_metrics() -> Response:
        """Counters and histograms in Prometheus's text format."""
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    if server.table:
        add_table(app, loader.get, observer)
    complete_openapi(app, has_key=server.api_key is not None)
    return app


async def _refuse(_: Request, error: Exception) -> Response:
    cause = describe_invalid(error) if isinstance(error, RequestValidationError) else str(error)  # type: ignore[arg-type]
    # JSON can spell half of a surrogate pair, which UTF-8 cannot carry back.
    return JSONResponse({"detail": cause[:_MAX_DETAIL].encode(errors="replace").decode()}, 422)
