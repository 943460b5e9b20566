"""What every request passes first: the arrival stamp, the origin, the API key and the limits."""

import asyncio
import hashlib
import hmac
import logging
import time
from collections.abc import Callable

from fastapi import HTTPException, Request
from fastapi.responses import JSONResponse
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bot.server.metrics import Metrics
from bot.server.origins import OriginRule
from bot.server.settings import MAX_BODY_BYTES, MAX_BODY_SECONDS, ServerSettings

logger = logging.getLogger("bot.server")

# All else needs the key, so that a new route is closed unless it is named here.
_PUBLIC = ("/", "/healthz", "/readyz", "/docs", "/openapi.json")
_PUBLIC_FOLDER = "/static/"


class Guard:
    """Plain ASGI middleware: Starlette's convenience class would add a task and a queue to each request."""

    def __init__(
        self,
        app: ASGIApp,
        settings: ServerSettings,
        metrics: Metrics,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        self._app, self._now = app, now
        self._key = _digest(settings.api_key.get_secret_value().encode()) if settings.api_key else None
        self._origins = OriginRule(settings.host, settings.port, settings.allowed_origins)
        self._max_waiting = settings.max_waiting
        self._metrics = metrics
        self._waiting = 0
        metrics.waiting.set_function(lambda: self._waiting)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request = Request(scope, receive)
        request.state.arrival = self._now()

        async def send_and_count(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._note(scope["path"], message["status"])
            await send(message)

        try:
            await self._admit(request, send_and_count)
        except HTTPException as refusal:
            response = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            await response(scope, receive, send_and_count)
        except ClientDisconnect:
            logger.debug("the client left before its request was whole")
        except Exception:
            self._note(scope["path"], 500)
            raise

    async def _admit(self, request: Request, send: Send) -> None:
        if self._key is None and not self._origins.admits(request):
            cause = "a page of this Origin may not use the server: name it in HOLDEM_ALLOWED_ORIGINS"
            raise HTTPException(403, cause)
        path = request.scope["path"]
        is_public = path in _PUBLIC or path.startswith(_PUBLIC_FOLDER)
        if not is_public:
            self._require_key(request)
        # Probes and metrics matter most when the server is full.
        if is_public or path == "/metrics":
            await self._app(request.scope, request.receive, send)
            return
        if self._waiting >= self._max_waiting:
            cause = f"too busy: the limit of {self._max_waiting} waiting requests is reached"
            raise HTTPException(503, cause, {"Retry-After": "1"})
        self._waiting += 1
        try:
            unread: list[Message] = [{"type": "http.request", "body": await _read_body(request)}]

            async def receive_again() -> Message:
                return unread.pop() if unread else await request.receive()

            await self._app(request.scope, receive_again, send)
        finally:
            self._waiting -= 1

    def _require_key(self, request: Request) -> None:
        if self._key is None:
            return
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        offers = (request.headers.get("x-api-key", ""), token.strip() if scheme.lower() == "bearer" else "")
        # Digests have one length, so the time taken does not even tell how long the key is.
        if not any(hmac.compare_digest(_digest(offer.encode("latin-1")), self._key) for offer in offers):
            cause = "the API key is missing or wrong: send 'X-API-Key: KEY' or 'Authorization: Bearer KEY'"
            raise HTTPException(401, cause, {"WWW-Authenticate": "Bearer"})

    def _note(self, path: str, status: int) -> None:
        if status >= 400 and path != "/readyz":
            self._metrics.errors.labels(status).inc()
            # The cause is left out, because it may quote the client's cards.
            logger.warning("refused", extra={"fields": {"path": path[:100], "status": status}})


async def _read_body(request: Request) -> bytes:
    too_large = HTTPException(413, f"the body is larger than the limit of {MAX_BODY_BYTES:,} bytes")
    if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
        raise too_large
    body = b""
    try:
        async with asyncio.timeout(MAX_BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MAX_BODY_BYTES:
                    raise too_large
    except TimeoutError:
        raise HTTPException(408, f"the body did not arrive within {MAX_BODY_SECONDS} seconds") from None
    return body


def _digest(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()
