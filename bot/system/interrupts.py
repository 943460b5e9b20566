"""Stopping a command cleanly on Ctrl-C or SIGTERM."""

import signal
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

from bot.errors import InputError

# C code calls these, and would swallow a KeyboardInterrupt or turn it into another error.
_CALLED_FROM_C = ("llvmlite.binding", "numba.core.serialize", "numba.core.typing.typeof")
_RETRY_SECONDS = 0.02


@contextmanager
def interruptible(numbers: Sequence[int] = (signal.SIGINT, signal.SIGTERM)) -> Iterator[None]:
    """Each signal raises KeyboardInterrupt. Schedulers and containers stop a job with SIGTERM."""
    retries: list[threading.Timer] = []
    is_stopping = False

    def stop(number: int, frame: FrameType | None) -> None:
        nonlocal is_stopping
        modules = (each.f_globals.get("__name__", "") for each, _ in traceback.walk_stack(frame))
        if not any(module.startswith(_CALLED_FROM_C) for module in modules):
            is_stopping = True
            raise KeyboardInterrupt
        retries.append(threading.Timer(_RETRY_SECONDS, signal.pthread_kill, (threading.get_ident(), number)))
        retries[-1].start()

    # A shell tells its background jobs to ignore Ctrl-C.
    heeded = [each for each in numbers if each != signal.SIGINT or signal.getsignal(each) != signal.SIG_IGN]
    before = {number: signal.signal(number, stop) for number in heeded}
    try:
        yield
    except InputError:
        raise
    except Exception:
        if is_stopping:
            raise KeyboardInterrupt from None
        raise
    finally:
        for retry in retries:
            retry.cancel()
        for number, handler in before.items():
            signal.signal(number, handler)
