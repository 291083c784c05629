"""Element patterns: isotropic, cos^q, a half-wave dipole, or a table."""

import hashlib
import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import angles, cosines
from arrayswarm.antenna.interpolation import bilinear
from arrayswarm.checks import InputError, number, unknown

_WIDEST_PHI_STEP = 90.0
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Element:
    """The pattern of one element. Build a measured one with `from_cut` or `from_grid`.

    For a formula of your own, write a subclass with `magnitude` or with `power`.

    Args:
        name: What results call it.
    """

    name: str = "isotropic"

    single_cut = False  # it is known only in the plane of a linear array

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(
                f"an element's first argument is its name, not {self.name!r}; give a subclass's "
                "own fields by keyword"
            )

    def magnitude(self, theta: Floats, phi: Floats) -> Floats:
        """Return the field, on any scale, at arrays of theta (0 to 180) and phi (0 to 360)."""
        if type(self).magnitude is not Element.magnitude:  # a subclass builds on the isotropic one
            return np.ones(np.broadcast(theta, phi).shape)
        power = np.asarray(self.power(*cosines(theta, phi)))
        if power.min(initial=0) < -_ROUNDING * power.max(initial=1):
            raise ValueError(f"its power is negative, down to {power.min():g}")
        return np.sqrt(np.maximum(power, 0))

    def power(self, u: ArrayLike, v: ArrayLike = 0.0) -> Floats:
        """Return the power in front of the array; beyond visible space, that at its edge."""
        if type(self).magnitude is Element.magnitude:
            return np.ones(np.broadcast(u, v).shape)
        return np.abs(self.magnitude(*angles(u, v))) ** 2

    @staticmethod
    def from_cut(theta_deg: ArrayLike, power: ArrayLike) -> "Element":
        """Make an element from one cut along a linear array.

        Args:
            theta_deg: Ascending angles that cover -90 to 90 degrees.
            power: The linear power at each, on any scale.

        Returns:
            An element that suits a linear array, but gives no directivity.
        """
        theta = _ascending("theta", theta_deg)
        _require_coverage(theta, -90)
        fields = _fields(power, theta.shape)
        knots = np.union1d(np.abs(theta[np.abs(theta) < 90]), [0.0, 90.0])
        sides = [np.interp(sign * knots, theta, fields) for sign in (1, -1, 1)]
        return Tabulated.of(knots, np.array([0.0, 180.0, 360.0]), np.column_stack(sides), True)

    @staticmethod
    def from_grid(theta_deg: ArrayLike, phi_deg: ArrayLike, power: ArrayLike) -> "Element":
        """Make an element from its power on a grid of directions.

        Args:
            theta_deg: Ascending angles from 0 to at least 90 degrees.
            phi_deg: Ascending angles all the way round.
            power: The linear power, with a row for each theta and a column for each phi.

        Returns:
            An element that suits any array.
        """
        theta, phi = _ascending("theta", theta_deg), _ascending("phi", phi_deg)
        _require_coverage(theta, 0)
        fields = _fields(power, (len(theta), len(phi)))
        phi, columns = np.unique(phi % 360, return_index=True)
        widest = np.diff(phi, append=phi[0] + 360).max()
        if widest > _WIDEST_PHI_STEP:
            raise InputError(
                f"the element pattern leaves {widest:g} degrees of phi uncovered; it must go all "
                f"the way round in steps of at most {_WIDEST_PHI_STEP:g}"
            )
        wrapped = np.r_[phi[-1] - 360, phi, phi[0] + 360]
        return Tabulated.of(
            theta, wrapped, fields[:, np.r_[columns[-1], columns, columns[0]]], False
        )


@dataclass(frozen=True)
class Cosine(Element):
    """A field of cos^q theta in front of the array, and none behind."""

    q: float = 1.0

    def magnitude(self, theta: Floats, phi: Floats) -> Floats:
        cosine = np.sin(np.radians(90 - theta)) + 0 * phi
        return np.where(cosine >= 0, np.abs(cosine) ** self.q, 0)


class Dipole(Element):
    """A half-wave dipole along x."""

    def magnitude(self, theta: Floats, phi: Floats) -> Floats:
        u = np.abs(np.sin(np.radians(theta)) * np.cos(np.radians(phi)))
        return np.sin(np.pi / 2 * (1 - u)) / np.sqrt(np.maximum(1 - u**2, 1e-30))


@dataclass(frozen=True)
class DipoleAlongY(Element):
    """The element of `coupling="dipoles"`. Over a band, its length in wavelengths changes."""

    length: float = 0.5

    def magnitude(self, theta: Floats, phi: Floats) -> Floats:
        v = cosines(theta, phi)[1]
        half = np.pi * self.length / 2
        field = np.sin(half * (1 + v)) * np.sin(half * (1 - v)) / np.sin(half) ** 2
        return np.abs(field) / np.sqrt(np.maximum(1 - v**2, 1e-30))


@dataclass(frozen=True, eq=False)
class Components:
    """The complex far field as its file gave it: not normalised, and with its own phase centre.

    Both fields are indexed [theta, phi]. Theta ascends from 0 to at most 180 degrees, and phi from
    0 to below 360. A positive phase leads, as in the weights.
    """

    theta: Floats
    phi: Floats
    e_theta: Complexes
    e_phi: Complexes

    # Elements are cached by value, and embedded patterns may differ only in phase.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Components) and all(
            map(np.array_equal, vars(self).values(), vars(other).values())
        )

    def __hash__(self) -> int:
        return hash(self.e_theta.shape)


@dataclass(frozen=True)
class Tabulated(Element):
    """A field interpolated linearly in theta and phi. Its name is a digest of that field alone."""

    grid: tuple[Floats, Floats, Floats] = field(kw_only=True, compare=False, repr=False)
    single_cut: bool = False
    # What its file held beside the total power. The frequency is in hertz.
    _frequency: float | None = field(default=None, kw_only=True, compare=False, repr=False)
    _components: Components | None = field(default=None, kw_only=True, repr=False)

    @classmethod
    def of(cls, theta: Floats, phi: Floats, fields: Floats, single_cut: bool) -> "Tabulated":
        grid = theta, phi, np.ascontiguousarray(fields)
        return cls(f"table {digest(*grid)}", single_cut, grid=grid)

    def magnitude(self, theta: Floats, phi: Floats) -> Floats:
        return np.where(theta <= self.grid[0][-1], bilinear(*self.grid, theta, phi), 0.0)


def stated_frequency(element: Element) -> float | None:
    """Return the frequency of the pattern in hertz, if it came from a file that gives one."""
    return element._frequency if isinstance(element, Tabulated) else None


def digest(*arrays: Floats) -> str:
    """Return a short name for some numbers, which rounding does not change."""
    return hashlib.sha256(b"".join(part.astype("<f4").tobytes() for part in arrays)).hexdigest()[
        :12
    ]


def as_element(element: "str | Element") -> Element:
    if isinstance(element, Element):
        return element
    if callable(element):
        raise InputError(f"element must be a name or an instance of an Element, not {element!r}")
    name = str(element).lower().replace(" ", "")
    if name == "isotropic":
        return Element()
    if name == "dipole":
        return Dipole(name)
    if name == "dipole-y":
        return DipoleAlongY(name)
    if match := re.fullmatch(r"cos(?:\^(-?\d*\.?\d+))?", name):
        return Cosine(name, number("q in cos^q", float(match[1] or 1), 0, 100))
    if name.startswith("cos"):
        raise InputError(f"unknown element {element!r}; write 'cos', or a power such as 'cos^2'")
    raise InputError(unknown("element", element, ["isotropic", "dipole", "cos", "cos^1.5"]))


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        return np.array(values, float)
    except (TypeError, ValueError):
        raise InputError(f"an element pattern's {name} must be an array of numbers") from None


def _ascending(name: str, values: ArrayLike) -> Floats:
    knots = _numbers(name, values)
    if knots.ndim != 1 or len(knots) < 2 or not np.all(np.diff(knots) > 0):
        raise InputError(f"an element pattern needs two or more ascending values of {name}")
    return knots


def _require_coverage(theta: Floats, start: int) -> None:
    if theta[0] > start or theta[-1] < 90:
        raise InputError(
            f"the element pattern covers theta from {theta[0]:g} to {theta[-1]:g} degrees, but "
            f"{start} to 90 is needed; it is never extrapolated"
        )


def _fields(power: ArrayLike, shape: tuple[int, ...]) -> Floats:
    power = _numbers("power", power)
    if power.shape != shape:
        raise InputError(f"the element pattern has shape {power.shape}, but its angles {shape}")
    if not (np.isfinite(power).all() and power.min() >= 0 and power.max() > 0):
        raise InputError("an element pattern's power must be finite, not negative and not all 0")
    return np.sqrt(power / power.max())
