"""Where a secret may travel, and how it is kept out of messages."""

import os
import re
from collections.abc import Iterable

import httpx

from bot.errors import InputError
from bot.system.loopback import is_loopback
from bot.system.terminal import printable

USER_AGENT = "holdem-bot"
"""Some venues' firewalls refuse the names that libraries give themselves."""


def read_secret(variable: str) -> str:
    secret = os.environ.get(variable, "").strip()
    if not secret:
        raise InputError(f"set {variable} to the key or token that the venue gave you")
    if not re.fullmatch(r"[ -~]+", secret):
        raise InputError(f"{variable} must be one line of ASCII characters")
    return secret


def parse_address(url: str, secret: str | None, hint: str = "") -> httpx.URL:
    """`secret` names any that will be sent there. Errors do not quote the address, which may hold one."""
    try:
        address = httpx.URL(url.strip())
        address.host.encode("idna")
    except (httpx.InvalidURL, UnicodeError):
        raise InputError("--url is not a valid address") from None
    if address.scheme not in ("http", "https") or not address.host:
        raise InputError("--url must start with https:// or http://, and a host")
    if address.userinfo or address.query or address.fragment or not 0 <= (address.port or 0) <= 65535:
        raise InputError(f"--url takes only a host, a valid port and a path{hint}")
    if secret and address.scheme == "http" and not is_loopback(address.host):
        raise InputError(f"{secret} is sent only over https (TLS), or to this machine")
    return address


def quote(text: object, secrets: Iterable[str | None]) -> str:
    r"""A server's words, fit for a terminal or a log.

    >>> print(quote("bad key horse\x1b[0m", ["horse"]))
    bad key ***\x1b[0m
    """
    words = str(text)
    for secret in filter(None, secrets):
        # A key with a backslash or a quote is spelt otherwise inside a list or an object.
        words = words.replace(secret, "***").replace(repr(secret)[1:-1], "***")
    return printable(words[:200])
