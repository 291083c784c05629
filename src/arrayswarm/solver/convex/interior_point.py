"""A primal-dual interior-point method for dense second-order cone programmes.

Every direction of a pattern involves every weight, and sparse solvers such as HiGHS and Clarabel
gain nothing from dense linear algebra: see docs/convex.md. This is the textbook method, with
Nesterov and Todd's scaling and Mehrotra's predictor and corrector.

A vector of a cone is its head and then its tail, and lies inside if head >= |tail|. The functions
below take one such vector in each row.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, qr, solve_triangular
from scipy.linalg.blas import dsyrk

from arrayswarm._typing import Floats

_MOST_STEPS = 60
_TO_THE_WALL = 0.98  # of the way, which a step may go
_VANISHED = 1e-9  # a gap this small ends the search even if the optimum is 0
_FEASIBLE = 1e-7
_ROWS_AT_ONCE = 2048


class Cones(NamedTuple):
    """The constraints |tails[k] @ z| <= offset + heads[k] @ z. One head may serve them all."""

    tails: Floats  # [cone, component, variable]
    heads: Floats  # [cone, variable]
    offset: float = 0.0

    @property
    def rows(self) -> Floats:
        return self.tails.reshape(-1, self.tails.shape[2])

    def times(self, z: Floats) -> Floats:
        vectors = np.empty((len(self.tails), 1 + self.tails.shape[1]))
        vectors[:, 0], vectors[:, 1:] = self.heads @ z, (self.rows @ z).reshape(len(vectors), -1)
        return vectors

    def at(self, z: Floats) -> Floats:
        vectors = self.times(z)
        vectors[:, 0] += self.offset
        return vectors

    def transposed_times(self, vectors: Floats) -> Floats:
        return self.by_head(vectors[:, 0]) @ self.heads + vectors[:, 1:].ravel() @ self.rows

    def by_head(self, values: Floats) -> Floats:
        return values if len(self.heads) > 1 else values.sum(keepdims=True)


class Optimum(NamedTuple):
    z: Floats
    slacks: list[Floats]  # each block's vectors at z
    multipliers: list[Floats]  # and their dual vectors


def maximise(
    gain: Floats, ridge: float, blocks: list[Cones], tolerance: float, tick: Callable[[], None]
) -> Optimum:
    """Maximise gain @ z - ridge |z|² / 2, to within a share `tolerance`. Each step calls `tick`.

    An array can hide huge weights in its invisible region, so the rows are nearly dependent. The
    search takes place in variables that make them orthonormal.
    """
    parts = [part for cones in blocks for part in (cones.rows, cones.heads)]
    change = solve_triangular(triangular_root(parts, ridge), np.eye(len(gain)))
    blocks = [
        Cones((one.rows @ change).reshape(one.tails.shape), one.heads @ change, one.offset)
        for one in blocks
    ]
    found = _search(gain @ change, ridge * change.T @ change, blocks, tolerance, tick)
    return found._replace(z=change @ found.z)


def triangular_root(parts: list[Floats], ridge: float) -> Floats:
    """Return R with R'R = A'A + ridge I, from A's rows. Forming A'A would lose digits."""
    size = parts[0].shape[1]
    stacked = np.empty((size + sum(map(len, parts)), size), order="F")
    np.concatenate([*parts, np.sqrt(ridge) * np.eye(size)], out=stacked)
    return qr(stacked, overwrite_a=True, mode="raw", check_finite=False)[1]


def _search(
    gain: Floats, hessian: Floats, blocks: list[Cones], tolerance: float, tick: Callable[[], None]
) -> Optimum:
    z = np.zeros(len(gain))
    slacks = [np.eye(1, 1 + one.tails.shape[1]).repeat(len(one.tails), axis=0) for one in blocks]
    count = sum(map(len, slacks))
    duals = [unit * np.linalg.norm(gain) / np.sqrt(count) for unit in slacks]
    infeasible = 1.0  # the share of the first residuals that is left
    for _ in range(_MOST_STEPS):
        gap = sum(map(np.vdot, slacks, duals))
        if gap < max(tolerance * (gain @ z), _VANISHED) and infeasible < _FEASIBLE:
            break
        tick()
        try:
            with np.errstate(divide="raise", invalid="raise"):
                newton = _Newton(gain - hessian @ z, hessian, blocks, z, slacks, duals)
                move, to_slacks, to_duals, length = newton.step(gap / count)
        except (np.linalg.LinAlgError, FloatingPointError):  # rounding has taken over
            break
        z = z + length * move
        infeasible = infeasible * (1 - length)
        slacks = [old + length * change for old, change in zip(slacks, to_slacks, strict=True)]
        duals = [old + length * change for old, change in zip(duals, to_duals, strict=True)]
    return Optimum(z, slacks, duals)


class _Scaling:
    """The matrix W of each cone for which W @ dual = inverse(W) @ slack. That is `middle`."""

    def __init__(self, slack: Floats, dual: Floats) -> None:
        sizes = np.sqrt(_determinant(slack))[:, None], np.sqrt(_determinant(dual))[:, None]
        axis = slack / sizes[0] + _reflected(dual) / sizes[1]
        cosine = _dot(slack, dual)[:, None] / (sizes[0] * sizes[1])
        self.axis = axis / np.sqrt(2 + 2 * cosine)
        self.factor = np.sqrt(sizes[1] / sizes[0])
        self.middle = self.inverse(slack)

    def inverse(self, vectors: Floats) -> Floats:
        head = self.axis[:, 0]
        tail = self.axis[:, 1:]
        along = _dot(tail, vectors[:, 1:])
        result = vectors.copy()
        result[:, 0] = head * vectors[:, 0] - along
        result[:, 1:] += tail * (along / (1 + head) - vectors[:, 0])[:, None]
        return result * self.factor

    def add_normal(self, cones: Cones, normal: Floats) -> None:
        """Add the block's part of the normal equations to the upper triangle."""
        head = self.axis[:, 0]
        tail = self.axis[:, 1:]
        factor = self.factor[:, 0]
        # The tails' own part of inverse(W)² is I + 2 tail tail', and this is its root.
        bent = tail * (2 / (1 + np.sqrt(1 + 2 * _dot(tail, tail))))[:, None]
        for first in range(0, len(tail) if tail.size else 0, _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            rows = cones.tails[part]
            if tail.shape[1] == 1:
                rows = rows * (factor[part, None] * (1 + bent[part] * tail[part]))[:, None]
            else:
                along = tail[part, None] @ rows
                rows = (rows + bent[part, :, None] * along) * factor[part, None, None]
            dsyrk(1.0, rows.reshape(-1, len(normal)).T, 1.0, normal, overwrite_c=True)
        if cones.heads.any():
            own = cones.heads * cones.by_head(factor**2 * (2 * head**2 - 1))[:, None]
            mixed = ((2 * factor**2 * head)[:, None] * tail).ravel() @ cones.rows
            # Only cones without tails have a head each, so one row of `mixed` is enough.
            cross = np.outer(cones.heads[0], mixed)
            normal += cones.heads.T @ own - cross - cross.T


class _Newton:
    """The optimality conditions, linearised at one point."""

    def __init__(
        self,
        slope: Floats,
        hessian: Floats,
        blocks: list[Cones],
        z: Floats,
        slacks: list[Floats],
        duals: list[Floats],
    ) -> None:
        self._blocks = blocks
        self._scalings = list(map(_Scaling, slacks, duals))
        self._residuals = [slack - one.at(z) for one, slack in zip(blocks, slacks, strict=True)]
        self._slope = slope + sum(map(Cones.transposed_times, blocks, duals))
        normal = hessian.copy(order="F")
        for cones, scaling in zip(blocks, self._scalings, strict=True):
            scaling.add_normal(cones, normal)
        factor = cho_factor(normal, overwrite_a=True, check_finite=False)
        self._solve = partial(cho_solve, factor, check_finite=False)

    def step(self, mean_gap: float) -> tuple[Floats, list[Floats], list[Floats], float]:
        """Return the changes of z, the slacks and the duals, and how much of them to take."""
        middles = [scaling.middle for scaling in self._scalings]
        _, _, scaled, length = self._direction([-middle for middle in middles])
        centre = (1 - min(length, 1)) ** 3 * mean_gap
        aims = []
        for middle, (of_slack, of_dual) in zip(middles, scaled, strict=True):
            aim = -_product(of_slack, of_dual)
            aim[:, 0] += centre
            aims.append(_quotient(aim, middle) - middle)
        move, to_slacks, scaled, length = self._direction(aims)
        to_duals = [one.inverse(pair[1]) for one, pair in zip(self._scalings, scaled, strict=True)]
        return move, to_slacks, to_duals, min(_TO_THE_WALL * length, 1)

    def _direction(
        self, aims: list[Floats]
    ) -> tuple[Floats, list[Floats], list[tuple[Floats, Floats]], float]:
        """Return the step in which each scaled slack's and dual's changes add up to their aim."""
        each = list(zip(self._blocks, self._scalings, self._residuals, aims, strict=True))
        pulls = (
            cones.transposed_times(scaling.inverse(aim + scaling.inverse(residual)))
            for cones, scaling, residual, aim in each
        )
        move = self._solve(self._slope + sum(pulls))
        to_slacks = []
        scaled = []
        length = np.inf
        for cones, scaling, residual, aim in each:
            to_slacks.append(cones.times(move) - residual)
            of_slack = scaling.inverse(to_slacks[-1])
            scaled.append((of_slack, aim - of_slack))
            length = min(length, *(_to_wall(scaling.middle, change) for change in scaled[-1]))
        return move, to_slacks, scaled, length


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->i", a, b)


def _reflected(vectors: Floats) -> Floats:
    return np.concatenate([vectors[:, :1], -vectors[:, 1:]], axis=1)


def _determinant(vectors: Floats) -> Floats:
    return vectors[:, 0] ** 2 - _dot(vectors[:, 1:], vectors[:, 1:])


def _product(a: Floats, b: Floats) -> Floats:
    """Return the Jordan product, which is 0 where a slack and its dual are complementary."""
    result = a[:, :1] * b + b[:, :1] * a
    result[:, 0] = _dot(a, b)
    return result


def _quotient(a: Floats, b: Floats) -> Floats:
    """Return the x for which `_product(b, x)` is a."""
    head = (_dot(_reflected(b), a) / _determinant(b))[:, None]
    return np.concatenate([head, (a[:, 1:] - head * b[:, 1:]) / b[:, :1]], axis=1)


def _to_wall(inside: Floats, change: Floats) -> float:
    """Return the longest step that keeps every vector in its cone."""
    room = _determinant(inside)
    slope = _dot(_reflected(inside), change) / room
    worst = (np.sqrt(np.maximum(slope**2 - _determinant(change) / room, 0)) - slope).max()
    return 1 / worst if worst > 0 else np.inf
