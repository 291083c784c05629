"""Any element, ours or a user's, as the pattern models read it and as a study stores it."""

import math
import warnings
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.directions import angles
from arrayswarm.antenna.element import (
    Cosine,
    Dipole,
    DipoleAlongY,
    Element,
    Tabulated,
    as_element,
    digest,
)
from arrayswarm.antenna.sharing import shared
from arrayswarm.checks import InputError

_FORMULAS = (Element, Cosine, Dipole, DipoleAlongY)  # each is the same at (u, v) and (-u, -v)
_BUILT_IN = (*_FORMULAS, Tabulated, Embedded)
_LARGEST_SIZE = 16.0  # wavelengths; a pattern with a jump would ask for an endless grid
_STORED_THETA, _STORED_PHI = np.linspace(0, 180, 361), np.arange(0.0, 360, 2)
_RING_STEP = 1.0  # degrees
# A band makes a new dipole at each frequency. It is so smooth that this step is exact to 1e-14.
_DIPOLE_RING_STEP = 15.0

Record = str | dict[str, Any]  # a name, or the keywords of `from_cut` or `from_grid`


class NormalisedElement:
    """An element's pattern with a peak of 1, and what the fast paths may assume about it.

    Nothing is assumed about a user's subclass: its values are checked, and it is never taken to be
    symmetric.
    """

    def __init__(self, element: Element) -> None:
        self.source, self.single_cut = element, element.single_cut
        self.isotropic, self.even = type(element) is Element, type(element) in _FORMULAS
        self.is_built_in = type(element) in _BUILT_IN
        self._peak = 1.0
        self.size = 0.0  # what it adds to the array's, in wavelengths: its lobes must be resolved
        if not self.is_built_in:
            self._probe()

    def _probe(self) -> None:
        """Find a user's element's peak and size, and warn of what cannot be scored well."""
        kind, fields = type(self.source), self._sphere()
        if not fields.any():
            raise InputError(f"the element {kind.__name__} radiates nothing")
        if kind.magnitude is Element.magnitude and kind.power is Element.power:
            warnings.warn(
                f"the element {kind.__name__} is isotropic: it has no magnitude(theta, phi) and no "
                "power(u, v)",
                stacklevel=2,
            )
        self._peak = fields.max()
        size = _size(fields[_STORED_THETA <= 90] / self._peak)
        if size > _LARGEST_SIZE:
            warnings.warn(
                f"the element {kind.__name__} has a jump, or a lobe under about 3 degrees wide; "
                "levels there may be read too low",
                stacklevel=2,
            )
        self.size = min(size, _LARGEST_SIZE)

    def magnitude(self, theta: ArrayLike, phi: ArrayLike) -> Floats:
        """The field at theta (0 to 180 degrees) and phi (0 to 360)."""
        theta, phi = np.asarray(theta, float), np.asarray(phi, float)
        if type(self.source) not in _FORMULAS:  # these take one sine for a whole row of a grid
            theta, phi = np.broadcast_arrays(theta, phi)
        if self.is_built_in:
            return self.source.magnitude(theta, phi)
        name = f"the element {type(self.source).__name__}"
        try:
            fields = np.broadcast_to(np.abs(self.source.magnitude(theta, phi)), theta.shape)
        except Exception as error:  # the user's code may raise anything
            raise InputError(
                f"{name} must give a field for arrays of angles, but it raised "
                f"{type(error).__name__}: {error}"
            ) from error
        if (bad := ~np.isfinite(fields)).any():
            raise InputError(
                f"{name} has the field {fields[bad][0]} at theta {theta[bad][0]:g}, phi "
                f"{phi[bad][0]:g}; it must be finite for theta from 0 to 180"
            )
        return fields / self._peak

    def power(self, u: ArrayLike, v: ArrayLike = 0.0) -> Floats:
        """In front of the array; beyond visible space, the power at its edge."""
        return self.source.power(u, v) if self.isotropic else self.magnitude(*angles(u, v)) ** 2

    @cached_property
    def table(self) -> tuple[Floats, Floats, Floats]:
        """Theta, phi and the field between which kernels interpolate; empty if isotropic."""
        if type(self.source) is Tabulated:
            return self.source.grid
        theta = np.linspace(0, 90, 0 if self.isotropic else 451)
        phi = np.linspace(0, 360, 360 * math.ceil(max(self.size, 1)) + 1)
        return theta, phi, self.magnitude(theta[:, None], phi)

    @cached_property
    def ring_means(self) -> tuple[Floats, Floats]:
        """Angles from broadside in radians, and the mean power round the x axis at each."""
        across = np.radians(np.linspace(-90, 90, 2 if self.isotropic else 721))[:, None]
        step = _DIPOLE_RING_STEP if type(self.source) is DipoleAlongY else _RING_STEP
        around = np.radians(np.arange(step / 2, 360, step))
        u, v, z = np.sin(across), np.cos(across) * np.cos(around), np.cos(across) * np.sin(around)
        fields = self.magnitude(np.degrees(np.arccos(z)), np.degrees(np.arctan2(v, u)) % 360)
        return across[:, 0], np.mean(fields**2, axis=1)

    @property
    def name(self) -> str:
        """It changes whenever the pattern does."""
        if self.is_built_in:
            return "isotropic" if self.isotropic else self.source.name
        return f"{type(self.source).__name__} {digest(self._sphere().round(6))}"

    def record(self) -> Record:
        """Plain data from which `restored` makes the element again."""
        if type(self.source) in _FORMULAS:
            return self.name
        if isinstance(self.source, Embedded):
            return self.source.record()
        theta, phi = self.table[:2] if self.is_built_in else (_STORED_THETA, _STORED_PHI)
        if self.single_cut:
            theta = np.union1d(-theta[theta <= 90], theta[theta <= 90])
            power = self.power(np.sin(np.radians(theta)))
            return {"theta_deg": theta.tolist(), "power": power.tolist()}
        fields = self.table[2] if self.is_built_in else self._sphere()
        return {"theta_deg": theta.tolist(), "phi_deg": phi.tolist(), "power": (fields**2).tolist()}

    def _sphere(self) -> Floats:
        return self.magnitude(_STORED_THETA[:, None], _STORED_PHI)


_shared = shared(NormalisedElement)


def normalised(element: Element) -> NormalisedElement:
    """A user's element is read anew each time, since it may have changed."""
    return _shared(element) if type(element) in _BUILT_IN else NormalisedElement(element)


def restored(record: Record) -> Element:
    if isinstance(record, str):
        return as_element(record)
    if "embedded" in record:
        return Embedded.restored(record)
    return Element.from_grid(**record) if "phi_deg" in record else Element.from_cut(**record)


def _size(fields: Floats) -> float:
    """The length of an array whose power bends as sharply: |P''| is at most (2 pi L)^2 / 2."""
    bend = max(
        np.abs(np.diff(fields**2, 2, axis)).max() / np.radians(knots[1]) ** 2
        for axis, knots in enumerate((_STORED_THETA, _STORED_PHI))
    )
    return math.sqrt(2 * bend) / (2 * math.pi)
