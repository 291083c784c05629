"""Where a main lobe ends, read from samples on the way out from the beam.

It ends at the first minimum, or before that at a shoulder: a place below half power where the
pattern, in dB, flattens to a share of its steepest slope so far, and then falls faster again.
Places here are sample numbers with fractions, and NaN if there is none. NaN samples end a row.
"""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna._kernels.parabola import vertex
from arrayswarm.jit import inlined
from arrayswarm.jit.sparing import light

SHOULDER = 0.5  # that share
_FLAT = 1e-9  # relative changes below this are rounding
_DEEPEST = 1e-15  # of the half power; anything lower is rounding too


@inlined
def _top(before: float, now: float, after: float) -> tuple[float, float]:
    """Return the offset and the height of the top of a parabola through three samples."""
    return vertex((-1.0, 0.0, 1.0, before, now, after))


@light
def flank_ends(power: Floats, firsts: Integers, halves: Floats, shoulder: float) -> Floats:
    """Find each row's first minimum and where its sidelobes start, from its first sample on."""
    ends = np.full((len(power), 2), np.nan)
    for row, samples in enumerate(power):
        before, now = np.nan, np.nan  # ratios of successive samples
        steepest = 0.0
        fallen = False
        noise = _DEEPEST * halves[row]
        for k in range(firsts[row], len(samples) - 1):
            after = (samples[k] + 1e-300) / (samples[k + 1] + 1e-300)
            if after < 1 - _FLAT and fallen and samples[k + 1] > noise:
                ends[row, 0] = k + _top(-samples[k - 1], -samples[k], -samples[k + 1])[0]
                break
            if before < now >= after:
                steepest = max(steepest, _top(math.log(before), math.log(now), math.log(after))[1])
            elif before > now <= after and math.isnan(ends[row, 1]) and samples[k + 1] > noise:
                offset, flattest = _top(-math.log(before), -math.log(now), -math.log(after))
                limit = shoulder * steepest
                flattens = limit > _FLAT and -flattest < limit
                if flattens and samples[k] < halves[row]:
                    ends[row, 1] = k - 0.5 + offset
            fallen = fallen or after > 1 + _FLAT
            before, now = now, after
        if math.isnan(ends[row, 1]):
            ends[row, 1] = ends[row, 0]
    return ends


@light
def leave_beam(power: Floats, edges: Integers, halves: Floats) -> tuple[Integers, Floats]:
    """Find the sample where each row's flank begins in a shaped beam, and its half-power point.

    No ripple ends the main lobe before the beam's edge, nor above half power.
    """
    firsts = edges.copy()
    half_power = np.full(len(power), np.nan)
    for row, samples in enumerate(power):
        k = edges[row]
        half = halves[row]
        while k < len(samples) - 1 and samples[k] > half:
            k += 1
        firsts[row] = k
        if samples[k] > half or math.isnan(samples[k]):
            continue
        while firsts[row] > 1 and samples[firsts[row] - 1] < samples[firsts[row]]:
            firsts[row] -= 1  # the edge lies past a minimum, so go back to that
        firsts[row] = max(firsts[row] - 1, 0)
        while k > 0 and samples[k - 1] <= half:
            k -= 1
        if k > 0:
            inner, outer = math.sqrt(samples[k - 1]), math.sqrt(samples[k])
            half_power[row] = k - (math.sqrt(half) - outer) / (inner - outer)
    return firsts, half_power


def local_maxima(power: Floats) -> tuple[Any, Floats]:
    """Return the row and the place of each local maximum."""
    before, now, after = power[:, :-2], power[:, 1:-1], power[:, 2:]
    rows, columns = found = np.nonzero((before < now) & (now >= after))
    rise, fall = now[found] - before[found], now[found] - after[found]
    return rows, columns + 1 + (rise - fall) / (rise + fall) / 2
