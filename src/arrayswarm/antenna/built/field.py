"""A field in which each element has a pattern of its own, given by a formula."""

from abc import ABC, abstractmethod

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError


class Field(ABC):
    """Give an instance as `element`, where positions are fixed.

    It is sampled into embedded patterns, so every quantity and solver reads it as it reads those.
    """

    @abstractmethod
    def fields(self, x: Floats, y: Floats, theta: Floats, phi: Floats) -> Complexes:
        """Return each element's complex field, without the phase that comes of its position.

        Args:
            x, y: The elements' positions in wavelengths, as a row.
            theta, phi: Directions all over the sphere in degrees, as a column.

        Returns:
            A row for each direction and a column for each element, on any common scale. A third
            axis may hold two polarisations, after Ludwig's third definition.
        """

    def sampled(self, x: Floats, y: Floats, theta: Floats, phi: Floats) -> Complexes:
        """Return the checked fields on a grid: [theta, phi, element, polarisation]."""
        directions = (axis.reshape(-1, 1) for axis in np.meshgrid(theta, phi, indexing="ij"))
        fields = np.asarray(self.fields(x[None], y[None], *directions), complex)
        shape = len(theta) * len(phi), len(x)
        if fields.shape[1:2] == (1,):  # the same for every element
            fields = fields.repeat(len(x), axis=1)
        if fields.shape not in (shape, (*shape, 2)):
            raise InputError(
                f"{type(self).__name__}.fields must return the shape {shape}, with a "
                f"row for each direction and a column for each element; not {fields.shape}"
            )
        if (bad := ~np.isfinite(fields.reshape(len(theta), -1)).all(axis=1)).any():
            raise InputError(
                f"{type(self).__name__}.fields is not finite at theta {theta[bad.argmax()]:g}; it "
                "must be finite behind the array too"
            )
        if not fields.any():
            raise InputError(f"{type(self).__name__} radiates nothing")
        return fields.reshape(len(theta), len(phi), len(x), -1)
