"""Numba, set up for kernels alone. Its other users in the process keep their own contexts.

Kernels use integers, tuples, ranges and the indexing of arrays. So most of Numba's library need not be
loaded, and most of its passes would find nothing to do. LLVM optimises a kernel once, with its helpers.
Where this overrides a private method, it only spares work.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core import codegen, compiler, cpu, dispatcher, typed_passes, typing, untyped_passes
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.typing.templates import Registry

#: Compiled code cannot allocate, and so need not count references.
_OPTIONS = {"nopython": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.DeadBranchPrune,  # for arguments that are None
    untyped_passes.GenericRewrites,  # for constant indices
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


class _Typing(typing.BaseContext):
    def init(self) -> None:
        self.known, self.resolved = Registry(), dict[Any, Any]()

    def install_registry(self, registry: Any) -> None:
        """Leave out the methods that Numba writes in Python: declaring one loads its whole library."""
        self.known.functions, self.known.globals = registry.functions, registry.globals
        self.known.attributes[:] = (each for each in registry.attributes if not hasattr(each, "metadata"))
        super().install_registry(self.known)

    def resolve_function_type(self, function: Any, kinds: Any, keywords: Any) -> Any:
        """Type inference asks the same questions again and again."""
        key = function, tuple(kinds), tuple(dict(keywords).items())
        if key not in self.resolved:
            self.resolved[key] = super().resolve_function_type(function, kinds, keywords)
        return self.resolved[key]


class _Lowering(cpu.CPUContext):
    def refresh(self) -> None:
        """Numba calls this even to load a cached kernel, which needs no definitions."""

    def load_definitions(self) -> None:
        super().refresh()

    def load_additional_registries(self) -> None:
        from numba.cpython import builtins, iterators, numbers, rangeobj, slicing, tupleobj  # noqa: F401
        from numba.np import arrayobj  # noqa: F401

    def get_function(self, function: Any, signature: Any, **options: Any) -> Any:
        """A function that Numba writes in Python, such as ``min``, comes from its usual context, slowly."""

        def borrowed(*call: Any) -> Any:
            with cpu_target.target_context.push_code_library(self.active_code_library):
                return cpu_target.target_context.get_function(function, signature)(*call)

        try:
            return super().get_function(function, signature, **options)
        except NotImplementedError:
            if isinstance(function, types.Function):
                return borrowed
            raise

    def post_lowering(self, module: Any, library: Any) -> None:
        """Do not link Numba's memory manager."""


_TYPING = _Typing()
_LOWERING = _Lowering(_TYPING)


class _Draft(codegen.JITCodeLibrary):
    """A helper's code, as it was written."""

    def _optimize_functions(self, module: Any) -> None: ...
    def _optimize_final_module(self) -> None: ...
    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Program(codegen.JITCodeLibrary):
    """A kernel's code. Its wrapper only unpacks the arguments, and is not worth optimising."""

    wrapper = None

    def add_ir_module(self, module: Any) -> None:
        if module.name == "wrapper":
            self.wrapper = module
        else:
            super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None: ...
    def _optimize_final_module(self) -> None:
        passes, builder = self.codegen._module_pass_manager()
        passes.run(self._final_module, builder)
        if self.wrapper:
            for function in self.wrapper.functions:
                if function.blocks:
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
            super().add_ir_module(self.wrapper)


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        _LOWERING.load_definitions()
        kind = _Draft if self.state.flags.no_compile else _Program
        self.state.library = kind(_LOWERING.codegen(), self.state.func_id.func_name)
        self.state.library.enable_object_caching()
        passes = PassManager("nopython")
        for each in _PASSES:
            passes.add_pass(each)
        passes.finalize()
        return [passes]


class Kernel(dispatcher.Dispatcher):
    """A serial function that releases the GIL. It is compiled at its first call with each list of types."""

    targetdescr = SimpleNamespace(
        typing_context=_TYPING, target_context=_LOWERING, options=cpu_target.options
    )

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, targetoptions=_OPTIONS | {"nogil": True}, pipeline_class=_Compiler)


@functools.cache
def drafted(function: Callable[..., Any], kinds: tuple[Any, ...], inline: bool) -> Any:
    """Numba's result for a helper with arguments of these types. It has no machine code."""
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, _OPTIONS | {"no_cpython_wrapper": True, "forceinline": inline})
    flags.no_compile = True
    return compiler.compile_extra(_TYPING, _LOWERING, function, kinds, None, flags, {}, None, _Compiler)
