"""The kernel that scans a batch of designs along one cut."""

import numpy as np

from arrayswarm.antenna.lanes import WIDTH, largest, load, maximum, room, splat
from arrayswarm.antenna.lobes import MARGIN, first_minimum, half_power, highest
from arrayswarm.antenna.sampling import (
    TAPS,
    TERM_ROWS,
    Pattern,
    fill_in,
    load_terms,
    power_at,
    sum_directly,
)
from arrayswarm.antenna.scanner import (
    DEPTH,
    HALVES,
    LOOK,
    NOISE,
    NULLS,
    PEAK,
    SIDE,
    WITH_HALVES,
    WITH_NULLS,
    WITH_PEAK,
)
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.jit import helper, inlined, kernel

# A cut's frame: its settings as one array, which is far cheaper to pass than so many arguments.
# LENGTH is the one that the grid is sized for, or 0 if a shorter design may not take a coarser one.
POINTS, LOW, HIGH, STEP, LOOK_U, EDGE, CAP_LOW, CAP_HIGH, MIRRORED, FOLDED, TO_NULLS, LENGTH = (
    range(12)
)


@kernel
def scan_line(
    x: Floats,
    weights: Complexes,
    sums: Floats,
    frame: Floats,
    gains: Floats,
    gain_by_angle: Floats,
    wanted: int,
    lobes: Floats,
    crests: Floats,
) -> float:
    """Fill `lobes`, and return the least depth. `sums` are one design's coarse ones, or empty."""
    terms = room(TERM_ROWS, (x.shape[1] + 1) // 2 if frame[MIRRORED] else x.shape[1])
    coarse = sums if len(sums) else room(2, int(frame[POINTS]) // WIDTH + TAPS - 1)
    work = terms, coarse, room(1, int(frame[POINTS]))[0], gains, gain_by_angle
    return _scan(x, weights, len(sums) > 0, frame, work, wanted, lobes, crests)


@helper
def _scan(
    x: Floats,
    weights: Complexes,
    summed: bool,
    frame: Floats,
    work: tuple[Floats, ...],
    wanted: int,
    lobes: Floats,
    crests: Floats,
) -> float:
    terms, coarse, power, gains, gain_by_angle = work
    mirrored, span, least = frame[MIRRORED] > 0, frame[HIGH] - frame[LOW], np.inf
    for row in range(len(lobes)):
        design = x[min(row, len(x) - 1)], weights[min(row, len(weights) - 1)]
        used, real, bound = load_terms(terms, design[0], design[1], mirrored)
        step, samples = frame[STEP], power
        if frame[LENGTH] and not summed:
            share = min(max(2 * _reach(terms[0]) / frame[LENGTH], 0.5), 1.0)
            steps = int(share * span / step + 0.999)
            step, samples = span / steps, power[: (steps // WIDTH + 1) * WIDTH + 2 * MARGIN]
        pattern = Pattern(
            terms,
            used,
            mirrored,
            real,
            gain_by_angle,
            frame[LOOK_U],
            frame[EDGE],
            samples,
            frame[LOW] - MARGIN * step,
            step,
        )
        if not summed:
            sum_directly(pattern, coarse)
        fill_in(pattern, coarse, gains)
        _read(pattern, frame, bound, wanted, lobes[row], crests)
        least = min(least, lobes[row, DEPTH])
    return least


@inlined
def _reach(places: Floats) -> float:
    reach = splat(0.0)
    for n in range(0, len(places), WIDTH):
        reach = maximum(reach, maximum(load(places, n), load(places, n) * -1.0))
    return largest(reach)


@inlined
def _read(
    pattern: Pattern, frame: Floats, bound: float, wanted: int, found: Floats, crests: Floats
) -> None:
    level, side, noise = power_at(pattern, 0.0), 0.0, NOISE * bound**2
    crests[0] = 0
    for flank in range(int(frame[FOLDED]), 2):
        way, end, cap = 2 * flank - 1, frame[LOW + flank], frame[CAP_LOW + flank]
        found[NULLS + flank], start = first_minimum(
            pattern, end, way, noise, wanted & WITH_NULLS > 0
        )
        if not (frame[TO_NULLS] and way * start < way * cap):
            start = cap
        if way * start < way * end - 1e-12:
            side = highest(pattern, min(start, end), max(start, end), side, crests)
        if wanted & WITH_HALVES:
            found[HALVES + flank] = half_power(pattern, end, way, level / 2)
    if frame[FOLDED]:
        found[NULLS], found[HALVES] = -found[NULLS + 1], -found[HALVES + 1]
    if wanted & WITH_PEAK:
        found[PEAK] = highest(pattern, frame[LOW], frame[HIGH], level, crests[:1])
    found[LOOK], found[SIDE] = level, side if side > noise else 0.0
    found[DEPTH] = side / bound**2 if bound else 1.0
