"""One JSON request to a venue, and whether a failed one can have taken effect."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import httpx

from bot.clients.access import USER_AGENT
from bot.clients.failures import SetbackError
from bot.system.loopback import is_loopback

_TURNED_AWAY = (httpx.codes.TOO_MANY_REQUESTS, httpx.codes.SERVICE_UNAVAILABLE)


class Response(NamedTuple):
    status: int
    body: Any
    """None if it is not JSON."""

    def field(self, name: str) -> Any:
        return self.body.get(name) if isinstance(self.body, dict) else None


class AnswerLostError(SetbackError):
    """The request may or may not have taken effect."""


class NotServedError(SetbackError):
    """The request did not arrive, or was turned away."""

    def __init__(self, cause: str, response: Response | None = None, retry_after: str = "") -> None:
        super().__init__(cause)
        self.response = response
        self.pause_s = int(retry_after) if re.fullmatch(r"[0-9]{1,9}", retry_after) else 0


class Service:
    """It follows no redirect, which could take a secret elsewhere."""

    def __init__(self, address: httpx.URL, headers: Mapping[str, str], timeout_s: float) -> None:
        self.url = str(address).rstrip("/")
        self._http = httpx.Client(
            headers={"User-Agent": USER_AGENT, **headers},
            timeout=httpx.Timeout(timeout_s, connect=10),
            # A connection that the server closes just as we use it would lose the answer.
            limits=httpx.Limits(keepalive_expiry=2),
            trust_env=not is_loopback(address.host),
        )

    def request(self, method: str, path: str, fields: Mapping[str, Any]) -> Response:
        """The fields are the query of a GET, and otherwise the body."""
        query, body = (fields, None) if method == "GET" else (None, fields)
        try:
            answer = self._http.request(method, self.url + path, params=query, json=body)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise NotServedError(f"{path}: cannot connect to {self.url} ({error})") from None
        except httpx.RequestError as error:
            raise AnswerLostError(f"{path}: no answer ({type(error).__name__})") from None
        try:
            response = Response(answer.status_code, answer.json())
        except (ValueError, RecursionError):
            response = Response(answer.status_code, None)
        cause = f"{path}: HTTP {response.status}"
        if response.status in _TURNED_AWAY:
            raise NotServedError(cause, response, answer.headers.get("retry-after", ""))
        if answer.is_server_error or response.status == httpx.codes.REQUEST_TIMEOUT:
            raise AnswerLostError(cause)
        if answer.is_success and response.body is None:
            raise AnswerLostError(f"{path}: the answer is not JSON")
        return response

    def close(self) -> None:
        self._http.close()
