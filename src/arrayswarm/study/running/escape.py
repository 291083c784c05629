"""Two ways to end someone else's code that does not end by itself."""

import ctypes
import itertools
import sys
import threading
from types import FrameType
from typing import Any

_BOUNDARY = "arrayswarm.study.running.run"  # the module that starts an algorithm


def raise_later(error: type[BaseException], lines: int) -> None:
    """Raise an error in the calling algorithm, after it has run so many more lines.

    A loop with a bare `except:` swallows whatever its evaluations raise. But some line of the loop
    is outside its `try`, and a trace function can raise from there.
    """
    count = itertools.count()

    def trace(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line" and next(count) == lines:
            raise error
        return trace

    frame = sys._getframe().f_back
    while frame and (module := frame.f_globals.get("__name__", "")) != _BOUNDARY:
        if not module.startswith(("arrayswarm.", "contextlib")):
            frame.f_trace = trace
        frame = frame.f_back
    sys.settrace(lambda *_: None)  # without this, no frame's own trace function is called


def raise_in(thread: threading.Thread, error: type[BaseException]) -> None:
    """Raise an error in another thread, as soon as that runs Python code."""
    if thread.is_alive() and thread.ident is not None:
        identity = ctypes.c_ulong(thread.ident)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(error))
