"""What kernels on different threads need to hand work to each other."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from bot.jit.vector import intrinsic


@intrinsic
def atomic_read(_: Any, pointer: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(args[0], "acquire", 8)

    return types.int64(pointer), write


def _update(operation: str) -> Any:
    def declare(_: Any, pointer: Any, value: Any) -> Any:
        def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.atomic_rmw(operation, args[0], args[1], "seq_cst")

        return types.int64(pointer, types.int64), write

    return intrinsic(declare)


# Both give the value that was there before.
atomic_add = _update("add")
atomic_swap = _update("xchg")


@intrinsic
def yield_core(_: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        call_type = ir.FunctionType(ir.IntType(32), [])
        builder.call(cgutils.get_or_insert_function(builder.module, call_type, "sched_yield"), [])

    return types.void(), write
