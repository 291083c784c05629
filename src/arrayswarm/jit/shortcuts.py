"""Shortcuts through numba's compiler, which shorten the wait for a kernel.

They rest on private parts of numba, so they are used only with versions that have been tried.
"""

import gc
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_MANGLED = "_ZN"  # begins the name of each function that was written in Python


class _KernelLibrary(JITCodeLibrary):
    """Code whose helpers are its own, so that LLVM may drop the arguments that they do not read."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and function.name.startswith(_MANGLED):
                function.linkage = "internal"
        super()._optimize_final_module()


class _HelperLibrary(JITCodeLibrary):
    """Code that is optimised, and becomes machine code, only within the kernels that call it."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)  # it has no place in memory

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(Compiler):
    """Pauses the garbage collector too, which would search the compiler's objects many times."""

    library: type[JITCodeLibrary] = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class HelperCompiler(KernelCompiler):
    library = _HelperLibrary
