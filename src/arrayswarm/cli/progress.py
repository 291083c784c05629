"""What `solve` shows while it runs, and what Ctrl-C does to it."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.live import Live

from arrayswarm.cli.findings import shown
from arrayswarm.cli.printing import console
from arrayswarm.files.units import Scale
from arrayswarm.study.running.monitor import Monitor, Status

_ON_A_TERMINAL, _IN_A_LOG = 0.2, 3.0  # seconds between two reports
_SLOWING = 1.25  # a log's lines come at least this share of the time so far apart


@contextmanager
def shown_progress(monitor: Monitor, scale: Scale) -> Iterator[None]:
    """A terminal gets one line that changes; a pipe or a file gets a line now and then."""
    terminal = console(stderr=True)
    due = _ON_A_TERMINAL if terminal.is_terminal else _IN_A_LOG

    def report(status: Status) -> None:
        nonlocal due
        if status.seconds < due:
            return
        if terminal.is_terminal:
            line.update(_worded(status, scale), refresh=True)
            due = status.seconds + _ON_A_TERMINAL
        else:
            print(_worded(status, scale), file=sys.stderr, flush=True)
            due = max(status.seconds + _IN_A_LOG, status.seconds * _SLOWING)

    monitor.report, line = report, Live(console=terminal, transient=True)
    with line if terminal.is_terminal else nullcontext():
        yield


def _worded(status: Status, scale: Scale) -> str:
    best = "no design meets the limits yet"
    if status.best:
        quantity, value = status.best
        best = f"best so far: {quantity.name} = {' '.join(shown([value], quantity.unit, scale))}"
    spent = f"{status.spent:,} of {status.budget:,} evaluations"
    return f"{status.seconds:.0f} s, {spent}; {best.strip()}"


@contextmanager
def on_first_interrupt(action: Callable[[], None]) -> Iterator[None]:
    """A second Ctrl-C ends the program at once, as usual."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, before)
        action()
        os.write(2, b"\nStopping with the best design so far. Ctrl-C again quits without it.\n")

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
