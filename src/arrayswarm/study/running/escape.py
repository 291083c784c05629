"""Two ways to end someone else's code that does not end by itself."""

import ctypes
import itertools
import random
import sys
import threading
from types import FrameType
from typing import Any

_BOUNDARY = "arrayswarm.study.running.run"  # the module that starts an algorithm
_LONGEST_LOOP = 50  # lines
_choices = random.Random(0)


def raise_later(error: type[BaseException]) -> None:
    """Raise an error in the calling algorithm, from one of the next lines that it runs.

    A loop with a bare `except:` swallows whatever its evaluations raise. But some line of the loop
    is outside its `try`, and a trace function can raise from there. Each call tries another line.
    """
    if sys.gettrace() is _trace_no_calls:  # it is still waiting for its line
        return
    lines = itertools.count(_choices.randrange(_LONGEST_LOOP), -1)

    def trace(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line" and next(lines) <= 0:
            raise error  # which also ends the tracing
        return trace

    frame = sys._getframe().f_back
    while frame and (module := frame.f_globals.get("__name__", "")) != _BOUNDARY:
        if not module.startswith(("arrayswarm.", "contextlib")):
            frame.f_trace = trace
        frame = frame.f_back
    sys.settrace(_trace_no_calls)


def _trace_no_calls(*_: Any) -> None:
    """Without some global trace function, no frame's own is called."""


def raise_in(thread: threading.Thread, error: type[BaseException]) -> None:
    """Raise an error in another thread, as soon as that runs Python code."""
    if thread.is_alive() and thread.ident is not None:
        identity = ctypes.c_ulong(thread.ident)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(error))
