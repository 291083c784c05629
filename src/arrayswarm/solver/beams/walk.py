"""A tabu walk over the codes of some phase shifters, which lowers a sampled pattern."""

from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers

_STEPS = 100
_TERMS_PER_STEP = 30_000  # each step tries as many moves as these allow
_FEWEST_TRIED = 8
_LONGEST_REST = 8  # steps for which a shifter stays after it has moved
_PROPOSALS = 3
_TINY = 1e-30


def candidates_in_walk(samples: Complexes) -> int:
    return _STEPS * _tried(samples) + _PROPOSALS


def tabu_walk(
    samples: Complexes, phases: Floats, step: float, rng: np.random.Generator
) -> Integers:
    """Return the best few states of a walk, as rows of each shifter's steps from `phases`.

    `samples` has a row for each shifter, whose first entry is the field in the look direction. Each
    move is the best by a 16-norm of the others, among the moves that its slope favours most.
    """
    signs = np.array([1, -1])
    count = len(phases)
    tried = _tried(samples)
    taken = np.zeros(count, int)
    rests_until = np.zeros(count, int)
    field = np.exp(1j * phases).astype(samples.dtype) @ samples
    passed, peaks = [], []
    for now in range(_STEPS):
        changes = np.exp(1j * (phases + step * taken)) * (np.exp(1j * step * signs[:, None]) - 1)
        changes = changes.astype(samples.dtype)
        slopes = np.where(rests_until > now, np.inf, (changes * (samples @ _pull(field))).real)
        ways, shifters = np.divmod(np.argpartition(slopes, tried - 1, axis=None)[:tried], count)
        trials = field + changes[ways, shifters, None] * samples[shifters]
        power = _power(trials)
        ratios = power[:, 1:] / power[:, :1]
        norms = _eighth(ratios / ratios.max(initial=_TINY)).sum(axis=1)
        best = np.where(rests_until[shifters] > now, np.inf, norms).argmin()

        field = trials[best]
        taken[shifters[best]] += signs[ways[best]]
        rests_until[shifters[best]] = now + 2 + rng.integers(min(_LONGEST_REST, count // 2 + 1))
        passed.append(taken.copy())
        peaks.append(ratios[best].max(initial=0))
    return np.array(passed)[np.argsort(peaks)[:_PROPOSALS]]


def _tried(samples: Complexes) -> int:
    shifters, places = samples.shape
    return min(2 * shifters, max(_TERMS_PER_STEP // places, _FEWEST_TRIED))


def _pull(field: Any) -> Complexes:
    """Return the slope of the norm's logarithm by the field at each place."""
    power = _power(field)
    shares = _eighth(power[1:] / power[1:].max(initial=_TINY))
    return np.append(-shares.sum(), shares) / power * field.conj()


def _power(field: Any) -> Floats:
    return field.real**2 + field.imag**2 + _TINY


def _eighth(values: Floats) -> Floats:
    return np.square(np.square(np.square(values)))
