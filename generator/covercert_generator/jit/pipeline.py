"""Numba's compiler, without the work that the generator's kernels gain nothing from.

Numba runs LLVM's optimiser on each function, and again on the whole kernel with its wrapper for Python.
Here it runs once, and leaves the wrapper alone.
"""

import gc
from typing import Any

from llvmlite import binding as llvm
from numba.core import compiler, config
from numba.core.codegen import JITCodeLibrary

from .formulas import Function

# Numba's passes that do not run, by how their names begin.
_SKIPPED = (
    *("with_lifting", "inline_", "make_function"),  # no kernel has a with block or a closure
    *("dead_branch", "rewrite_semantic", "find_literally", "literal"),  # or a branch on an argument's type
    *("nopython_rewrites", "dump_parfor"),  # or loops to fuse
    *("rewrite dynamic", "nopython_supported"),  # these two serve error messages
)


def scalar(function: Function) -> Function:
    """Mark a kernel whose loops are not worth the time that it takes to vectorise and unroll them."""
    vars(function)["is_scalar"] = True
    return function


class _Flags(compiler.Flags):
    """Inferring types looks flags up thousands of times, and Numba's own work out every default each time."""

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, _Flags) and self._values == other._values

    def __hash__(self) -> int:
        return len(self._values)


class Unoptimised(JITCodeLibrary):
    """A library that takes each function in as it stands."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _Kernel(Unoptimised):
    def __init__(self, codegen: Any, function: Any, allocates: bool) -> None:
        super().__init__(codegen, function.__qualname__)
        self.allocates, self.widens_loops = allocates, not hasattr(function, "is_scalar")
        self.enable_object_caching()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.name.startswith("_ZN7cpython"):
                function.add_function_attribute("noinline")
                function.add_function_attribute("optnone")
        options = llvm.create_pipeline_tuning_options(int(config.OPT))
        options.loop_vectorization = options.loop_unrolling = self.widens_loops
        options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        if self.allocates:  # counting references inside a loop would keep it from being optimised
            early = llvm.create_new_module_pass_manager()
            early.add_always_inliner_pass()
            early.add_sroa_pass()
            early.add_instruction_combine_pass()
            early.add_simplify_cfg_pass()
            early.add_refprune_pass()
            early.run(self._final_module, builder)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        usual = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        usual.passes = [step for step in usual.passes if not step[0].name().lower().startswith(_SKIPPED)]
        return [usual]

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags = _Flags(state.flags)
        if state.library is None:
            state.library = _Kernel(state.targetctx.codegen(), function, state.flags.nrt)
        was_enabled = gc.isenabled()
        gc.disable()  # a search for garbage among the compiler's objects would take a tenth of its time
        try:
            return super().compile_extra(function)
        finally:
            if was_enabled:
                gc.enable()
