"""What every reader of designs gives: columns by role, still in the file's own units."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError, choice
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.notes import Notes, is_length
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import (
    DEGREES,
    LENGTH_UNITS,
    METRES,
    POWERS,
    RATIOS,
    SAME_FREQUENCY,
    Scale,
    factor,
    frequency_text,
    hertz,
    is_level,
    metres_per_second,
)

_FLAT = 1e-4  # wavelengths; heights that differ by less are rounding
_WITHIN_ONE_TURN = 6.3  # radians
_NOTES = {
    "frequency": r"(design[ _])?freq(uency)?",
    "wave_speed": r"(wave|sound)[ _](speed|velocity)|speed[ _]of[ _]sound",
}


@dataclass(frozen=True)
class Listing:
    """The roles are x, y, z, amplitude, power, phase, real, imag, frequency and wave_speed.

    Only x is required.
    """

    columns: dict[str, Column]
    values: dict[str, Floats]
    notes: Notes

    @classmethod
    def in_metres(cls, rows: Floats) -> "Listing":
        """Return the listing of equal elements at rows of x, y and z."""
        columns = {role: Column(index, role.upper(), role, "m") for index, role in enumerate("xyz")}
        return cls(columns, dict(zip("xyz", rows.T, strict=True)), Notes({}))

    def units(self, path: AnyPath, given: str | None) -> dict[str, str]:
        """The unit of x and of y: from its heading, a note or the caller. Empty if none says."""
        units = {role: self.columns[role].unit for role in "xy" if role in self.columns}
        noted = self._noted_unit(path, set(units.values()))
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

    def _noted_unit(self, path: AnyPath, headed: set[str]) -> str:
        """Return the unit of length that a note gives. Warn if the headings leave it no use."""
        if "" in headed:
            return self.notes.unit(is_length)
        with suppress(InputError):  # nothing rests on it
            if (noted := self.notes.unit(is_length)) and noted not in headed:
                warnings.warn(
                    f"{path}: a note gives the unit {noted}, which is not used, because "
                    f"{self.columns['x']} has its own",
                    stacklevel=2,
                )
        return ""

    def scale(self, path: AnyPath, unit: str, frequency: Any, wave_speed: Any) -> Scale:
        """Return this unit with the caller's frequency and wave speed, or else the file's own."""
        speed = None if wave_speed is None else metres_per_second(wave_speed)
        speed = self._setting(path, "wave_speed", speed, unit, metres_per_second, _speed_text)
        given = None if frequency is None else hertz(frequency, wave_speed=speed)
        in_hertz = partial(hertz, wave_speed=speed)
        settled = self._setting(path, "frequency", given, unit, in_hertz, frequency_text)
        return Scale(unit, settled, speed)

    def _setting(
        self,
        path: AnyPath,
        role: str,
        given: float | None,
        unit: str,
        read: Callable[[Any, str], float],
        text: Callable[[float], str],
    ) -> float | None:
        """Return the caller's value, or else the file's own. Warn if the two differ."""
        if given is None and (unit in METRES or role in self.columns):
            return self._own(role, read)
        own = None
        with suppress(InputError):  # nothing rests on it
            own = self._own(role, read)
        if given and own and abs(own - given) > SAME_FREQUENCY * given:
            warnings.warn(
                f"{path}: its own {role}, {text(own)}, is not used; it is read at {text(given)}",
                stacklevel=2,
            )
        return given or own

    def _own(self, role: str, read: Callable[[Any, str], float]) -> float | None:
        """Return the value that a column repeats, or that a note gives."""
        if column := self.columns.get(role):
            if np.ptp(self.values[role]):
                several = "frequencies" if role == "frequency" else "speeds"
                raise InputError(f"{column} holds several {several}; a design has one")
            return read(float(self.values[role][0]), column.unit)
        if note := self.notes.find(_NOTES[role]):
            with naming(f"line {note[0]}"):
                return read(note[1], "")
        return None

    def positions(self, units: dict[str, str], scale: Scale) -> list[Floats]:
        """x, and y if there is one, in wavelengths."""

        def wavelengths(role: str, unit: str) -> Floats:
            return self.values[role] / replace(scale, unit=unit or "wavelengths").per_wavelength

        if "z" in self.columns and np.ptp(self.values["z"]):
            with naming(self.columns["z"]):
                heights = wavelengths("z", self.columns["z"].unit or units["x"])
            if np.ptp(heights) > _FLAT:
                raise InputError(
                    f"{self.columns['z']} varies, but arrays must lie in the x-y plane"
                )
        return [wavelengths(role, unit) for role, unit in units.items()]

    def weights(self, path: AnyPath) -> Complexes:
        if "power" in self.columns and self.columns.keys() & {"amplitude", "real"}:
            warnings.warn(f"{path}: {self.columns['power']} is not used", stacklevel=2)
        if parts := self.columns.keys() & {"real", "imag"}:
            if len(parts) < 2 or self.columns.keys() & {"amplitude", "phase"}:
                raise InputError(
                    "give the weights as amplitude and phase, or as both real and imag, "
                    "or as complex numbers"
                )
            return self._linear("real") + 1j * self._linear("imag")
        weights = np.ones(len(self.values["x"]), dtype=complex)
        if role := next((role for role in ("amplitude", "power") if role in self.columns), None):
            weights *= self._amplitudes(role)
        if column := self.columns.get("phase"):
            phases = self.values["phase"]
            if not column.unit and 0 < np.abs(phases).max() < _WITHIN_ONE_TURN:
                warnings.warn(
                    f"{path}: {column} is read as degrees; if it is in radians, name it phase_rad",
                    stacklevel=2,
                )
            weights *= np.exp(1j * np.radians(phases * factor(str(column), column.unit, DEGREES)))
        return weights

    def _amplitudes(self, role: str) -> Floats:
        """Return the amplitudes that a column of amplitudes or of powers gives."""
        column, values = self.columns[role], self.values[role]
        if is_level(column.unit):
            per_decade = 20 if role == "power" else column.db_per_decade or 20
            return 10 ** (np.minimum(values, 1000) / per_decade)
        if not column.unit and values.max() <= 0 and values.min() < 0:
            raise InputError(f"{column} has no positive value; if it is in dB, name it {role}_db")
        if role == "amplitude" and column.unit not in POWERS:
            return self._linear(role)
        if values.min() < 0:
            raise InputError(f"{column} is a power, but has negative values")
        return np.sqrt(values * factor(str(column), column.unit, RATIOS | POWERS))

    def _linear(self, role: str) -> Floats:
        return self.columns[role].linear_field(self.values[role])


def _speed_text(speed: float) -> str:
    return f"{speed:g} m/s"
