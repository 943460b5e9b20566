"""Slumbot's three requests: the token, the login, and which failures may be tried again."""

import ipaddress
import re
import time
from collections.abc import Callable
from typing import Any

import httpx

from bot.clients.seat import VenueError, logger
from bot.errors import InputError

Answer = dict[str, Any]

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 120.0
_TURNED_AWAY = (httpx.codes.TOO_MANY_REQUESTS, httpx.codes.SERVICE_UNAVAILABLE)


class RefusedError(VenueError):
    """Slumbot understood the request, and said no."""


class AnswerLostError(VenueError):
    """The request may or may not have taken effect."""


class _NotServedError(VenueError):
    """The request had no effect."""

    def __init__(self, cause: str, retry_after: str = "") -> None:
        super().__init__(cause)
        self.pause_s = int(retry_after) if re.fullmatch(r"[0-9]{1,9}", retry_after) else 0


class SlumbotApi:
    def __init__(
        self,
        url: str,
        login: tuple[str, str] | None,
        retries: int,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        """`url` is the part before /api/, and `login` is a username and its password."""
        address = _parse_url(url)
        is_local = _is_loopback(address.host)
        if login and address.scheme == "http" and not is_local:
            raise InputError("a password is sent only over https, or to this machine")
        self.url = str(address).rstrip("/").removesuffix("/api")
        self._login, self._retries, self._sleep = login, retries, sleep
        self._token: str | None = None
        self._http = httpx.Client(
            timeout=httpx.Timeout(120, connect=10),
            # A connection that the server closes just as we use it would lose the hand.
            limits=httpx.Limits(keepalive_expiry=2),
            trust_env=not is_local,
        )

    def new_hand(self) -> Answer:
        if self._token:
            try:
                return self._post("new_hand", {})
            except RefusedError as error:
                logger.warning("%s; starting a new session", error)
                self._token = None
        if self._login:
            self._log_in(*self._login)
        return self._post("new_hand", {})

    def act(self, action: str) -> Answer:
        return self._post("act", {"incr": action})

    def close(self) -> None:
        self._http.close()

    def _log_in(self, username: str, password: str) -> None:
        try:
            self._post("login", {"username": username, "password": password})
        except RefusedError as error:
            raise InputError(f"cannot log in as {username!r}: {error}") from None
        if not self._token:
            raise VenueError("Slumbot's answer to the login held no token")

    def _post(self, endpoint: str, body: dict[str, str]) -> Answer:
        failures = 0
        while True:
            pause_s = _FIRST_PAUSE_S * 2**failures
            try:
                return self._post_once(endpoint, body)
            except AnswerLostError as error:
                # An action does not name the state that it answers. If the first arrived, a second
                # would be played at our next turn, blind. It may even be on its way still, so the next
                # hand starts a new session.
                if endpoint == "act":
                    self._token = None
                    self._sleep(pause_s)
                    raise
                cause = str(error)
            except _NotServedError as error:
                cause, pause_s = str(error), max(pause_s, error.pause_s)
            failures += 1
            if failures > self._retries:
                raise VenueError(f"gave up on {self.url}/api/{endpoint} at try {failures}: {cause}")
            pause_s = min(pause_s, _LONGEST_PAUSE_S)
            logger.warning("%s: %s; trying again in %g s", endpoint, cause, pause_s)
            self._sleep(pause_s)

    def _post_once(self, endpoint: str, body: dict[str, str]) -> Answer:
        url = f"{self.url}/api/{endpoint}"
        try:
            response = self._http.post(url, json={**body, "token": self._token} if self._token else body)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise _NotServedError(f"cannot connect ({error})") from None
        except httpx.RequestError as error:
            raise AnswerLostError(f"no answer ({type(error).__name__})") from None
        status = response.status_code
        if status in _TURNED_AWAY:
            raise _NotServedError(f"HTTP {status}", response.headers.get("retry-after", ""))
        answer = _json_object(response)
        if isinstance(token := answer.get("token"), str) and token:
            self._token = token
        if response.is_server_error or status == httpx.codes.REQUEST_TIMEOUT:
            raise AnswerLostError(f"HTTP {status}")
        if message := answer.get("error_msg"):
            raise RefusedError(f"Slumbot refused {endpoint}: {self._without_secrets(str(message))[:200]!r}")
        if response.is_redirect or status in (httpx.codes.NOT_FOUND, httpx.codes.METHOD_NOT_ALLOWED):
            raise InputError(f"{url} answered HTTP {status}: try --url with or without /slumbot at its end")
        if status != httpx.codes.OK:
            raise RefusedError(f"Slumbot refused {endpoint}: HTTP {status}")
        if not answer:
            raise AnswerLostError("the answer is empty, or not a JSON object")
        return answer

    def _without_secrets(self, message: str) -> str:
        for secret in filter(None, (self._login and self._login[1], self._token)):
            message = message.replace(secret, "***")
        return message


def _json_object(response: httpx.Response) -> Answer:
    try:
        answer = response.json()
    except ValueError:
        return {}
    return answer if isinstance(answer, dict) else {}


def _parse_url(url: str) -> httpx.URL:
    """Errors do not quote the address, in case it holds a password."""
    try:
        address = httpx.URL(url.strip())
        address.host.encode("idna")
    except (httpx.InvalidURL, UnicodeError):
        raise InputError("--url is not a valid address") from None
    if address.scheme not in ("http", "https") or not address.host:
        raise InputError("--url must start with https:// or http://, and a host")
    if address.userinfo or address.query or address.fragment or not 0 <= (address.port or 0) <= 65535:
        raise InputError("--url takes only a host, a valid port and a path; to log in, use --username")
    return address


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
