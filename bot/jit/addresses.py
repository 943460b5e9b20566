"""Two ways for a kernel to wait less for memory."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from bot.jit.vector import intrinsic


@intrinsic
def record_at(_: Any, records: Any, index: Any) -> Any:
    """records[index], without numba's allowance for a negative index."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = context.make_array(records)(context, builder, args[0]).data
        return builder.gep(start, [args[1]])

    return records.dtype(records, types.intp), write


@intrinsic
def prefetch(_: Any, pointer: Any, offset: Any) -> Any:
    """Start to bring this place into the cache. It may lie past the end of its array."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address, int32 = builder.bitcast(builder.gep(args[0], [args[1]]), cgutils.voidptr_t), ir.IntType(32)
        call_type = ir.FunctionType(ir.VoidType(), [address.type, int32, int32, int32])
        hint = cgutils.get_or_insert_function(builder.module, call_type, "llvm.prefetch.p0")
        builder.call(hint, [address, int32(0), int32(3), int32(1)])

    return types.void(pointer, types.intp), write
