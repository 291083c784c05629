"""How kernels are compiled: once, then read from numba's cache until one of their sources changes.

With NUMBA_DISABLE_JIT=1 nothing is compiled, and the plain NumPy code takes the place of SIMD.
"""

import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.registry import CPUDispatcher

COMPILED = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

_NEWEST_TRIED = (0, 68)  # of the versions of numba, with shortcuts.py
_IMPORT = re.compile(r"^(?:from|import) (arrayswarm[\w.]*)(?: import (\([^)]*\)|.*))?", re.M)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, on its first use."""
    # numba watches only the function's own file, but it names the cache after the function.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename))}"
    options = _options("KernelCompiler")
    try:
        return numba.njit(function, cache=True, nogil=True, **options)
    except RuntimeError:  # no folder is writable, not even the user's cache
        return numba.njit(function, nogil=True, **options)


def helper(function: Callable[..., Any], inline: bool = False, allocates: bool = False) -> Any:
    """Compile a part of kernels. It counts references only if it allocates or returns arrays."""
    if not COMPILED:
        return function
    private = {"forceinline": inline, "no_cpython_wrapper": True, "_nrt": allocates}
    compiled: Any = numba.njit(function, **_options("HelperCompiler", **private))
    compiled.__class__ = _Helper
    return compiled


inlined = functools.partial(helper, inline=True)
allocating = functools.partial(helper, allocates=True)


class _Helper(CPUDispatcher):
    """A function that is compiled for kernels, and is plain Python for any other caller."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile once for a type of argument, and not once more for each constant of that type."""
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)


def _options(compiler: str, **private: bool) -> dict[str, Any]:
    """numba's private options only save time, so those that a version lacks are left out."""
    known = getattr(getattr(numba.core, "cpu", None), "CPUTargetOptions", None)
    private["no_cfunc_wrapper"] = True
    supported = {name: value for name, value in private.items() if hasattr(known, name)}
    if numba.version_info.short <= _NEWEST_TRIED:
        from arrayswarm.jit import shortcuts

        supported["pipeline_class"] = getattr(shortcuts, compiler)
    return {"error_model": "numpy", **supported}  # division neither raises nor branches


@functools.cache
def _digest(file: Path) -> str:
    """Of all that a file's kernels can be made from: it, and what it imports at any depth."""
    sources, waiting = {}, [file]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path], imported = _read(path)
            waiting += imported
    return hashlib.sha256("".join(sorted(sources.values())).encode()).hexdigest()[:12]


@functools.cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A file's text, and the files of this package that it imports."""
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    imported = []
    for module, names in _IMPORT.findall(text):
        home = Path(__file__).parents[2].joinpath(*module.split("."))
        for place in (home, *(home / name for name in re.findall(r"\w+", names))):
            imported += [place.with_suffix(".py"), place / "__init__.py"]
    return text, [file for file in imported if file.is_file()]
