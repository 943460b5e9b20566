"""The compiler flags that every kernel shares."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

IS_PLAIN = os.environ.get("HOLDEM_PLAIN_NUMBA", "").strip().lower() not in ("", "0", "false", "no", "off")
"""Do without our cache and parts, for the day when a release of numba breaks them."""


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL."""
    return _compile(function)


def hot_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so needs no reference counting."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A hot kernel that only other kernels call. Its body is folded into theirs."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def inner_kernel(function: Function) -> Function:
    """A hot kernel that only other kernels call."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def _compile(function: Function, **flags: bool) -> Function:
    # Left unset, `forceinline` is inherited from whichever kernel happens to call this one first.
    flags = {"nogil": True, "no_cfunc_wrapper": True, "forceinline": False, **flags}
    if IS_PLAIN:
        # No cache at all: numba's own would run old code after a change to a callee in another file.
        return cast(Function, numba.njit(error_model="numpy", **flags)(function))
    return _compile_with_internals(function, flags)


def _compile_with_internals(function: Function, flags: dict[str, bool]) -> Function:
    """Imported only here, so that the plain way outlives a numba in which these imports fail."""
    from numba.core.compiler import Compiler
    from numba.core.types.misc import unliteral

    from bot.jit.cache import KernelCache
    from bot.jit.parts import PartCompiler

    is_part = flags.get("no_cpython_wrapper", False)
    pipeline = PartCompiler if is_part else Compiler
    dispatcher = numba.njit(error_model="numpy", pipeline_class=pipeline, **flags)(function)
    if not is_part:
        dispatcher._cache = KernelCache(function)
    if not flags["forceinline"]:
        # numba compiles a copy for each constant argument. That pays only where it unrolls an inlined loop.
        find = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, named: find(tuple(map(unliteral, args)), named)
    return cast(Function, dispatcher)
