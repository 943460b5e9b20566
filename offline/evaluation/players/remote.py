"""A server with `POST /v1/act` as a player."""

import hmac
import secrets
import time
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeVar, get_args

import httpx
from pydantic import ValidationError

from bot.agent.decision import Decision, Source
from bot.errors import InputError, describe_invalid
from bot.poker.hand import FinishedHand, Hand
from bot.server.opponent_schema import ObserveRequest
from bot.server.schema import ActAnswer, ActRequest
from offline.evaluation.players.bounded_http import MOST_BYTES, BoundedClient
from offline.failures import AgentError, IllegalAnswerError, Patience

_BUSY = (429, 502, 503, 504)
_RECONNECT_SECONDS = 15
"""Long enough for a server to start or restart, and short enough to tell soon of a wrong address."""
_LONGEST_PAUSE = 0.5
_LEARNING_SECONDS = 10
"""For a request that play can do without."""

_AnyHand = TypeVar("_AnyHand", Hand, FinishedHand)


class ServerPlayer:
    def __init__(self, url: str, api_key: str | None, patience: Patience) -> None:
        address = httpx.URL(url)
        self._url = str(address.copy_with(userinfo=b""))
        self._patience = patience
        # A server remembers its answers by hand_id, so it must never see one again in another run.
        self._salt = secrets.token_bytes(16)
        # A server cannot be restarted, but under a new name it learns afresh.
        self._stranger = f"match-{secrets.token_hex(8)}"
        self._strangers_shown: set[str] = set()
        self._client = BoundedClient(address, {"Authorization": f"Bearer {api_key}"} if api_key else {})

    def wait_until_ready(self) -> None:
        """Any answer but 'busy' will do: another author's server may lack this route."""
        self._send("GET", "readyz", None, self._patience.start)
        _ = self.learns  # Asked now, and not on the first decision's clock.

    @cached_property
    def learns(self) -> bool:
        """Only a server that says so gets names and finished hands: another may refuse them."""
        with suppress(AgentError, ValueError, RecursionError):
            response = self._send_briefly("GET", "v1/opponents")
            answer = response.json()
            return response.is_success and isinstance(answer, dict) and answer.get("learns") is True
        return False

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        body = ActRequest.from_hand(self._as_sent(hand), time_ms).model_dump(mode="json", exclude_none=True)
        response = self._send("POST", "v1/act", body, self._patience.answer)
        if response.is_success:
            return _read_answer(response, hand)
        cause = f"HTTP {response.status_code}, {response.text[:200]!r}"
        if response.is_server_error:
            raise IllegalAnswerError(cause)
        hint = ": give its key with --api-key-file" if response.status_code in (401, 403) else ""
        raise AgentError(f"{self._url} refused POST /v1/act ({cause}){hint}")

    def observe(self, hand: FinishedHand) -> None:
        if not self.learns:
            return
        sent = self._as_sent(hand)
        if hand.opponent is None:
            self._strangers_shown.update(filter(None, (sent.opponent, *sent.players)))
        body = ObserveRequest.from_hand(sent).model_dump(mode="json", exclude_none=True)
        response = self._send_briefly("POST", "v1/observe", body)
        if not response.is_success:
            cause = f"HTTP {response.status_code}, {response.text[:200]!r}"
            raise AgentError(f"{self._url} refused POST /v1/observe ({cause})")

    def close(self) -> None:
        """The server forgets the names that were made up here, and keeps a heads-up opponent's own."""
        with suppress(httpx.RequestError):
            while self._strangers_shown:
                # One quick try, since an interrupted match is waiting to stop.
                self._client.request(
                    "DELETE", "v1/opponent", 3, 3, params={"name": self._strangers_shown.pop()}
                )
        self._client.close()

    def _as_sent(self, hand: _AnyHand) -> _AnyHand:
        if hand.hand_id is not None:
            hand = replace(hand, hand_id=hmac.digest(self._salt, hand.hand_id.encode(), "sha256")[:16].hex())
        if not self.learns:
            return replace(hand, opponent=None, players=())
        if hand.betting.game.seats == 2:
            return replace(hand, opponent=hand.opponent or self._stranger, players=())
        return replace(hand, players=tuple(name and f"{self._stranger}-{name}" for name in hand.players))

    def _send_briefly(self, method: str, path: str, body: object = None) -> httpx.Response:
        return self._send(method, path, body, min(self._patience.answer, _LEARNING_SECONDS))

    def _send(self, method: str, path: str, body: object, seconds: float) -> httpx.Response:
        """A request may be repeated, because it holds the whole hand."""
        last_heard = time.monotonic()
        deadline, pause = last_heard + seconds, 0.01
        while True:
            left = max(deadline - time.monotonic(), min(seconds, _LONGEST_PAUSE))
            try:
                response = self._client.request(method, path, left, _RECONNECT_SECONDS, json=body)
            except (httpx.ReadTimeout, httpx.WriteTimeout):
                raise AgentError(f"{self._url} did not answer /{path} within {seconds:g} s") from None
            except httpx.RequestError as error:
                if time.monotonic() > min(deadline, last_heard + _RECONNECT_SECONDS):
                    raise AgentError(f"cannot reach {self._url} ({error}): is the server running?") from None
            else:
                if response.status_code not in _BUSY:
                    return response
                last_heard = time.monotonic()
                if last_heard > deadline:
                    status = response.status_code
                    raise AgentError(f"{self._url} still answers /{path} with {status} after {seconds:g} s")
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)


def _read_answer(response: httpx.Response, hand: Hand) -> Decision:
    if len(response.content) > MOST_BYTES:
        raise IllegalAnswerError(f"the answer is longer than {MOST_BYTES:,} bytes")
    try:
        fields = response.json()
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise IllegalAnswerError(f"{response.text[:80]!r} is not a JSON object")
    # Only the action can make an answer illegal, and not what a server says about it.
    source = fields.get("source")
    kept = {
        "action": fields.get("action"),
        "to": fields.get("to"),
        "source": source if source in get_args(Source) else None,
        "degraded": fields.get("degraded") is True,
    }
    try:
        return ActAnswer.model_validate(kept).decision(hand.betting)
    except ValidationError as error:
        raise IllegalAnswerError(f"{response.text[:80]!r}: {describe_invalid(error)}") from None
    except InputError as error:
        raise IllegalAnswerError(str(error)) from None
