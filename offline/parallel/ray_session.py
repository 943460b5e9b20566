"""Starting or joining Ray, without any of the calls to other hosts that it makes by default."""

import logging
import os
import secrets
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from unittest.mock import patch

import ray
from ray._private import ray_constants
from ray._private.node import Node as RayNode

from bot.errors import InputError
from bot.system.cores import available_cores
from bot.system.memory import available_memory

_NO_REPORTS = {"RAY_USAGE_STATS_ENABLED": "0"}
_OBJECT_STORE_BYTES = 2 * 10**9
_CONNECT_SECONDS = 10


@contextmanager
def session(address: str, is_private: bool) -> Iterator[None]:
    options = {}
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, _NO_REPORTS))
        # Ray tells of lost nodes on standard output, which is kept for results.
        stack.enter_context(redirect_stdout(sys.stderr))
        if is_private:
            stack.enter_context(private_nodes())
            options = {
                "num_cpus": available_cores(),
                "include_dashboard": False,
                "object_store_memory": min(_OBJECT_STORE_BYTES, available_memory() // 4),
            }
        elif address != "auto":
            _require_listener(address)
        # Ray answers SIGTERM by leaving at once, which would lose the checkpoint.
        on_sigterm = signal.getsignal(signal.SIGTERM)
        stack.callback(ray.shutdown)
        try:
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False, **options)
        except (ConnectionError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
            raise InputError(f"cannot use Ray at {address!r}: {error}") from None
        finally:
            signal.signal(signal.SIGTERM, on_sigterm)
        yield


@contextmanager
def private_nodes() -> Iterator[None]:
    """Ray nodes that start in here listen on loopback, need a fresh token, and contact no other host."""
    settings = {
        **_NO_REPORTS,
        # Whatever its name says, this is what keeps Ray on loopback on any system.
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
    }
    with (
        patch.dict(os.environ, settings),
        patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),
        # With the dashboard and reports both off, Ray still starts this process, which probes the metadata
        # addresses of three clouds. No option stops that, and nothing here needs the process.
        patch.object(RayNode, "start_api_server"),
    ):
        yield


def _require_listener(address: str) -> None:
    """Ray itself would go on trying for minutes."""
    host, _, port = address.rpartition(":")
    if not host or "/" in host or not (port.isdecimal() and 0 < int(port) < 2**16):
        raise InputError(f"--ray takes local, auto, or the head node's HOST:PORT, not {address!r}")
    try:
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"no Ray cluster answers at {address}: {error}") from None
