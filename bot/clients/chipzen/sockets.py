"""A WebSocket to Chipzen, whose own thread answers pings while the bot thinks."""

import json
import logging
import re
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any, NamedTuple

import httpx
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException
from websockets.sync.client import ClientConnection, reconnect
from websockets.typing import Subprotocol

from bot.clients.access import USER_AGENT, quote
from bot.clients.failures import SetbackError
from bot.system.loopback import is_loopback

FRAME_GAP_S = 0.112
"""Chipzen plays for a bot that sends more than ten frames in a second. This leaves room for a pong."""
_HELLO_S = 15
_POLL_S = 0.1

# The library's debug output holds the token.
_SILENT = logging.Logger("bot.clients.chipzen", logging.CRITICAL + 1)


class Message(NamedTuple):
    kind: str
    fields: dict[str, Any]
    arrived_at: float


class ClosedError(SetbackError):
    def __init__(self, cause: str, code: int | None = None) -> None:
        super().__init__(cause)
        self.code = code
        """The close code, or the HTTP status of a refused connection."""


class _Dialler(reconnect):
    def process_redirect(self, exc: Exception) -> Exception:
        """The token must go to no other address."""
        return exc


class Socket:
    def __init__(self, connection: ClientConnection, name: str, token: str, envelope: dict[str, str]) -> None:
        self._connection, self._name, self._token, self._envelope = connection, name, token, envelope
        self._inbox: SimpleQueue[Message | ClosedError] = SimpleQueue()
        self._sent_at = -FRAME_GAP_S
        self._complaint: object = None
        """The code of an `error` that was the latest frame. It tells why the socket then closes."""
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def latency_s(self) -> float:
        return self._connection.latency

    @property
    def has_news(self) -> bool:
        return not self._inbox.empty()

    def receive(self, timeout_s: float = _POLL_S) -> Message | None:
        try:
            message = self._inbox.get(timeout=timeout_s)
        except Empty:
            return None
        if isinstance(message, ClosedError):
            raise message
        return message

    def send(self, kind: str, **fields: Any) -> None:
        """If the socket has closed, `receive` says so, after the messages that came first."""
        if kind != "pong":
            time.sleep(max(0, self._sent_at + FRAME_GAP_S - monotonic()))
        self._sent_at = monotonic()
        with suppress(ConnectionClosed):
            self._connection.send(json.dumps({"type": kind, **self._envelope, **fields}))

    def quote(self, *words: object) -> str:
        return quote(": ".join(str(each) for each in words if each), [self._token])

    def _listen(self) -> None:
        try:
            while True:
                with suppress(ValueError, RecursionError):
                    self._take(json.loads(self._connection.recv()))
        except ConnectionClosed as closed:
            code, reason = (closed.rcvd.code, closed.rcvd.reason) if closed.rcvd else (None, "")
            how = f"closed ({self.quote(code, reason, self._complaint)})" if code else "dropped"
            self._inbox.put(ClosedError(f"the connection to {self._name} {how}", code))

    def _take(self, fields: object) -> None:
        if isinstance(fields, dict) and fields.get("type") == "ping":
            self.send("pong")
        elif isinstance(fields, dict):
            self._complaint = fields.get("code") if fields.get("type") == "error" else None
            self._inbox.put(Message(str(fields.get("type")), fields, monotonic()))


@contextmanager
def open_socket(address: httpx.URL, token: str, match_id: str | None = None) -> Iterator[Socket]:
    """The lobby's socket or a match's, once the server has said hello."""
    name = f"match {quote(match_id, [token])}" if match_id else "the lobby"
    dialler = _Dialler(
        re.sub("^http", "ws", str(address)),
        subprotocols=[Subprotocol("chipzen-bot-token"), Subprotocol(token)] if match_id else None,
        user_agent_header=USER_AGENT,
        proxy=None if is_loopback(address.host) else True,
        # A dead connection must be noticed, and replaced, within the 30 s that a seat is kept.
        ping_interval=5,
        ping_timeout=10,
        close_timeout=1,
        max_size=2**24,
        logger=_SILENT,
    )
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(dialler)
        except InvalidStatus as error:
            status = error.response.status_code
            raise ClosedError(f"{name} refused the connection (HTTP {status})", status) from None
        except (OSError, EOFError, ImportError, WebSocketException) as error:
            raise ClosedError(f"cannot connect to {name} ({quote(error, [token])})") from None
        socket = Socket(connection, name, token, {"match_id": match_id} if match_id else {})
        socket.send("authenticate", token=token)
        deadline = monotonic() + _HELLO_S
        while not ((message := socket.receive()) and message.kind == "hello"):
            if monotonic() > deadline:
                raise ClosedError(f"{name} did not say hello")
        yield socket
