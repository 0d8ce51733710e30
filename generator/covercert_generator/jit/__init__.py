"""How the generator's kernels are compiled.

Kernels are serial and release the GIL. Threads come from a pool in Python, which also keeps
each call short enough for Ctrl-C. Python and other kernels may call any compiled function, and nothing
is compiled before it is called.
"""

from functools import wraps
from typing import Any, TypeAlias, cast

import numba
import numpy as np
from numba.extending import intrinsic

from .cache import Cache, on_compile
from .formulas import Function, choose, formula
from .linking import link_into_callers
from .pipeline import Compiler, scalar

__all__ = [
    "Array",
    "address",
    "choose",
    "formula",
    "inline",
    "is_compiled",
    "kernel",
    "leaf",
    "on_compile",
    "scalar",
    "uncompiled",
]

Array: TypeAlias = np.ndarray[Any, Any]


def _compile(function: Function, allocates: bool, merged: bool = False) -> Function:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": allocates}
    dispatcher = numba.njit(pipeline_class=Compiler, **options)(function)
    dispatcher._cache = Cache(function)

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return dispatcher(*arguments, **keywords)

    vars(call)["dispatcher"] = dispatcher
    link_into_callers(call, function, allocates, merged)
    return cast(Function, call)


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function, allocates=True)


def leaf(function: Function) -> Function:
    """Compile a function that allocates nothing, so that it need not count references."""
    return _compile(function, allocates=False)


def inline(function: Function) -> Function:
    """Compile a small leaf that is always merged into its caller."""
    return _compile(function, allocates=False, merged=True)


def uncompiled(function: Function) -> Function:
    """For a few NumPy calls that kernels need too: Python runs them as they stand."""
    link_into_callers(function, function, allocates=True, merged=False)
    return function


def is_compiled(function: Any) -> bool:
    """Whether this process or an earlier one has compiled a kernel."""
    return bool(function.dispatcher.overloads) or function.dispatcher._cache.has_entries()


@intrinsic
def address(_context: Any, array: Any) -> Any:
    """Where an array's first element lies."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.ptrtoint(data, context.get_value_type(signature.return_type))

    return numba.int64(array), generate
