"""Calls from one compiled function to another, at a third of Numba's usual time to compile.

Numba optimises each callee, wraps it for Python and makes machine code of it, and then does so again
inside each caller. Here a callee stays plain LLVM code until it is linked into a kernel that Python calls.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import typeof, types
from numba.core import compiler, config
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

from .pipeline import Compiler, Unoptimised


class _Unfinished(Unoptimised):
    """Code that is only ever linked."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _widened(kind: Any) -> Any:
    """All signed integers share one version of a callee."""
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind


def link_into_callers(name: Any, function: Callable[..., Any], allocates: bool, merged: bool) -> None:
    """Make a call of the object ``name`` in compiled code run ``function``."""

    @cache
    def translate(arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.forceinline, flags.error_model = allocates, merged, "numpy"
        flags.boundscheck = bool(config.BOUNDSCHECK)
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Unfinished(target.codegen(), function.__qualname__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library, Compiler)

    def typer(*arguments: Any, **keywords: Any) -> Any:
        given = inspect.signature(function).bind(*arguments, **keywords)
        given.apply_defaults()
        kinds = (value if isinstance(value, types.Type) else typeof(value) for value in given.args)
        return translate(tuple(map(_widened, kinds))).signature

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        callee = translate(tuple(signature.args))
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, values)

    vars(typer)["pysig"] = inspect.signature(function)
    type_callable(name)(lambda _context: typer)
    lower_builtin(name, types.VarArg(types.Any))(lower)
