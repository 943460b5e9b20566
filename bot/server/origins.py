"""Which web pages may use a server that has no key, and is private only because it listens on loopback."""

from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

from bot.system.loopback import is_address, is_loopback

if TYPE_CHECKING:
    from fastapi import Request

_USUAL_PORTS = {"http": 80, "https": 443}


class Origin(NamedTuple):
    scheme: str
    host: str
    port: int | None

    @classmethod
    def parse(cls, text: str) -> "Origin | None":
        """
        >>> Origin.parse("HTTPS://Poker.example/"), Origin.parse("null")
        (Origin(scheme='https', host='poker.example', port=443), None)
        """
        try:
            url = urlsplit(text)
            port = url.port or _USUAL_PORTS.get(url.scheme)
        except ValueError:
            return None
        has_more = url.path.strip("/") or url.query or url.fragment or "@" in url.netloc or "*" in url.netloc
        return cls(url.scheme, url.hostname, port) if url.scheme and url.hostname and not has_more else None


def parse_origins(text: str) -> set[Origin]:
    origins = set()
    for each in text.replace(",", " ").split():
        if (origin := Origin.parse(each)) is None:
            raise ValueError(f"{each!r} is not an origin, such as https://poker.example:8443")
        origins.add(origin)
    return origins


class OriginRule:
    def __init__(self, host: str, port: int, further: str | None) -> None:
        self._is_private = is_loopback(host)
        self._allowed = {Origin("http", name, port) for name in ("localhost", "127.0.0.1", "::1")}
        self._allowed |= parse_origins(further or "")

    def admits(self, request: "Request") -> bool:
        if not self._is_private or "origin" not in request.headers:
            return True
        # An app that another program serves can be public, whatever its settings say.
        arrived_at, _ = request.scope.get("server") or ("", None)
        if is_address(arrived_at) and not is_loopback(arrived_at):
            return True
        origin = Origin.parse(request.headers["origin"])
        if origin is None:
            return False
        # A tunnel has its own port, which Host tells. Any name but localhost could have been pointed at us.
        addressed = Origin.parse(f"http://{request.headers.get('host', '')}")
        return origin in self._allowed or (is_loopback(origin.host) and origin == addressed)
