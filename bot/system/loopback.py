"""Whether a host is this machine."""

import ipaddress


def is_loopback(host: str) -> bool:
    """No name is looked up, since any but localhost could be pointed elsewhere later.

    >>> [is_loopback(host) for host in ("LocalHost", "127.0.0.2", "::1", "0.0.0.0", "localhost.example")]
    [True, True, True, False, False]
    """
    return ipaddress.ip_address(host).is_loopback if is_address(host) else host.lower() == "localhost"


def is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True
