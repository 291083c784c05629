"""Subarrays: neighbouring elements that share one weight, and perhaps their steering too."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.built.feed import Feed, Look, Move
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError, integer
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.partition import Partition

_SAME_DB = 0.01  # amplitudes that differ by less are one subarray's, in a table that names none


class Subarrays(Encoding):
    """The elements of a subarray share the excitation's factor, and the feed steers them.

    `labels` gives each element's subarray. If the geometry is a `Partition`, they are those of its
    start, and each point has its own.
    """

    def __init__(self, plain: Encoding, labels: Integers, steer_by: str, look: Look) -> None:
        super().__init__(plain.geometry, plain.excitation)
        self._labels = labels
        self._firsts = np.unique(labels, return_index=True)[1]  # an element of each subarray
        self._feed = Feed(steer_by=steer_by)
        self._move = Move((0.0, 0.0), look, 1.0)
        self._is_searched = isinstance(self.geometry, Partition)
        if self._is_searched and np.ptp(self.excitation.taper):
            raise InputError("subarrays of free sizes make their own taper, so leave taper out")

    def known(self) -> dict[str, Any]:
        known = super().known()
        if self._feed.is_exact(self._move):
            return known
        return known | {"columns": 0, "mirrored": False, "real": False}

    def assemble(self, places: Floats, variables: Floats) -> Batch:
        return self._feed.moved(self._unsteered(places, variables), self._move)

    def _unsteered(self, places: Floats, variables: Floats) -> Batch:
        batch = super().assemble(places, variables)
        if not isinstance(self.geometry, Partition):
            return batch._replace(subarrays=self._labels[None])
        labels = self.geometry.labels(places)
        shared = np.broadcast_to(batch.weights[:, self._firsts], (len(labels), len(self._firsts)))
        return batch._replace(weights=np.take_along_axis(shared, labels, 1), subarrays=labels)

    def pull_back(
        self, places: Floats, variables: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes
    ) -> tuple[Floats, Complexes]:
        design = self._unsteered(places[None], variables[None])
        by_x, by_y, by_weights = self._feed.vjp(design, self._move, by_x, by_y, by_weights)
        if self._is_searched:
            assert design.subarrays is not None
            starts = np.unique(design.subarrays, return_index=True)[1]
            by_shared = np.add.reduceat(by_weights, starts, axis=1)
            by_weights = np.zeros_like(by_weights)
            by_weights[:, self._firsts] = by_shared
        return super().pull_back(places, variables, by_x, by_y, by_weights)

    def subarrays_of(self, design: Array) -> Integers | None:
        if self._is_searched:  # each run of neighbours that share a number, or else an amplitude
            order = np.argsort(design.x)
            marks = _decibels(design.weights) if design.subarray is None else design.subarray
            begins = np.abs(np.diff(marks[order], prepend=np.inf)) > _SAME_DB
            return begins.cumsum()[np.argsort(order)]
        if len(design.x) != len(self._labels):
            raise InputError(f"the design has {len(design.x)} elements, not {len(self._labels)}")
        x, y = self.geometry.place(self.geometry.start[None])
        return self._labels[np.lexsort((x[0], y[0]))][_ranks(design)] + 1

    def as_excited(self, design: Batch) -> Complexes:
        return self._feed.moved(design, Move(self._move.look, (0.0, 0.0), 1.0)).weights

    def hardware_errors(self, design: Array) -> list[tuple[str, float, str]]:
        assert design.subarray is not None
        labels = np.unique_inverse(design.subarray)[1]
        extra = labels.max() + 1 - len(self._firsts)
        found = [("subarrays too many", float(extra), "")] if extra > 0 else []
        leaders = design.weights[np.unique(labels, return_index=True)[1]][labels]
        if not np.ptp(self.excitation.taper):
            spread = np.abs(_decibels(design.weights) - _decibels(leaders)).max()
            found.append(("amplitudes apart in a subarray", spread, "dB"))
        if self._feed.by_subarray:
            spread = np.abs(np.angle(design.weights * leaders.conj(), deg=True)).max()
            found.append(("phases apart in a subarray", spread, "deg"))
        return found


def read_sizes(geometry: Geometry, given: Any) -> Integers:
    """Return each element's subarray, from the keyword `subarray_size`."""
    sizes = given.tolist() if isinstance(given, np.ndarray) else given
    listed = sizes if isinstance(sizes, list | tuple) else [sizes]
    listed = [integer("subarray_size", size, 1, geometry.count) for size in listed]
    places = geometry.grid_places()
    if places is None:
        raise InputError("subarrays need elements that keep their neighbours: a line, ring or grid")
    if len(places) == 2:
        if len(listed) > 2:
            raise InputError(f"a planar subarray_size is a tile (along x, along y), not {given!r}")
        columns, rows = map(_equal_parts, places, np.resize(listed, 2))
        return np.unique_inverse(rows * geometry.count + columns)[1]
    if not isinstance(sizes, list | tuple):
        return _equal_parts(places[0], listed[0])
    if sum(listed) != geometry.count:
        raise InputError(f"subarray_size adds up to {sum(listed)}, not {geometry.count} elements")
    return np.repeat(np.arange(len(listed)), listed)[places[0]]


def shared_groups(groups: Integers, labels: Integers) -> Integers:
    """Return a geometry's symmetry groups, joined wherever they meet in a subarray."""
    factors = groups.max() + 1
    joined = np.arange(factors)
    for row in groups:
        nodes = factors + labels.max() + 1
        links = coo_array((np.ones(len(row)), (row, factors + labels)), shape=(nodes, nodes))
        parts = connected_components(links, directed=False)[1]
        least = np.full(nodes, factors)
        np.minimum.at(least, parts[row], row)
        joined[row] = least[parts[row]]
        # Mirror images hold the same groups, so each holds the least one of all that it joins.
        own_least = np.full(labels.max() + 1, factors)
        np.minimum.at(own_least, labels, row)
        if (own_least[labels] != joined[row]).any():
            raise InputError("the subarrays are not symmetric, so the array needs symmetric=False")
    return np.unique_inverse(joined)[1][groups]


def _equal_parts(places: Integers, size: int) -> Integers:
    if (count := places.max() + 1) % size:
        raise InputError(f"{count} elements in a row make no whole number of subarrays of {size}")
    return places // size


def _ranks(design: Array) -> Integers:
    """Return each element's number, counted row by row."""
    return np.argsort(np.lexsort((design.x.round(6), design.y.round(6))))


def _decibels(weights: Complexes) -> Floats:
    sizes = np.abs(weights)
    return 20 * np.log10(np.maximum(sizes / sizes.max(), 1e-12))
