import ctypes
import signal
import time

import pytest

from bot.errors import InputError
from bot.system.interrupts import interruptible


def terminate():
    signal.raise_signal(signal.SIGTERM)


def test_an_interrupt_inside_a_callback_of_the_compiler_is_not_lost():
    hook = eval("lambda: terminate()", {"__name__": "llvmlite.binding.hook", "terminate": terminate})

    @interruptible()
    def load_a_kernel():
        ctypes.CFUNCTYPE(None)(hook)()
        time.sleep(60)

    with pytest.raises(KeyboardInterrupt):
        load_a_kernel()


@pytest.mark.parametrize(("raised", "seen"), [(SystemError, KeyboardInterrupt), (InputError, InputError)])
def test_an_interrupt_that_became_another_error_is_still_one(raised, seen):
    @interruptible()
    def wrap_the_interrupt():
        try:
            terminate()
        except KeyboardInterrupt:
            raise raised from None

    before = signal.getsignal(signal.SIGTERM)
    with pytest.raises(seen):
        wrap_the_interrupt()
    assert signal.getsignal(signal.SIGTERM) == before


def test_other_errors_pass():
    with pytest.raises(SystemError), interruptible():
        raise SystemError
