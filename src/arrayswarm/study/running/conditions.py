"""The conditions under which every run takes place, whatever its algorithm does."""

import random
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from numba.core import event
from threadpoolctl import threadpool_limits

from arrayswarm.jit.sparing import stop_sparing

_one_run_at_a_time = threading.RLock()  # the global generators belong to the whole process


@contextmanager
def isolated(seed: int) -> Iterator[None]:
    """One thread, and seeded global generators that are put back afterwards.

    cma draws from numpy's, as many users' algorithms do, and several of pymoo's make a generator
    without a seed. The number of threads can change the rounding in a matrix product, and so a
    result.
    """
    stop_sparing()  # or the first run of each process would differ
    with _one_run_at_a_time, threadpool_limits(1):
        states = np.random.get_state(), random.getstate()  # noqa: NPY002
        np.random.seed(seed)  # noqa: NPY002
        random.seed(seed)
        make, seeds = np.random.default_rng, np.random.SeedSequence(seed)
        np.random.default_rng = lambda seed=None: make(seeds.spawn(1)[0] if seed is None else seed)
        try:
            yield
        finally:
            np.random.default_rng = make
            np.random.set_state(states[0])  # noqa: NPY002
            random.setstate(states[1])


class Stopwatch(event.Listener):
    """The time on some clock, less what numba takes to compile kernels or to load them."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._depth = clock, 0
        self._state: tuple[float, float | None] = 0.0, None  # the sum so far; since when it runs

    @property
    def seconds(self) -> float:
        so_far, since = self._state
        return so_far if since is None else so_far + self._clock() - since

    def __enter__(self) -> "Stopwatch":
        self._state = 0.0, self._clock()
        event.register("numba:compiler_lock", self)
        return self

    def __exit__(self, *_: object) -> None:
        event.unregister("numba:compiler_lock", self)
        self._state = self.seconds, None

    def on_start(self, _: object) -> None:
        self._depth += 1
        self._state = self.seconds, None

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._state = self.seconds, self._clock()


@contextmanager
def interruptible() -> Iterator[None]:
    """Pass Ctrl-C on even if it is swallowed: pymoo's CMA-ES would take it for convergence."""
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = False

    def press(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, press)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if pressed:
            raise KeyboardInterrupt from None
