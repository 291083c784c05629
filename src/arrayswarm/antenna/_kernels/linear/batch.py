"""The kernel that finds the lobes of a batch of designs along one cut."""

import math
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna._kernels.clamp import clamped
from arrayswarm.antenna._kernels.linear.pattern import (
    ROWS_WITHOUT_RECURRENCE,
    TAPS,
    TERM_ROWS,
    LinearPattern,
    fill_in,
    load_places,
    load_switched,
    load_terms,
    power_at,
    sum_directly,
)
from arrayswarm.antenna._kernels.linear.peaks import MARGIN, first_minimum, half_power, highest
from arrayswarm.antenna._kernels.linear.shoulders import first_shoulder
from arrayswarm.antenna._kernels.peak_list import clear
from arrayswarm.antenna._kernels.simd import WIDTH, aligned_zeros, load, max_lane, maximum, splat
from arrayswarm.antenna.models.lobes import Wanted, noise_level, resolved
from arrayswarm.jit import helper, inlined, kernel

_NULLS, _HALF_POWER, _PEAK = int(Wanted.NULLS), int(Wanted.HALF_POWER), int(Wanted.PEAK)
_LEAST_SHARE = 0.5  # of the grid's points that a short design keeps


class CutSettings(NamedTuple):
    """A grid along a cut, and how to read it. Places are offsets from the look direction."""

    points: int
    low: float
    high: float
    step: float
    look: float
    edge: float  # u at the edge of visible space
    cap_low: float
    cap_high: float
    mirrored: bool
    folded: bool  # the grid covers one side, and the other is its mirror image
    switched: bool  # mirrored, and every weight is 0 or 1
    to_nulls: bool
    shoulder: float
    length: float  # that the grid is sized for; 0 if a shorter design may not take a coarser one


@kernel
def find_lobes(
    x: Floats,
    weights: Complexes,
    sums: Floats,
    fields: tuple[Any, ...],
    gains: Floats,
    gain_by_angle: Floats,
    wanted: int,
    lobes: Records,
    peaks: Floats,
) -> float:
    """Fill `lobes`, and return the least depth. `sums` are one design's coarse ones, or empty."""
    settings = CutSettings(*fields)  # numba takes a plain tuple three times as fast as a named one
    rows = ROWS_WITHOUT_RECURRENCE if len(sums) else TERM_ROWS
    terms = aligned_zeros(rows, (x.shape[1] + 1) // 2 if settings.mirrored else x.shape[1])
    coarse = sums if len(sums) else aligned_zeros(2, settings.points // WIDTH + TAPS - 1)
    work = terms, coarse, aligned_zeros(1, settings.points)[0], gains, gain_by_angle
    return _each_design(x, weights, len(sums) > 0, settings, work, wanted, lobes, peaks)


@helper
def _each_design(
    x: Floats,
    weights: Complexes,
    summed: bool,
    settings: CutSettings,
    work: tuple[Floats, ...],
    wanted: int,
    lobes: Records,
    peaks: Floats,
) -> float:
    terms, coarse, power, gains, gain_by_angle = work
    mirrored, span, least = settings.mirrored, settings.high - settings.low, np.inf
    used, real, bound = 0, False, 0.0
    for row in range(len(lobes)):
        design = x[min(row, len(x) - 1)], weights[min(row, len(weights) - 1)]
        if settings.switched:
            used, real, bound = load_switched(terms, design[0], design[1])
        elif row and len(weights) == 1:  # the weights are in place already
            load_places(terms, design[0], mirrored)
        else:
            used, real, bound = load_terms(terms, design[0], design[1], mirrored)
        step, samples = settings.step, power
        if settings.length and not summed:
            share = clamped(2 * _reach(terms[0]) / settings.length, _LEAST_SHARE, 1.0)
            steps = int(share * span / step + 0.999)
            step, samples = span / steps, power[: (steps // WIDTH + 1) * WIDTH + 2 * MARGIN]
        pattern = LinearPattern(
            terms=terms,
            used=used,
            mirrored=mirrored,
            real=real,
            gain=gain_by_angle,
            look=settings.look,
            edge=settings.edge,
            power=samples,
            origin=settings.low - MARGIN * step,
            step=step,
        )
        if not summed:
            sum_directly(pattern, coarse)
        fill_in(pattern, coarse, gains)
        _read_lobes(pattern, settings, bound, wanted, lobes[row], peaks)
        least = min(least, lobes[row].depth)
    return least


@inlined
def _reach(places: Floats) -> float:
    """The distance from the centre to the farthest element."""
    reach = splat(0.0)
    for n in range(0, len(places), WIDTH):
        reach = maximum(reach, maximum(load(places, n), load(places, n) * -1.0))
    return max_lane(reach)


@inlined
def _read_lobes(
    pattern: LinearPattern,
    settings: CutSettings,
    bound: float,
    wanted: int,
    found: Any,
    peaks: Floats,
) -> None:
    """On each side of the look direction: where the main lobe ends, and what is highest beyond."""
    look, sidelobe = power_at(pattern, 0.0), 0.0
    noise = noise_level(look, bound**2)
    found.peak = found.half_power[0] = found.half_power[1] = np.nan  # unless they are wanted
    clear(peaks)
    for side in range(1 if settings.folded else 0, 2):
        sign = 1 if side else -1
        end, cap = (settings.high, settings.cap_high) if side else (settings.low, settings.cap_low)
        found.nulls[side], start = first_minimum(pattern, end, sign, noise, wanted & _NULLS > 0)
        if not (settings.to_nulls and sign * start < sign * cap):
            start = cap
        if settings.shoulder:
            last = start if sign * start < sign * end else end
            shoulder = first_shoulder(pattern, last, sign, settings.shoulder, look / 2, noise)
            start = start if math.isnan(shoulder) else shoulder
        if sign * start < sign * end - 1e-12:
            sidelobe = highest(pattern, min(start, end), max(start, end), sidelobe, peaks)
        if wanted & _HALF_POWER:
            found.half_power[side] = half_power(pattern, end, sign, look / 2)
    if settings.folded:
        found.nulls[0], found.half_power[0] = -found.nulls[1], -found.half_power[1]
    if wanted & _PEAK:
        found.peak = highest(pattern, settings.low, settings.high, look, peaks[:1])  # none listed
    found.look, found.sidelobe = look, resolved(sidelobe, look, bound**2)
    found.depth = sidelobe / bound**2 if bound else 1.0
