"""Tabu search on samples of the sidelobes, where a move changes the field by one group's term.

Each step takes the move with the lowest weighted 4-norm of the samples, even if that is worse. The
norm leads better than the highest sample, since it sees every lobe. A sample gains weight while it
is too high, which drives the walk out of a local optimum and towards level sidelobes.

A move that rests is not scored, and so costs nothing. The group that moved rests for some steps,
and so does a move that scored badly. The samples only propose designs; the problem's own evaluator
judges them.
"""

from typing import Any, NamedTuple

import numba
import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.jit import COMPILED, helper, inlined, kernel

_PROPOSALS = 8  # of each walk
_GAIN = 0.15  # of weight, in each step in which a sample is above the walk's best level
_FADING = 0.01  # the share of its gains that a weight loses in each step
_POOR_REST = 3.0  # steps, for a move that is as far behind the best one as the average move
_NULL_WEIGHT = 0.5  # of a null's excess field, beside the sidelobes' own
_MISS = 1e3  # ranks a design that misses a null after all that meet them
_SAME = 1e-5  # levels within this share of each other are taken to be those of one design
_TINY = 1e-12


class Samples(NamedTuple):
    """Each group's field. The last row is that of the elements that never change."""

    exact: Complexes  # [group, direction], in the look direction and then at each null
    depths: Floats  # each null's limit, as a ratio of fields
    sidelobes: Any  # [group, real or imaginary, direction], in single precision; 1 part if all real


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


@kernel
def walk(
    samples: Samples, moves: Moves, start: Integers, rests: Integers, budget: int
) -> tuple[Integers, Floats, int]:
    """Take a step for each of `rests`: the number of steps for which its group then stays as it is.

    Returns the best candidates, their scores, and how many were scored, which is at most `budget`.
    """
    levels = start.copy()
    kinds, groups = len(moves.axes), start.shape[1]
    exact = samples.exact[-1].copy()
    field = samples.sidelobes[-1].copy()
    count = 0
    for g in range(groups):
        _add_term(exact, field, samples, g, _factor(moves, levels[0, g], levels[1, g]))
        count += moves.sizes[g] * levels[0, g]
    weights = np.ones(field.shape[1], np.float32)
    costs = np.empty((kinds, groups))
    free_from = np.zeros((kinds, groups), np.int64)
    found = np.zeros((_PROPOSALS, 2, groups), np.int64)
    scores = np.full(_PROPOSALS, np.inf)
    record = np.inf  # the lowest sidelobe level so far
    spent = 0

    for step, rest in enumerate(rests):
        lowest = np.inf
        chosen = (0, 0)
        for kind, axis in enumerate(moves.axes):
            for g in range(groups):
                costs[kind, g] = np.inf
                if free_from[kind, g] > step:
                    continue
                sign = _allowed_sign(moves, levels, count, kind, g)
                if not sign:
                    continue
                if spent == budget:
                    return found, scores, spent
                spent += 1
                change = _change(moves, levels, axis, g, sign)
                look, excess = _look_and_excess(exact, samples, g, change)
                total, top = _sums(field, samples.sidelobes[g], change, weights)
                costs[kind, g] = np.sqrt(np.sqrt(total)) / look + _NULL_WEIGHT * excess
                if costs[kind, g] < lowest:
                    lowest = costs[kind, g]
                    chosen = (kind, g)
                if _outside(moves, count + moves.sizes[g] * sign):
                    continue
                level = np.sqrt(top) / look
                record = min(record, level)
                score = level + _MISS * (1 + excess) * (excess > 0)
                place = _place_among(scores, score)
                if place >= 0:
                    scores[place] = score
                    _copy(levels, found[place])
                    found[place, axis, g] += sign
        if lowest == np.inf:
            continue
        _rest_poor_moves(costs, lowest, step, free_from)
        kind, g = chosen
        axis = moves.axes[kind]
        sign = _allowed_sign(moves, levels, count, kind, g)
        _add_term(exact, field, samples, g, _change(moves, levels, axis, g, sign))
        levels[axis, g] += sign
        count += moves.sizes[g] * sign
        for kind in range(kinds):
            free_from[kind, g] = step + 1 + rest
        if not _outside(moves, count):
            _reweigh(weights, field, record * _size(exact[0]))
    return found, scores, spent


@helper
def _allowed_sign(moves: Moves, levels: Integers, count: int, kind: int, g: int) -> int:
    """Return the change of level that this kind of move makes in a group; 0 if it is forbidden."""
    axis = moves.axes[kind]
    sign = moves.signs[kind] or (1 if levels[axis, g] < moves.upper[axis, g] else -1)
    inside = moves.lower[axis, g] <= levels[axis, g] + sign <= moves.upper[axis, g]
    # An exact count needs two moves, so one may leave the range if the next returns.
    strays = 0 < _outside(moves, count) <= _outside(moves, count + moves.sizes[g] * sign)
    return sign if inside and not strays else 0


@helper
def _outside(moves: Moves, count: int) -> int:
    return max(moves.fewest - count, count - moves.most, 0)


@helper
def _factor(moves: Moves, amplitude: int, phase: int) -> complex:
    if not moves.amplitude_step:
        return complex(amplitude)
    return np.exp(complex(amplitude * moves.amplitude_step, phase * moves.phase_step))


@helper
def _change(moves: Moves, levels: Integers, axis: int, g: int, sign: int) -> complex:
    """Return what a move adds to its group's factor."""
    amplitude, phase = levels[0, g], levels[1, g]
    moved = _factor(moves, amplitude + sign * (1 - axis), phase + sign * axis)
    return moved - _factor(moves, amplitude, phase)


@helper
def _look_and_excess(
    exact: Complexes, samples: Samples, g: int, change: complex
) -> tuple[float, float]:
    """Return the field in the look direction after a move, and by how much the nulls are missed."""
    look = _size(exact[0] + change * samples.exact[g, 0]) + _TINY
    excess = 0.0
    for k in range(1, len(exact)):
        null = _size(exact[k] + change * samples.exact[g, k]) / look
        excess += max(null - samples.depths[k - 1], 0.0)
    return look, excess


@helper
def _size(value: complex) -> float:
    return np.sqrt(value.real**2 + value.imag**2)


@inlined
def _moved(field: Any, term: Any, a: Any, b: Any, k: Any) -> tuple[Any, Any]:
    """Return both parts of a complex sample, with (a + jb) times a group's term added."""
    real = field[0, k] + a * term[0, k] - b * term[1, k]
    imaginary = field[1, k] + a * term[1, k] + b * term[0, k]
    return real, imaginary


@numba.njit(fastmath={"reassoc"})  # it may add in any order, and so many samples at once
def _compiled_sums(field: Any, term: Any, change: complex, weights: Any) -> tuple[float, float]:
    """Return the weighted sum of the squared powers after a move, and the highest power."""
    a, b = np.float32(change.real), np.float32(change.imag)
    total = np.float32(0)
    top = np.int32(0)  # positive numbers rank as their bits do, which compare many at once
    for k in range(len(weights)):
        if len(field) == 1:
            x = field[0, k] + a * term[0, k]
            power = x * x
        else:
            x, y = _moved(field, term, a, b, k)
            power = x * x + y * y
        total += weights[k] * power * power
        top = max(top, np.float32(power).view(np.int32))
    return float(total), float(np.int32(top).view(np.float32))


def _plain_sums(field: Any, term: Any, change: complex, weights: Any) -> tuple[float, float]:
    parts = np.array([1, 1j])[: len(field)]
    power = np.abs(parts @ field + change * (parts @ term)) ** 2
    return weights @ power**2, power.max()


_sums = _compiled_sums if COMPILED else _plain_sums


@helper
def _add_term(exact: Complexes, field: Any, samples: Samples, g: int, change: complex) -> None:
    for k in range(len(exact)):
        exact[k] += change * samples.exact[g, k]
    a, b = np.float32(change.real), np.float32(change.imag)
    term = samples.sidelobes[g]
    for k in range(field.shape[1]):
        if len(field) == 1:
            field[0, k] += a * term[0, k]
        else:
            field[0, k], field[1, k] = _moved(field, term, a, b, k)


@helper
def _reweigh(weights: Any, field: Any, limit: float) -> None:
    """Let each weight fade towards 1, and raise it if its sample is above the limit."""
    most = np.float32(limit * limit)
    kept = np.float32(1 - _FADING)
    low = np.float32(_FADING)
    high = np.float32(_FADING + _GAIN)
    for k in range(len(weights)):
        power = field[0, k] * field[0, k]
        if len(field) == 2:
            power += field[1, k] * field[1, k]
        weights[k] = kept * weights[k] + (high if power > most else low)


@helper
def _rest_poor_moves(costs: Floats, lowest: float, step: int, free_from: Integers) -> None:
    """Rest each move that was scored, by the square of how far it fell behind the best."""
    behind = _TINY
    scored = 0
    for cost in costs.flat:
        if cost < np.inf:
            behind += cost - lowest
            scored += 1
    for kind in range(len(costs)):
        for g in range(costs.shape[1]):
            if costs[kind, g] < np.inf:
                share = (costs[kind, g] - lowest) * scored / behind
                free_from[kind, g] = step + 1 + int(_POOR_REST * share**2)


@helper
def _place_among(scores: Floats, score: float) -> int:
    """Return the place of the worst proposal, if this score is better and is new; otherwise -1."""
    worst = 0
    for k in range(len(scores)):
        if abs(scores[k] - score) <= _SAME * min(score, 1.0):
            return -1
        if scores[k] > scores[worst]:
            worst = k
    return worst if score < scores[worst] else -1


@helper
def _copy(levels: Integers, copy: Integers) -> None:
    for g in range(levels.shape[1]):
        copy[0, g] = levels[0, g]
        copy[1, g] = levels[1, g]
