"""Peaks, minima and crossings of smooth periodic rows, read between their samples.

A place is a sample number with a fraction, and may lie any number of periods away. About each
sample, a row is the polynomial through the nine nearest.
"""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import helper
from arrayswarm.jit.sparing import light

_REACH = 4
_TO_COEFFICIENTS = np.linalg.inv(np.vander(np.arange(-_REACH, _REACH + 1.0)))  # highest first
_NEWTON_STEPS = 4
_RIVAL = 0.9  # of the highest peak; one that is sampled below this cannot exceed it


@helper
def _fit(row: Floats, centre: int, coefficients: Floats) -> None:
    """Fill in the coefficients of the polynomial about one sample."""
    for i in range(len(coefficients)):
        coefficients[i] = 0.0
    for j in range(len(coefficients)):
        sample = row[(centre + j - _REACH) % len(row)]
        for i in range(len(coefficients)):
            coefficients[i] += _TO_COEFFICIENTS[i, j] * sample


@helper
def _horner(coefficients: Floats, offset: float) -> tuple[float, float, float]:
    """Return a polynomial's value, slope and curvature."""
    value = slope = curvature = 0.0
    for coefficient in coefficients:
        curvature = curvature * offset + 2 * slope
        slope = slope * offset + value
        value = value * offset + coefficient
    return value, slope, curvature


@helper
def _root(coefficients: Floats, offset: float, level: float) -> float:
    """Find where the polynomial has that level or, if the level is NaN, where it is flat."""
    for _ in range(_NEWTON_STEPS):
        value, slope, curvature = _horner(coefficients, offset)
        miss, rate = (slope, curvature) if math.isnan(level) else (value - level, slope)
        if rate:
            offset = min(max(offset - miss / rate, -1.0), 1.0)
    return offset


@light
def refined(rows: Floats, places: Floats, levels: Floats) -> Floats:
    """Move each row's places to where it crosses its level, or turns if that is NaN. NaN stays."""
    found = places.copy()
    coefficients = np.empty(2 * _REACH + 1)
    for i in range(len(rows)):
        for j, place in enumerate(places[i]):
            if not math.isnan(place):
                centre = round(place)
                _fit(rows[i], centre, coefficients)
                found[i, j] = centre + _root(coefficients, place - centre, levels[i])
    return found


@light
def highest_between(
    rows: Floats, firsts: Floats, lasts: Floats, listed: bool
) -> tuple[Floats, Floats, Floats]:
    """Return each row's highest value from its first place to its last, or 0; and its place.

    If `listed`, there follow the places of the last row's peaks in that range, and its two ends.
    """
    highest, where = np.zeros(len(rows)), np.zeros(len(rows))
    coefficients = np.empty(2 * _REACH + 1)
    size = rows.shape[1]
    peaks = np.empty(size + 4)
    count = 0
    for i, row in enumerate(rows):
        first, last = firsts[i], lasts[i]
        count = 0
        if not last - first >= 0.5:  # too short, or NaN
            continue
        start, stop = round(first), round(last)
        before, now = row[(start - 1) % size], row[start % size]
        index = start % size
        for k in range(start - 2, stop + 1):  # the first two rounds are for the ends
            if k < start:
                place = first if k == start - 2 else last
                _fit(row, round(place), coefficients)
                value = _horner(coefficients, place - round(place))[0]
            else:
                index = index + 1 if index + 1 < size else 0
                after = row[index]
                is_peak = before < now >= after and (listed or now >= _RIVAL * highest[i])
                before, now = now, after
                if not is_peak:
                    continue
                _fit(row, k, coefficients)
                place = min(max(k + _root(coefficients, 0.0, math.nan), first), last)
                value = _horner(coefficients, place - k)[0]
            peaks[count] = place
            count += 1
            if value > highest[i]:
                highest[i], where[i] = value, place
    return highest, where, peaks[:count]
