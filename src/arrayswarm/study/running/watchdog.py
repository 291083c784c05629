"""Watching a run from another thread: for a long silence, and for its time limit."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from arrayswarm.study.running.conditions import Stopwatch
from arrayswarm.study.running.counter import EvaluationCounter

SILENCE = 30.0  # seconds without an evaluation, after which a run is named
_INTERVAL = 0.05


def to_terminal(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr, flush=True)


@contextmanager
def watched(
    name: str,
    counter: EvaluationCounter,
    notify: Callable[[str], None],
    time_limit: float | None,
    overrun: Callable[[float], None],
) -> Iterator[None]:
    """Call `notify` once in each silence, and `overrun` with the seconds taken if too many."""
    ended = threading.Event()

    def watch() -> None:
        spent, heard, named = 0, 0.0, False
        while not ended.wait(_INTERVAL):
            now = wall.seconds
            if time_limit is not None and now > time_limit:
                overrun(now)
                return
            if counter.spent != spent:
                spent, heard, named = counter.spent, now, False
            elif now - heard > SILENCE and not named:
                hint = "" if time_limit else "; --time-limit would fail such a run and go on"
                notify(f"{name} has evaluated nothing for {SILENCE:g} s{hint}")
                named = True

    with Stopwatch(time.monotonic) as wall:
        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            ended.set()
