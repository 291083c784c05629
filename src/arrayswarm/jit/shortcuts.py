"""Shortcuts through numba's compiler, which shorten the wait for a kernel.

They rest on private parts of numba, so they are used only with versions that have been tried. None
of them applies to code that is compiled with numba's own decorators.
"""

import functools
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from llvmlite.binding import ffi
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typed_passes import NopythonRewrites
from numba.core.types import Function
from numba.core.untyped_passes import IRProcessing

from arrayswarm.jit.min_max import ReplaceMinMax

_MANGLED = "_ZN"  # begins the name of each function that was written in Python

_find_signature = Function.get_call_type
_signatures: dict[Any, Any] = {}


def _signature(function: Any, context: Any, args: Any, kws: Any) -> Any:
    """Return the signature of a call. numba would search for that of each `a + b` several times."""
    call = function, tuple(args), tuple(dict(kws).items())
    if call in _signatures:
        return _signatures[call]
    signature = _find_signature(function, context, args, kws)
    if function.get_impl_key(signature) is function.typing_key:  # others depend on the options
        _signatures[call] = signature
    return signature


class _KernelLibrary(JITCodeLibrary):
    """Code whose helpers are its own, so that LLVM may drop the arguments that they do not read."""

    def _optimize_functions(self, module: Any) -> None:
        """Leave it to the passes over the final module, which would do this work again."""
        module.data_layout = self._codegen._data_layout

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


@contextmanager
def _replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    """Replace a part of numba for a while. Its compiler's lock keeps other threads out."""
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Pause the garbage collector, which would search the compiler's objects many times."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class KernelCompiler(Compiler):
    """numba's compiler with the shortcuts of this file."""

    library: type[JITCodeLibrary] = _KernelLibrary

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.add_pass_after(ReplaceMinMax, IRProcessing)
        # That pass only fuses array expressions, and kernels have loops instead.
        pipeline.passes = [one for one in pipeline.passes if one[0] is not NopythonRewrites]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = self.library(context.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with (
            _replaced(Function, "get_call_type", _signature),
            _replaced(context, "get_abi_sizeof", functools.cache(context.get_abi_sizeof)),
            _replaced(ffi.lib._lock, "_cblist", []),  # numba would time every call to LLVM
            _without_collection(),
        ):
            return super().compile_extra(function)


class HelperCompiler(KernelCompiler):
    library = _HelperLibrary
