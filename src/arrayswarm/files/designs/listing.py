"""What every reader of designs gives: columns by role, still in the file's own units."""

import warnings
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError, choice
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.notes import Notes
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import (
    DEGREES,
    LENGTH_UNITS,
    METRES,
    SAME_FREQUENCY,
    Scale,
    factor,
    frequency_text,
    hertz,
)

_FLAT = 1e-4  # wavelengths; heights that differ by less are rounding
_WITHIN_ONE_TURN = 6.3  # radians


@dataclass(frozen=True)
class Listing:
    """The roles are x, y, z, amplitude, phase, real, imag and frequency. Only x is required."""

    columns: dict[str, Column]
    values: dict[str, Floats]
    notes: Notes

    def units(self, path: AnyPath, given: str | None) -> dict[str, str]:
        """The unit of x and of y: from its heading, a note or the caller. Empty if none says."""
        units = {role: self.columns[role].unit for role in "xy" if role in self.columns}
        noted = "" if all(units.values()) else self.notes.unit(LENGTH_UNITS)
        for role, unit in units.items():
            if unit:
                with naming(self.columns[role]):
                    choice("unit of length", unit, LENGTH_UNITS)
            units[role] = unit or noted or given or ""
            if given and units[role] != given:
                raise InputError(
                    f"the file gives {role} in {units[role]}, but the length unit given is {given}"
                )
        used = {unit for role, unit in units.items() if self.values[role].any()}
        if "" in used and used & METRES.keys():
            x, y = self.columns["x"], self.columns["y"]
            raise InputError(f"of {x} and {y} only one has a unit; give both one")
        if used == {""} and (mention := self.notes.physical_length()):
            warnings.warn(
                f"{path}: line {mention[0]} speaks of {mention[1]}, but positions are read as "
                f"wavelengths; if that is wrong, give the length unit {mention[1]}",
                stacklevel=2,
            )
        return units

    def frequency(self, path: AnyPath, given: float | None, needed: bool) -> float | None:
        """The caller's, or else the file's own."""
        if given is None and (needed or "frequency" in self.columns):
            return self._own_frequency()
        own = None
        with suppress(InputError):  # nothing rests on it
            own = self._own_frequency()
        if given and own and abs(own - given) > SAME_FREQUENCY * given:
            warnings.warn(
                f"{path}: its own frequency, {frequency_text(own)}, is not used; it is read at "
                f"{frequency_text(given)}",
                stacklevel=2,
            )
        return given or own

    def _own_frequency(self) -> float | None:
        if column := self.columns.get("frequency"):
            if np.ptp(self.values["frequency"]):
                raise InputError(f"{column} holds several frequencies; a design has one")
            return hertz(float(self.values["frequency"][0]), column.unit)
        if note := self.notes.find(r"(design[ _])?freq(uency)?"):
            with naming(f"line {note[0]}"):
                return hertz(note[1])
        return None

    def positions(self, units: dict[str, str], frequency: float | None) -> list[Floats]:
        """x, and y if there is one, in wavelengths."""

        def wavelengths(role: str, unit: str) -> Floats:
            return self.values[role] / Scale(unit or "wavelengths", frequency).per_wavelength

        if "z" in self.columns and np.ptp(self.values["z"]):
            with naming(self.columns["z"]):
                heights = wavelengths("z", self.columns["z"].unit or units["x"])
            if np.ptp(heights) > _FLAT:
                raise InputError(
                    f"{self.columns['z']} varies, but arrays must lie in the x-y plane"
                )
        return [wavelengths(role, unit) for role, unit in units.items()]

    def weights(self, path: AnyPath) -> Complexes:
        if parts := self.columns.keys() & {"real", "imag"}:
            if len(parts) < 2 or self.columns.keys() & {"amplitude", "phase"}:
                raise InputError(
                    "give the weights as amplitude and phase, or as both real and imag"
                )
            return self._linear("real") + 1j * self._linear("imag")
        weights = np.ones(len(self.values["x"]), dtype=complex)
        if "amplitude" in self.columns:
            weights *= self._amplitudes()
        if column := self.columns.get("phase"):
            phases = self.values["phase"]
            if not column.unit and 0 < np.abs(phases).max() < _WITHIN_ONE_TURN:
                warnings.warn(
                    f"{path}: {column} is read as degrees; if it is in radians, name it phase_rad",
                    stacklevel=2,
                )
            weights *= np.exp(1j * np.radians(phases * factor(str(column), column.unit, DEGREES)))
        return weights

    def _amplitudes(self) -> Floats:
        column, values = self.columns["amplitude"], self.values["amplitude"]
        if column.unit == "db":
            return 10 ** (np.minimum(values, 1000) / (column.db_per_decade or 20))
        if not column.unit and values.max() <= 0 and values.min() < 0:
            raise InputError(
                f"{column} has no positive value; if it is in dB, name it amplitude_db"
            )
        return self._linear("amplitude")

    def _linear(self, role: str) -> Floats:
        return self.columns[role].linear_field(self.values[role])
