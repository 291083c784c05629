"""An embedded pattern for each element: the array's field when that port alone is driven."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.built.field import Field
from arrayswarm.antenna.built.ports import (
    SAME_FREQUENCY,
    centred,
    packed,
    ports_of,
    require_count,
    unpacked,
)
from arrayswarm.antenna.directions import angles, cosines
from arrayswarm.antenna.element import Components, Tabulated, digest, stated_frequency
from arrayswarm.checks import InputError

_WHAT = "embedded patterns"
_SILENT = 1e-6  # a polarisation below this share of the largest field is left out
_OFF_CENTRE = 0.25  # wavelengths; the most that a pattern's phase centre may lie from its element
_NEAR_BROADSIDE = 60.0  # degrees of theta, within which phase centres are read
_COARSEST = 1.0  # lobe widths between two samples
_FIELD_STEP = 2.0  # degrees, at most, between the samples of a formula
_WRAP = 3  # planes of phi that are repeated at each end, to close the circle
_FIELDS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class PatternTable:
    """The patterns in front of the array, each with its phase referred to its own element."""

    theta: Floats
    phi: Floats  # just 0 and 180 in a single cut
    # [theta, phi, element, polarisation], after Ludwig's third definition, which has no jump at
    # broadside.
    fields: Complexes
    places: Floats  # [element, axis]
    radiated: Complexes  # |radiated @ weights| ** 2 adds up to the mean power over the sphere

    @property
    def single_cut(self) -> bool:
        return len(self.phi) == 2

    @cached_property
    def _spline(self) -> Any:
        if self.single_cut:
            signed = np.r_[-self.theta[:0:-1], self.theta]
            return make_interp_spline(signed, np.r_[self.fields[:0:-1, 1], self.fields[:, 0]])
        turns, planes = np.divmod(np.arange(-_WRAP, len(self.phi) + _WRAP + 1), len(self.phi))
        by_phi = make_interp_spline(self.phi[planes] + 360 * turns, self.fields[:, planes], axis=1)
        order = min(3, len(self.theta) - 1)
        by_both = make_interp_spline(self.theta, by_phi.c, order, axis=1)
        return NdBSpline((by_both.t, by_phi.t), by_both.c, (order, 3))

    def at(self, u: Floats, v: Floats) -> Complexes:
        """Interpolate the fields by cubic splines: [direction, element, polarisation]."""
        if self.single_cut:
            return self._spline(np.degrees(np.arcsin(np.clip(u, -1, 1))))
        return self._spline(np.column_stack(angles(u, v)))


@dataclass(frozen=True)
class Embedded(Tabulated):
    """All the patterns of one array. As an element, it is their root mean square."""

    table: PatternTable = field(kw_only=True, compare=False, repr=False)
    ports: tuple[int, ...] = field(kw_only=True, repr=False)  # the table's entry for each element

    @classmethod
    def of_table(cls, table: PatternTable) -> "Embedded":
        power = (np.abs(table.fields) ** 2).sum(axis=3).mean(axis=2)
        phi = np.r_[table.phi, table.phi[0] + 360]
        ports = tuple(range(len(table.places)))
        grid = table.theta, phi, np.sqrt(np.c_[power, power[:, 0]])
        name = f"embedded {digest(table.fields.real, table.fields.imag, np.abs(table.radiated))}"
        return cls(name, table.single_cut, grid=grid, table=table, ports=ports)

    def at(self, x: Floats, y: Floats) -> "Embedded":
        """Return the patterns in the order of an array's elements, or refuse that array."""
        return replace(self, ports=tuple(ports_of(_WHAT, self.table.places, x, y).tolist()))

    @cached_property
    def order(self) -> Integers:
        return np.array(self.ports)

    def fields(self, u: Floats, v: Floats) -> Complexes:
        """Return [direction, polarisation, element], without the phase of the position."""
        return self.table.at(u, v)[:, self.order].transpose(0, 2, 1)

    def total(self, x: Floats, y: Floats, weights: Complexes, u: Floats, v: Floats) -> Complexes:
        """Return an array's field: [direction, polarisation]."""
        total = np.empty((len(u), self.table.fields.shape[3]), complex)
        most = _FIELDS_AT_ONCE // len(x)
        for part in (slice(first, first + most) for first in range(0, len(u), most)):
            terms = weights * np.exp(2j * np.pi * (np.outer(u[part], x) + np.outer(v[part], y)))
            total[part] = (self.fields(u[part], v[part]) @ terms[..., None])[..., 0]
        return total

    def factor(self, x: Floats, y: Floats, weights: Complexes, u: Floats, v: Floats) -> Complexes:
        """Return what stands for the array factor: the field over that of the mean element."""
        total = self.total(x, y, weights, u, v)
        along = (polarisation(total).conj() * total).sum(axis=1)
        return along / np.sqrt(np.maximum(self.power(u, v), 1e-300))

    def record(self) -> dict[str, Any]:
        names = "theta", "phi", "fields", "places", "radiated"
        return {"embedded": packed(**{name: getattr(self.table, name) for name in names})}

    @classmethod
    def restored(cls, record: dict[str, Any]) -> "Embedded":
        return cls.of_table(PatternTable(**unpacked(record["embedded"])))


def polarisation(total: Complexes) -> Complexes:
    """Return the unit vector of each row of fields, turned so that its larger part is real."""
    larger = total[np.arange(len(total)), np.abs(total).argmax(axis=1), None]
    turned = total * np.exp(-1j * np.angle(larger)) + (larger == 0)
    return turned / np.linalg.norm(turned, axis=1, keepdims=True)


def is_embedded(element: Any) -> bool:
    return isinstance(element, Embedded | Field | list | tuple)


def as_embedded(given: Any, x: Floats, y: Floats) -> Embedded:
    """Return the patterns of a `Field`, or of a list with one for each element in turn."""
    if isinstance(given, Embedded):
        return given.at(x, y)
    theta, phi, fields = (
        _of_field(given, x, y) if isinstance(given, Field) else _of_patterns(given, x, y)
    )
    front = slice(np.searchsorted(theta, 90) + 1)
    places = centred(x, y)
    fields = fields / np.sqrt((np.abs(fields[front]) ** 2).sum(axis=3).mean(axis=2).max())
    u, v = _cosines(theta, phi)
    whole = fields * np.exp(2j * np.pi * (u * places[:, :1] + v * places[:, 1:]))
    table = PatternTable(
        theta[front], phi, fields[front].copy(), places, _radiated(theta, phi, whole)
    )
    return Embedded.of_table(table)


def _of_field(field: Field, x: Floats, y: Floats) -> tuple[Floats, Floats, Complexes]:
    """Return theta, phi and a formula's fields, in steps that resolve the array's lobes."""
    steps = math.ceil(90 / min(_FIELD_STEP, _enough(centred(x, y))))  # in a quarter turn
    theta, phi = np.linspace(0, 180, 2 * steps + 1), np.arange(4 * steps) * 90 / steps
    return theta, phi, field.sampled(x, y, theta, phi)


def _of_patterns(elements: Any, x: Floats, y: Floats) -> tuple[Floats, Floats, Complexes]:
    """Return theta, phi and the fields of a list with a pattern for each element."""
    require_count(_WHAT, len(elements), x)
    theta, phi, fields = _on_one_grid(elements)
    if np.ptp(y) and len(phi) == 2:
        raise InputError(f"the {_WHAT} are a single cut, but a planar array needs every phi")
    fields = _from_own_centres(fields, theta, *_cosines(theta, phi), x, y)
    _warn_if_coarse(theta[: np.searchsorted(theta, 90) + 1], phi, centred(x, y))
    return theta, phi, fields


def _cosines(theta: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """Return the u and v of a grid, with room for the elements and the polarisations."""
    u, v = cosines(theta[:, None], phi)
    return u[..., None, None], v[..., None, None]


def _on_one_grid(elements: Sequence[Any]) -> tuple[Floats, Floats, Complexes]:
    """Return theta, phi and the fields as a `PatternTable` has them, behind the array too."""
    parts: list[Components] = []
    for count, element in enumerate(elements, start=1):
        if not isinstance(element, Tabulated) or element._components is None:
            raise InputError(
                f"embedded pattern {count} has no complex field; each must come from a solver's "
                "far-field file that holds E-theta and E-phi with their phases"
            )
        parts.append(own := element._components)
        if not all(map(np.array_equal, (own.theta, own.phi), (parts[0].theta, parts[0].phi))):
            raise InputError(f"embedded pattern {count} has other angles than the first")
    stated = [one for one in map(stated_frequency, elements) if one]
    if stated and max(stated) > min(stated) * (1 + SAME_FREQUENCY):
        raise InputError(
            f"the {_WHAT} are at different frequencies, from {min(stated) / 1e9:g} to "
            f"{max(stated) / 1e9:g} GHz"
        )
    theta, phi = parts[0].theta, parts[0].phi
    planes = phi % 180 == 0 if elements[0].single_cut else np.ones(len(phi), bool)
    e_theta = np.stack([part.e_theta[:, planes] for part in parts], axis=2)
    e_phi = np.stack([part.e_phi[:, planes] for part in parts], axis=2)
    cosine, sine = (part[:, None] for part in cosines(90, phi[planes]))
    fields = np.stack([e_theta * cosine - e_phi * sine, e_theta * sine + e_phi * cosine], axis=3)
    sizes = np.abs(fields).max(axis=(0, 1, 2))
    return theta, phi[planes], fields[..., sizes > _SILENT * sizes.max()]


def _from_own_centres(
    fields: Complexes, theta: Floats, u: Floats, v: Floats, x: Floats, y: Floats
) -> Complexes:
    """Return the fields with each one's phase referred to its own element.

    Solvers refer the phases to the origin or to each element. The phase's slope tells which.
    """
    near = theta <= _NEAR_BROADSIDE
    moved = fields * np.exp(-2j * np.pi * (u * x[:, None] + v * y[:, None]))
    readings = [(one, _phase_centres(one[near], u[near], v[near])) for one in (moved, fields)]
    strays = [np.hypot(*(centres - np.median(centres, axis=0)).T) for _, centres in readings]
    best = int(np.argmin([np.mean(stray) for stray in strays]))
    if strays[best].max() > _OFF_CENTRE:
        raise InputError(
            f"the {_WHAT} do not fit the positions: by its phase, pattern "
            f"{strays[best].argmax() + 1} comes from {strays[best].max():.2f} wavelengths away "
            "from its element; check the order of the files, the positions and the frequency"
        )
    own, centres = readings[best]
    shift = np.median(centres, axis=0)  # of the solver's origin, which changes no level
    return own * np.exp(-2j * np.pi * (u * shift[0] + v * shift[1]))


def _phase_centres(fields: Complexes, u: Floats, v: Floats) -> Floats:
    """Return each pattern's (x, y), by least squares on the change of its phase along theta."""
    products = (fields[1:] * fields[:-1].conj()).sum(axis=3).reshape(-1, fields.shape[2])
    steps = 2 * np.pi * np.column_stack([np.diff(axis, axis=0).ravel() for axis in (u, v)])
    centres = [
        np.linalg.lstsq(steps * weight[:, None], turn * weight, rcond=1e-6)[0]
        for weight, turn in zip(np.sqrt(np.abs(products.T)), np.angle(products.T), strict=True)
    ]
    return np.array(centres)


def _radiated(theta: Floats, phi: Floats, whole: Complexes) -> Complexes:
    """Return a square root of the matrix of the patterns' mean products over the sphere."""
    edges = np.radians(np.r_[theta[0], (theta[1:] + theta[:-1]) / 2, theta[-1]])
    widths = np.diff(phi, append=phi[0] + 360)
    shares = np.outer(-np.diff(np.cos(edges)) / 2, (widths + np.roll(widths, 1)) / 720)
    rows = (whole * np.sqrt(shares)[..., None, None]).swapaxes(2, 3).reshape(-1, whole.shape[2])
    return np.asarray(np.linalg.qr(rows, mode="r"))


def _enough(places: Floats) -> float:
    """Return a step in degrees that samples each of the array's lobes twice."""
    return float(np.degrees(_COARSEST / max(np.hypot(*np.ptp(places, axis=0)), 1)) / 2)


def _warn_if_coarse(theta: Floats, phi: Floats, places: Floats) -> None:
    step = max(np.diff(theta).max(), np.diff(phi).max() if len(phi) > 2 else 0)
    enough = _enough(places)
    if step > 2 * enough:
        warnings.warn(
            f"the {_WHAT} have steps of {step:g} degrees, wider than the array's lobes, so deep "
            f"levels and the directivity are rough; export steps of {enough:.2g} or less",
            stacklevel=2,
        )
