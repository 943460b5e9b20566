"""A deadline that kernels can read, and that another thread can bring forward."""

import time
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from bot.jit import Array, inline_kernel
from bot.jit.atomics import atomic_read
from bot.jit.vector import at, intrinsic

_NEVER = 2**62


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        """This many seconds from now, or never."""
        self.cell = np.array([_NEVER if seconds is None else _now_ns() + int(seconds * 1e9)], np.int64)

    @property
    def seconds_left(self) -> float:
        return (int(self.cell[0]) - _now_ns()) / 1e9

    @property
    def is_cut_short(self) -> bool:
        return bool(self.cell[0] == 0)

    def expire(self) -> None:
        self.cell[0] = 0


def _now_ns() -> int:
    return time.clock_gettime_ns(time.CLOCK_MONOTONIC)


@intrinsic
def _kernel_now_ns(_: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        int32, int64 = ir.IntType(32), ir.IntType(64)
        clock = cgutils.alloca_once(builder, ir.ArrayType(int64, 2))
        call_type = ir.FunctionType(int32, [int32, clock.type])
        read = cgutils.get_or_insert_function(builder.module, call_type, "clock_gettime")
        builder.call(read, [int32(time.CLOCK_MONOTONIC), clock])
        seconds, nanoseconds = cgutils.unpack_tuple(builder, builder.load(clock), 2)
        return builder.add(builder.mul(seconds, int64(10**9)), nanoseconds)

    return types.int64(), write


@inline_kernel
def has_passed(cell: Array) -> bool:
    passed: bool = _kernel_now_ns() >= atomic_read(at(cell, 0))
    return passed
