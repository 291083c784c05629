"""Mutual coupling by a matrix: from what the generators drive to the currents that radiate.

The currents are scaled so that they equal the weights where nothing couples.
"""

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from numbers import Complex
from os import PathLike
from typing import Any, ClassVar, Self

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.built import dipoles
from arrayswarm.antenna.built.ports import (
    SAME_FREQUENCY,
    centred,
    packed,
    ports_of,
    require_count,
    unpacked,
)
from arrayswarm.antenna.directions import steering
from arrayswarm.antenna.element import DipoleAlongY, Element, digest
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError, number

REFERENCE_OHMS = 50.0  # of an S matrix, and the usual load
_MOST_DIPOLES = 2_000
_PASSIVE = 1.05  # the most that an S matrix may amplify, by the noise of a measurement

Gradients = tuple[Floats, Floats, Complexes]  # rows of derivatives by x, y and the weights


@dataclass(frozen=True, eq=False, kw_only=True)
class Coupling(ABC):
    """How the elements of an array excite each other, each with a generator behind `load` ohms."""

    load: complex = REFERENCE_OHMS

    # Whether it is a formula of the positions, which may then move and keep their symmetry.
    follows_positions: ClassVar[bool]

    @abstractmethod
    def matrices(self, x: Floats, y: Floats) -> Complexes:
        """Return the matrix from weights to currents, for each row of positions."""

    @abstractmethod
    def at(self, x: Floats, y: Floats) -> Self:
        """Return the coupling in the order of an array's elements, or refuse that array."""

    @abstractmethod
    def tuned(self, share: float) -> Self:
        """Return the same hardware at this share of the frequency."""

    @property
    @abstractmethod
    def name(self) -> str:
        """It changes whenever the matrices do, unless only by the load."""

    @property
    def impedance_alone(self) -> complex:
        """In ohms, of a port whose current equals its weight."""
        return REFERENCE_OHMS

    @property
    def acceptance(self) -> complex:
        """A port's reflected power wave is its weight less this times its current."""
        return 2 * self.load.real / (self.impedance_alone + self.load)

    def element(self, given: Element) -> Element:
        """Return the pattern of one current."""
        return given

    def record(self) -> dict[str, Any]:
        """Return plain data from which `restored_coupling` makes it again."""
        return {"load": [self.load.real, self.load.imag]}

    def currents(self, batch: Batch, look: tuple[float, float]) -> Batch:
        """Return the designs with their currents in the place of their weights.

        Coupling acts on the steered weights, so steering is put in and taken out again.
        """
        steered = steering(batch.x, batch.y, look)
        driven = (batch.weights * steered)[..., None]
        currents = (self.matrices(batch.x, batch.y) @ driven)[..., 0]
        return batch._replace(weights=currents * steered.conj())

    def vjp(self, design: Batch, look: tuple[float, float], *by: Any) -> Gradients:
        """Turn derivatives by positions and currents into those by positions and weights."""
        by_x, by_y, by_currents = by
        x, y, weights = design.single()
        steered = steering(x, y, look)
        (matrix,) = self.matrices(design.x, design.y)
        driven = weights * steered
        currents = matrix @ driven
        shares = (by_currents * steered).conj()
        adjoint = shares @ matrix
        by_path = -2 * np.pi * (shares * currents - adjoint * driven).imag
        moved_x, moved_y = self._by_positions(x, y, adjoint, currents)
        by_x, by_y = by_x + look[0] * by_path + moved_x, by_y + look[1] * by_path + moved_y
        return by_x, by_y, (adjoint * steered).conj()

    def _by_positions(self, x: Floats, y: Floats, adjoint: Complexes, currents: Complexes) -> Any:
        """Return what the change of the matrix itself adds to the derivatives by x and by y."""
        return 0.0, 0.0


@dataclass(frozen=True, kw_only=True)
class Dipoles(Coupling):
    """Thin dipoles along y in free space, half a wave long at the design frequency."""

    length: float = dipoles.HALF_WAVE

    follows_positions = True

    @property
    def name(self) -> str:
        return "dipoles"

    @property
    def impedance_alone(self) -> complex:
        return dipoles.own_impedance(self.length)

    def matrices(self, x: Floats, y: Floats) -> Complexes:
        x, y = np.broadcast_arrays(x, y)
        return _dipole_matrices(self.length, self.load, x.shape, x.tobytes(), y.tobytes())

    def at(self, x: Floats, y: Floats) -> Self:
        if len(x) > _MOST_DIPOLES:
            raise InputError(f'coupling "dipoles" takes at most {_MOST_DIPOLES:,} elements')
        return self

    def tuned(self, share: float) -> Self:
        if not 0.5 <= share <= 1.5:
            raise InputError('coupling "dipoles" holds only within a band of 0.5 to 1.5')
        return replace(self, length=self.length * share)

    def element(self, given: Element) -> Element:
        if type(given) not in (Element, DipoleAlongY):
            raise InputError(
                'coupling "dipoles" makes every element a half-wave dipole along y; leave element '
                "out, or give your element's own S matrix as coupling"
            )
        return DipoleAlongY("dipole-y", self.length)

    def _by_positions(self, x: Floats, y: Floats, adjoint: Complexes, currents: Complexes) -> Any:
        adjoint = adjoint / (self.impedance_alone + self.load)
        return [
            ((adjoint @ slope) * currents - adjoint * (slope @ currents)).real
            for slope in _dipole_slopes(self.length, x.tobytes(), y.tobytes())
        ]


# Fixed positions, and every scan angle of moving ones, ask for the same matrices again.
@functools.lru_cache(maxsize=16)
def _dipole_matrices(length: float, load: complex, shape: Any, x: bytes, y: bytes) -> Complexes:
    places = (np.frombuffer(axis).reshape(shape) for axis in (x, y))
    circuits: Any = dipoles.impedances(next(places), next(places), length) + load * np.eye(shape[1])
    return np.linalg.inv(circuits) * circuits[:, :1, :1]


@functools.lru_cache(maxsize=2)
def _dipole_slopes(length: float, x: bytes, y: bytes) -> tuple[Complexes, Complexes]:
    return dipoles.slopes(np.frombuffer(x), np.frombuffer(y), length)


@dataclass(frozen=True, eq=False, kw_only=True)
class SMatrix(Coupling):
    """The S parameters of one array, referred to 50 ohms, at one or more frequencies."""

    s: Complexes  # [frequency, port, port]
    shares: Floats  # those frequencies, ascending, as shares of the design's
    places: Floats | None = None  # of the ports, once they are known

    follows_positions = False

    def __post_init__(self) -> None:
        if not np.isfinite(self.s).all():
            raise InputError("the S matrix of coupling must be finite")

    @property
    def name(self) -> str:
        return f"S matrix {digest(self.s.real, self.s.imag, self.shares)}"

    @functools.cached_property
    def _own(self) -> Complexes:
        """At the design frequency, interpolated linearly."""
        parts = [np.interp(1, self.shares, unit) for unit in np.eye(len(self.shares))]
        return np.tensordot(parts, self.s, 1)

    @functools.cached_property
    def _matrix(self) -> Complexes:
        """With a load of 50 ohms this is I - S."""
        s = self._own
        unit = np.eye(self.s.shape[1])
        circuit = REFERENCE_OHMS * (unit + s) + self.load * (unit - s)
        return (REFERENCE_OHMS + self.load) * np.linalg.solve(circuit, unit - s)

    def matrices(self, x: Floats, y: Floats) -> Complexes:
        return self._matrix[None]

    def at(self, x: Floats, y: Floats) -> Self:
        what = "ports in the S matrix"
        if self.places is None:
            require_count(what, self.s.shape[1], x)
            if (gain := np.linalg.norm(self._own, 2)) > _PASSIVE:
                raise InputError(
                    f"the S matrix gives out {gain**2:.3g} times the power that goes in; it must "
                    "hold complex ratios, not dB or impedances"
                )
            return replace(self, places=centred(x, y))
        order = ports_of(what, self.places, x, y)
        if np.array_equal(order, np.arange(len(order))):
            return self
        return replace(self, s=self.s[:, order][:, :, order], places=self.places[order])

    def tuned(self, share: float) -> Self:
        low, high = self.shares[[0, -1]]
        if not low - SAME_FREQUENCY <= share <= high + SAME_FREQUENCY:
            held = "only at" if low == high else f"from {low:.4g} to {high:.4g} of"
            raise InputError(
                f"the S matrix is known {held} the design frequency, but band reaches {share:.4g}"
            )
        places = None if self.places is None else self.places * share
        return replace(self, shares=self.shares / share, places=places)

    def record(self) -> dict[str, Any]:
        return super().record() | packed(s=self.s, shares=self.shares)


def restored_coupling(record: dict[str, Any] | None) -> Coupling | None:
    if record is None:
        return None
    load = complex(*record["load"])
    arrays = {key: record[key] for key in record if key != "load"}
    return SMatrix(load=load, **unpacked(arrays)) if arrays else Dipoles(load=load)


def as_coupling(given: Any, load: Any = None) -> Coupling | None:
    """Return the coupling that the keywords `coupling` and `load` give."""
    if given is None:
        if load is not None and _ohms(load) != REFERENCE_OHMS:
            raise InputError("load is the generators' impedance, which matters only with coupling")
        return None
    coupling = given if isinstance(given, Coupling) else _read(given)
    return coupling if load is None else replace(coupling, load=_ohms(load))


def _read(given: Any) -> Coupling:
    expected = 'coupling must be "dipoles", a Touchstone file or a square S matrix'
    if isinstance(given, str) and given == "dipoles":
        return Dipoles()
    if isinstance(given, str | PathLike):
        raise InputError(f"{expected}, not {str(given)!r}")
    try:
        s = np.array(given, complex)
    except (TypeError, ValueError):
        raise InputError(f"{expected}, not {given!r:.60}") from None
    if s.ndim != 2 or s.shape[0] != s.shape[1]:
        raise InputError(f"{expected}, not {f'shape {s.shape}' if s.ndim else repr(given)}")
    return SMatrix(s=s[None], shares=np.ones(1))


def _ohms(load: Any) -> complex:
    """Return a number, which may be complex, or (resistance, reactance)."""
    if isinstance(load, Complex) and load.imag:
        load = load.real, load.imag
    resistance, reactance = load if isinstance(load, list | tuple) and len(load) == 2 else (load, 0)
    resistance = resistance.real if isinstance(resistance, complex) else resistance
    return complex(number("load", resistance, 0), number("the reactance of load", reactance))
