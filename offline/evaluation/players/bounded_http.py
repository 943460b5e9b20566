"""HTTP requests whose answers are bounded in size, and in the time that the whole of one takes."""

import socket
import threading
import zlib
from contextlib import suppress
from typing import Any

import httpx

from bot.system.loopback import is_loopback

MOST_BYTES = 4_000_000


class BoundedClient:
    """httpx's timeouts start again with every byte, so a timer cuts the connection. One request at a time."""

    def __init__(self, address: httpx.URL, headers: dict[str, str]) -> None:
        self._client = httpx.Client(
            base_url=address,
            headers=headers | {"Accept-Encoding": "identity"},
            # With a transport of its own, httpx ignores the proxy variables.
            transport=httpx.HTTPTransport() if is_loopback(address.host) else None,
        )
        self._socket: socket.socket | None = None
        self._is_late = False

    def request(
        self, method: str, path: str, seconds: float, connect_seconds: float, **content: Any
    ) -> httpx.Response:
        """A body is cut off just beyond `MOST_BYTES`. httpx.ReadTimeout if it is not there in `seconds`."""
        timeout = httpx.Timeout(seconds, connect=min(seconds, connect_seconds))
        timer, self._is_late = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._hang_up), False
        timer.daemon = True
        timer.start()
        try:
            with self._client.stream(
                method, path, timeout=timeout, extensions={"trace": self._note_socket}, **content
            ) as response:
                body = _read_body(response)
        except httpx.RequestError as error:
            if not self._is_late or isinstance(error, httpx.ConnectTimeout):
                raise
        finally:
            timer.cancel()
            timer.join()
        if self._is_late:
            raise httpx.ReadTimeout("the answer took too long")
        return httpx.Response(response.status_code, content=body)

    def close(self) -> None:
        self._client.close()

    def _note_socket(self, event: str, details: dict[str, Any]) -> None:
        if event.endswith(("connect_tcp.complete", "start_tls.complete")):
            self._socket = details["return_value"].get_extra_info("socket")
            if self._is_late:
                self._hang_up()

    def _hang_up(self) -> None:
        self._is_late = True
        if self._socket:
            with suppress(OSError):
                # A TLS socket's own method would pull its state from under the thread that reads.
                socket.socket.shutdown(self._socket, socket.SHUT_RDWR)


def _read_body(response: httpx.Response) -> bytes:
    body = bytearray()
    for chunk in response.iter_raw():
        body += chunk
        if len(body) > MOST_BYTES:
            return bytes(body)
    # Some servers compress unasked, and httpx would unpack without a bound.
    if response.headers.get("Content-Encoding", "").lower() in ("gzip", "deflate"):
        with suppress(zlib.error):
            return zlib.decompressobj(zlib.MAX_WBITS | 32).decompress(body, MOST_BYTES + 1)
    return bytes(body)
