"""An eight-float vector type and unchecked pointers for kernels. LLVM lowers them for any CPU.

Memory of type uint16 holds half-precision floats, which `load` and `store` convert.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.registry import cpu_target

from bot.jit import Array

Vector = Any
Pointer = Any

LANES = 8
MAX_ACTIONS = 64

_FLOAT, _INT32 = ir.FloatType(), ir.IntType(32)
_FLOATS, _HALVES = ir.VectorType(_FLOAT, LANES), ir.VectorType(ir.HalfType(), LANES)


def has_half_floats() -> bool:
    """Whether the CPU that numba compiles for converts half-precision floats in hardware."""
    features = cpu_target.target_context.codegen().magic_tuple()[2]
    return "+f16c" in features or platform.machine().lower() in ("arm64", "aarch64")


def aligned_zeros(count: int, dtype: type) -> Array:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = count * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype)


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_VECTOR = _VectorType("float32x8")


@extending.register_model(_VectorType)
class _VectorModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def intrinsic(function: Callable[..., Any]) -> Any:
    """Declare a function that writes LLVM code. It takes types, and gives a signature and the writer."""
    return extending.intrinsic(function)


@intrinsic
def never_inline(_: Any) -> Any:
    """Keep the calling kernel out of its callers, where each copy would take seconds to compile."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.function.attributes.add("noinline")

    return types.void(), write


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT32, len(order)), order))


def _load(builder: Any, pointer: Any, llvm_type: Any) -> Any:
    return builder.load(builder.bitcast(pointer, llvm_type.as_pointer()), align=2, typ=llvm_type)


@intrinsic
def at(_: Any, memory: Any, offset: Any) -> Any:
    """A pointer `offset` items into a contiguous array, or past another pointer."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_array = isinstance(memory, types.Array)
        start = context.make_array(memory)(context, builder, args[0]).data if is_array else args[0]
        return builder.gep(start, [context.cast(builder, args[1], offset, types.intp)])

    return types.CPointer(memory.dtype)(memory, offset), write


def _on_stack(dtype: Any, count: int) -> Any:
    def declare(_: Any) -> Any:
        def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            item = context.get_data_type(dtype)
            return builder.bitcast(cgutils.alloca_once(builder, ir.ArrayType(item, count)), item.as_pointer())

        return types.CPointer(dtype)(), write

    return intrinsic(declare)


# Room for one item per action. Where the action count is a constant, LLVM keeps these in registers.
local_vectors = _on_stack(_VECTOR, MAX_ACTIONS)
local_floats = _on_stack(types.float32, MAX_ACTIONS)
local_offsets = _on_stack(types.int64, MAX_ACTIONS)


@intrinsic
def splat(_: Any, number: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = context.cast(builder, args[0], number, types.float32)
        first = builder.insert_element(ir.Constant(_FLOATS, None), value, _INT32(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return _VECTOR(number), write


@intrinsic
def load(_: Any, pointer: Any, offset: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.gep(args[0], [args[1]])
        if pointer.dtype == types.uint16:
            return builder.fpext(_load(builder, address, _HALVES), _FLOATS)
        return _load(builder, address, _FLOATS)

    return _VECTOR(pointer, types.intp), write


@intrinsic
def store(_: Any, pointer: Any, offset: Any, vector: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.fptrunc(args[2], _HALVES) if pointer.dtype == types.uint16 else args[2]
        address = builder.gep(args[0], [args[1]])
        builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=2)

    return types.void(pointer, types.intp, vector), write


@intrinsic
def load_fours(_: Any, pointer: Any, low: Any, high: Any) -> Any:
    """Four floats from each of two offsets."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        four = ir.VectorType(_FLOAT, 4)
        first, second = (_load(builder, builder.gep(args[0], [offset]), four) for offset in args[1:])
        return _shuffle(builder, first, second, list(range(LANES)))

    return _VECTOR(pointer, types.intp, types.intp), write


@intrinsic
def gather(_: Any, pointer: Any, indices: Any) -> Any:
    """The floats at the eight offsets that `indices` points to."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.Constant(_FLOATS, None)
        for lane in map(_INT32, range(LANES)):
            index = builder.zext(builder.load(builder.gep(args[1], [lane])), ir.IntType(64))
            vector = builder.insert_element(vector, builder.load(builder.gep(args[0], [index])), lane)
        return vector

    return _VECTOR(pointer, indices), write


@intrinsic
def transpose_fours(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Transpose the low and the high 4x4 block of four vectors."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def mix(first: Any, second: Any, order: list[int]) -> Any:
            return _shuffle(builder, first, second, order + [index + 4 for index in order])

        columns = []
        for interleave in ([0, 8, 1, 9], [2, 10, 3, 11]):
            top, bottom = mix(args[0], args[1], interleave), mix(args[2], args[3], interleave)
            columns += [mix(top, bottom, [0, 1, 8, 9]), mix(top, bottom, [2, 3, 10, 11])]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(_VECTOR, 4)(a, b, c, d), write


@intrinsic
def maximum(_: Any, first: Any, second: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *args), *args)

    return _VECTOR(first, second), write


@intrinsic
def where_below(_: Any, first: Any, second: Any, value: Any) -> Any:
    """The value in the lanes where the first is the smaller, and 0 in the others."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *args[:2]), args[2], ir.Constant(_FLOATS, None))

    return _VECTOR(first, second, value), write


@intrinsic
def any_above(_: Any, first: Any, second: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_unordered(">", *args), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(first, second), write


def _define_operator(function: Callable[[Any, Any], Any], instruction: str) -> None:
    @extending.type_callable(function)  # type: ignore[untyped-decorator]
    def result_type(_: Any) -> Any:
        return lambda first, second: _VECTOR if first == second == _VECTOR else None

    @extending.lower_builtin(function, _VectorType, _VectorType)  # type: ignore[untyped-decorator]
    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args, flags=("contract",))


for _function, _instruction in (
    (operator.add, "fadd"),
    (operator.iadd, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define_operator(_function, _instruction)
