"""Tabu search on samples of the sidelobes, where a move changes the field by one group's term.

Each step takes the move with the lowest 16-norm of the samples, even if that is worse, and the
group that moved then rests for some steps. The norm leads better than the highest sample, since it
sees every high lobe. The samples only propose designs; the problem's own evaluator judges them.
"""

from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.jit import COMPILED, helper, inlined, kernel

_NEGLIGIBLE = 0.7  # of the highest sample; one that no move can lift above this is skipped
_NULL_WEIGHT = 0.5  # of a null's excess field, beside the sidelobes' own
_MISS = 1e3  # ranks a design that misses a null after all that meet them
_TINY = 1e-12


class Samples(NamedTuple):
    """Fields by direction: the look direction, then each null, then the sidelobe region."""

    terms: Any  # [direction, real or imaginary, group], in single precision; 1 part if all real
    reach: Floats  # for each direction, the size of its largest term
    fixed: Complexes  # of the elements that never change
    depths: Floats  # each null's limit, as a ratio of fields


class Moves(NamedTuple):
    """What `Lattice` says, and the limit on the number of elements that are on."""

    lower: Integers
    upper: Integers
    amplitude_step: float  # 0 if the amplitude level is the factor itself
    phase_step: float
    axes: Integers  # of each kind of move
    signs: Integers  # likewise; 0 switches between two levels
    sizes: Integers  # how many elements each group switches
    fewest: int
    most: int


@helper
def _factor(moves: Moves, amplitude: int, phase: int) -> complex:
    if not moves.amplitude_step:
        return complex(amplitude)
    return np.exp(complex(amplitude * moves.amplitude_step, phase * moves.phase_step))


@helper
def _compiled_sums(terms: Any, field: Any, rows: Integers, change: Any, sums: Any) -> None:
    """For each group's change of factor: the sum of |field| ** 16, and the highest power."""
    norms, tops, a, b = sums[0], sums[1], change[0], change[1]
    for k in rows:
        real, imaginary, c, d = field[k, 0], field[k, 1], terms[k, 0], terms[k, -1]
        if terms.shape[1] == 1:
            for g in range(len(norms)):
                moved = real + a[g] * c[g]
                _add(norms, tops, g, moved * moved)
        else:
            for g in range(len(norms)):
                x, y = real + a[g] * c[g] - b[g] * d[g], imaginary + a[g] * d[g] + b[g] * c[g]
                _add(norms, tops, g, x * x + y * y)


@inlined
def _add(norms: Any, tops: Any, g: int, power: Any) -> None:
    tops[g] = power if power > tops[g] else tops[g]
    power += np.float32(1e-4)  # numbers too small for single precision are very slow
    square = power * power
    fourth = square * square
    norms[g] += fourth * fourth


def _plain_sums(terms: Any, field: Any, rows: Integers, change: Any, sums: Any) -> None:
    parts = np.array([1, 1j])
    own = np.tensordot(terms[rows], parts[: terms.shape[1]], (1, 0))
    power = np.abs((field[rows] @ parts)[:, None] + own * (parts @ change)) ** 2
    sums[:] = (power**8).sum(axis=0), power.max(axis=0)


_sums = _compiled_sums if COMPILED else _plain_sums


@helper
def _term(terms: Any, k: int, g: int) -> complex:
    return complex(terms[k, 0, g], terms[k, 1, g] if terms.shape[1] == 2 else 0.0)


@helper
def _add_term(field: Complexes, terms: Any, g: int, change: complex) -> None:
    for k in range(len(field)):
        field[k] += change * _term(terms, k, g)


@helper
def _outside(moves: Moves, count: int) -> int:
    return max(moves.fewest - count, count - moves.most, 0)


@kernel
def walk(
    samples: Samples, moves: Moves, start: Integers, rests: Integers, budget: int
) -> tuple[Integers, Floats, int]:
    """One step for each of `rests`, the number of steps for which its group then stays as it is.

    Returns each step's best candidate, that one's score, and how many candidates were scored.
    """
    terms, levels, groups = samples.terms, start.copy(), start.shape[1]
    field, count, first = samples.fixed.copy(), 0, 1 + len(samples.depths)
    for g in range(groups):
        _add_term(field, terms, g, _factor(moves, levels[0, g], levels[1, g]))
        count += moves.sizes[g] * levels[0, g]
    found = np.empty((len(rests), 2, groups), np.int64)
    scores, free_from, spent = np.full(len(rests), np.inf), np.zeros(groups, np.int64), 0
    sizes, scaled = np.empty(len(field)), np.empty((len(field), 2), np.float32)
    rows, signs = np.empty(len(field), np.int64), np.empty(groups, np.int64)
    changes, change = np.empty(groups, np.complex128), np.empty((2, groups), np.float32)
    sums, record = np.empty((2, groups), np.float32), np.inf

    for step, rest in enumerate(rests):
        if spent + groups * len(moves.axes) > budget:
            break
        highest = _TINY * abs(field[0]) + _TINY
        for k in range(first, len(field)):
            sizes[k] = np.sqrt(field[k].real ** 2 + field[k].imag ** 2)
            highest = max(highest, sizes[k])
        lowest, chosen, proposed = np.inf, (-1, 0, 0, 0j), (0, 0, 0)
        for kind, axis in enumerate(moves.axes):
            largest = 0.0
            for g in range(groups):
                a, p = levels[0, g], levels[1, g]
                sign = moves.signs[kind] or (1 if levels[axis, g] < moves.upper[axis, g] else -1)
                inside = moves.lower[axis, g] <= levels[axis, g] + sign <= moves.upper[axis, g]
                signs[g] = sign = sign if inside else 0
                moved = _factor(moves, a + sign * (1 - axis), p + sign * axis)
                changes[g] = moved - _factor(moves, a, p)
                largest = max(largest, abs(changes[g].real) + abs(changes[g].imag))
            unit, used = highest + largest * samples.reach[0], 0  # keeps the powers in range
            for k in range(first, len(field)):
                scaled[k, 0], scaled[k, 1] = field[k].real / unit, field[k].imag / unit
                rows[used] = k
                used += sizes[k] + largest * samples.reach[k] >= _NEGLIGIBLE * highest
            for g in range(groups):
                change[0, g], change[1, g] = changes[g].real / unit, changes[g].imag / unit
                sums[0, g] = sums[1, g] = 0
            _sums(terms, scaled, rows[:used], change, sums)

            for g in range(groups):
                spent += signs[g] != 0
                # An exact count needs two moves, so one may leave the range if the next returns.
                before = _outside(moves, count)
                after = _outside(moves, count + moves.sizes[g] * signs[g])
                if not signs[g] or 0 < before <= after:
                    continue
                look, excess = _size(field[0] + changes[g] * _term(terms, 0, g)) + _TINY, 0.0
                for k in range(1, first):
                    null = _size(field[k] + changes[g] * _term(terms, k, g)) / look
                    excess += max(null - samples.depths[k - 1], 0.0)
                score = np.sqrt(sums[1, g]) * unit / look + (_MISS + _MISS * excess) * (excess > 0)
                if not after and score < scores[step]:
                    scores[step], proposed = score, (g, axis, signs[g])
                norm = np.sqrt(np.sqrt(np.sqrt(np.sqrt(sums[0, g]))))
                cost = norm * unit / look + _NULL_WEIGHT * excess
                if cost < lowest and (free_from[g] <= step or cost < record * (1 - 1e-5)):
                    lowest, chosen = cost, (g, axis, signs[g], changes[g])
        for g in range(groups):
            found[step, 0, g], found[step, 1, g] = levels[0, g], levels[1, g]
        found[step, proposed[1], proposed[0]] += proposed[2]
        g, axis, sign, by = chosen
        if g >= 0:
            _add_term(field, terms, g, by)
            levels[axis, g] += sign
            count += moves.sizes[g] * sign
            free_from[g], record = step + 1 + rest, min(record, lowest)
    return found, scores, spent


@helper
def _size(value: complex) -> float:
    return np.sqrt(value.real**2 + value.imag**2)
