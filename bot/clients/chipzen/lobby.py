"""The lobby: being online, asking for matches, and opening a table for each."""

import re
from contextlib import suppress
from time import monotonic
from typing import Any

import httpx
from pydantic import ValidationError

from bot.clients.access import parse_address, quote
from bot.clients.chipzen.ending import Ending
from bot.clients.chipzen.hands import Bookmark
from bot.clients.chipzen.match import Match
from bot.clients.chipzen.sockets import ClosedError, open_socket
from bot.clients.events import Events, Notice, Result, Table
from bot.clients.failures import RETRIES, QuotaError, SetbackError, VenueError, pause_after
from bot.clients.handlog import HandLog
from bot.clients.seat import logger
from bot.clients.service import NotServedError, Response, Service
from bot.errors import InputError

_LOBBY_PATH = "/ws/external/bot/"
_SEEK_PATHS = {"house": "/challenges/house-bot", "rated": "/matchmaking/join"}
_PATIENCE_S = 180
"""A match that Chipzen cannot start fails in silence, and a start can take over a minute."""


def lobby_address(url: str, bot_id: str | None) -> httpx.URL:
    """As an HTTP address. `url` is the lobby's own, or the site's if there is a `bot_id`."""
    if not re.match(r"\s*(ws|http)s?://", url, re.IGNORECASE):
        raise InputError("--url must start with wss:// or ws://, and a host")
    address = parse_address(re.sub(r"^\s*ws", "http", url, flags=re.IGNORECASE), "the token")
    if bot_id and not re.fullmatch(r"[\w-]+", bot_id, re.ASCII):
        raise InputError("--bot-id has only letters, digits, '-' and '_'")
    prefix, _, named = address.path.partition(_LOBBY_PATH)
    if not (bot_id := bot_id or named.strip("/")):
        raise InputError(f"give --bot-id, or a --url that ends in {_LOBBY_PATH} and the bot's id")
    return address.copy_with(path=prefix.rstrip("/") + _LOBBY_PATH + bot_id)


class Lobby(Table):
    def __init__(
        self,
        address: httpx.URL,
        token: str,
        max_decision_ms: float,
        matches: int | None = None,
        seek: str | None = None,
        retries: int = RETRIES,
    ) -> None:
        if not re.fullmatch(r"[\w.~+-]+", token, re.ASCII):
            raise InputError("the token has a character that Chipzen's tokens do not have")
        if seek is not None and seek not in _SEEK_PATHS:
            raise InputError(f"--seek takes {' or '.join(_SEEK_PATHS)}")
        self._address, self._token, self._max_decision_ms = address, token, max_decision_ms
        self._wanted, self._seek, self._retries = matches, seek, retries
        self._matches: dict[str, Match] = {}
        self._seek_at, self._seek_failures, self._is_queued = 0.0, 0, False
        api = address.copy_with(path="/api/external-api")
        self._service = Service(api, {"Authorization": f"Bearer {token}"}, timeout_s=15)
        self.logged: set[str | None] = set()
        """The ids of hands that an earlier run finished, which a resumed match may tell again."""
        self._bookmarks: dict[str, Bookmark] = {}

    def take_up(self, log: HandLog) -> None:
        """Chipzen offers a match again to a bot that comes back in time."""
        self.logged = {outcome.hand_id for outcome in log.earlier if isinstance(outcome, Result)}
        for hand in log.unfinished.values():
            match_id, _, number = str(hand.hand_id).rpartition(":")
            with suppress(ValidationError):
                self._bookmarks[match_id] = Bookmark.model_validate({**hand.bookmark, "hand": number})

    def endings(self) -> list[Ending]:
        return [match.ending for match in list(self._matches.values())]

    def events(self) -> Events:
        if self._is_done():
            return
        try:
            with open_socket(self._address, self._token) as socket:
                yield Notice("in the lobby, waiting for a match")
                while not self._is_done():
                    message = socket.receive()
                    if message is None:
                        yield self._seek_if_idle()
                    elif message.kind == "matched":
                        yield self._open(message.fields)
                    elif message.kind == "evict":
                        raise ClosedError("the lobby evicted us", 4000)
        except ClosedError as error:
            if error.code in (401, 403, 4001, 4002):
                raise _refusal(self._matches, f"{error}: check the token and the bot's id") from None
            if error.code and (error.code == httpx.codes.NOT_FOUND or httpx.codes.is_redirect(error.code)):
                raise _refusal(self._matches, f"{error}: check --url") from None
            # Coming back would only evict the other in turn.
            if error.code == 4000 and re.search("evict|replac", str(error), re.IGNORECASE):
                raise VenueError(f"{error}: this bot has connected from elsewhere") from None
            raise

    def close(self) -> None:
        """A bot that stays in the queue would be paired, and forfeit."""
        if self._is_queued:
            with suppress(SetbackError):
                self._service.request("POST", "/matchmaking/leave", {})
        self._service.close()

    def _is_done(self) -> bool:
        over = sum(match.has_ended or match.has_failed for match in self._matches.values())
        return self._wanted is not None and over >= self._wanted

    def _open(self, matched: dict[str, Any]) -> Match | None:
        match_id, path = matched.get("match_id"), matched.get("gateway_ws_url")
        address = self._gateway(path) if isinstance(path, str) else None
        if not (address and isinstance(match_id, str) and re.fullmatch(r"[!-~]{1,200}", match_id)):
            logger.warning("ignored a match without an id, or at another address than the lobby's")
            return None
        if (known := self._matches.get(match_id)) and not known.has_failed:
            known.address = address
            return None
        self._seek_at, self._seek_failures, self._is_queued = 0, 0, False
        bookmark = known.bookmark if known else self._bookmarks.get(match_id)
        earlier = (self.logged, bookmark) if matched.get("resume") or known else (None, None)
        self._matches[match_id] = Match(address, self._token, match_id, self._max_decision_ms, *earlier)
        return self._matches[match_id]

    def _gateway(self, path: str) -> httpx.URL | None:
        """The token goes only where the user sent it."""
        with suppress(httpx.InvalidURL, ValueError):
            address = self._address.join(re.sub(r"^ws(s?:)", r"http\1", path))
            is_same = (address.scheme, address.netloc) == (self._address.scheme, self._address.netloc)
            return address if is_same and not (address.userinfo or address.fragment) else None
        return None

    def _seek_if_idle(self) -> Notice | None:
        is_playing = not all(match.has_ended or match.has_failed for match in self._matches.values())
        if self._seek is None or is_playing or self._is_done() or monotonic() < self._seek_at:
            return None
        try:
            self._is_queued = self._seek == "rated"
            response = self._ask(_SEEK_PATHS[self._seek])
        except SetbackError as setback:
            # Paused here, because the loop's own retry would leave the lobby.
            self._seek_failures += 1
            pause_s = pause_after(setback, self._seek_failures, self._retries)
            logger.warning("%s; trying again in %g s", setback, pause_s)
            self._seek_at = monotonic() + pause_s
            return None
        lifetime_s = response.field("queue_ttl_seconds")
        self._seek_failures = 0
        self._seek_at = monotonic() + (
            max(lifetime_s, 1) if isinstance(lifetime_s, int | float) else _PATIENCE_S
        )
        return Notice("joined the rated queue" if self._is_queued else "challenged a house bot")

    def _ask(self, path: str) -> Response:
        try:
            response = self._service.request("POST", path, {})
        except NotServedError as error:
            if error.response and error.response.status == httpx.codes.TOO_MANY_REQUESTS:
                error.if_it_lasts = QuotaError
            raise
        if httpx.codes.is_success(response.status):
            return response
        words = quote(response.field("message") or response.field("error_code") or "", [self._token])
        cause = f"Chipzen refused {path} (HTTP {response.status}, '{words}')"
        # A conflict means that the lobby has not yet listed us.
        raise (SetbackError if response.status == httpx.codes.CONFLICT else VenueError)(cause)


def _refusal(matches: dict[str, Match], cause: str) -> Exception:
    """Bad input stops everything at once. But once a match has begun, the input was good."""
    return VenueError(cause) if matches else InputError(cause)
