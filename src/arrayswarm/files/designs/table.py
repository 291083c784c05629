"""Design tables: a row for each element, with its position and excitation."""

import warnings

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.design import Design
from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.table import read_table
from arrayswarm.files.text import AnyPath, naming, write_table
from arrayswarm.files.units import DEGREES, HERTZ, VOLTS, WAVELENGTHS, Scale, factor, hertz

_NAMES = {
    "x": ("x", "xpos", "posx", "xposition", "positionx", "position"),
    "y": ("y", "ypos", "posy", "yposition", "positiony"),
    "z": ("z", "zpos", "posz", "zposition", "positionz"),
    "amplitude": ("amplitude", "amp", "magnitude", "mag", "weight"),
    "phase": ("phase",),
    "real": ("real", "re"),
    "imag": ("imag", "im", "imaginary"),
    "frequency": ("frequency", "freq"),
}
_AMPLITUDES = {"": 1.0, "linear": 1.0, "%": 0.01, "a": 1.0, **VOLTS}

Found = dict[str, tuple[Column, Floats]]


def read_design(path: AnyPath, *, frequency: float | str | None = None) -> Design:
    """The design in a table. Only `x` is required.

    Positions in a unit such as `x_mm` need a frequency: this one, or else the table's own column.
    """
    frequency = None if frequency is None else hertz(frequency)
    with naming(path):
        table = read_table(path, _NAMES["x"], MAX_ELEMENTS)
        columns = table.select(_NAMES)
        values = table.numbers(list(columns.values()))
        found = dict(zip(columns, zip(columns.values(), values, strict=True), strict=True))
        return Design(*_positions(found, frequency), _weights(path, found))


def write_design(design: Design, path: AnyPath, scale: Scale = WAVELENGTHS) -> None:
    """Save a design at full precision. In a unit such as "mm", the frequency is saved with it."""
    suffix = "" if scale.unit == "wavelengths" else f"_{scale.unit}"
    columns = {
        f"x{suffix}": design.x * scale.per_wavelength,
        f"y{suffix}": design.y * scale.per_wavelength,
        "amplitude": np.abs(design.weights),
        "phase_deg": np.angle(design.weights, deg=True),
    }
    if suffix:
        columns["frequency_hz"] = np.full(len(design.x), scale.frequency)
    write_table(path, columns)


def _positions(found: Found, frequency: float | None) -> tuple[Floats, Floats | None]:
    if frequency is None and "frequency" in found:
        column, values = found["frequency"]
        if np.ptp(values):
            raise InputError(f"{column} holds several frequencies; a design has one")
        frequency = hertz(float(values[0]) * factor(str(column), column.unit or "hz", HERTZ))
    if "z" in found and np.ptp(found["z"][1]):
        raise InputError(f"{found['z'][0]} varies, but arrays must lie in the x-y plane")
    axes = [found[role] for role in "xy" if role in found]
    units = {column.unit for column, values in axes if values.any()}
    if "" in units and units - {"", "wavelengths"}:
        raise InputError(f"of {axes[0][0]} and {axes[1][0]} only one has a unit; give both one")
    x, *y = (
        values / Scale(column.unit or "wavelengths", frequency).per_wavelength
        for column, values in axes
    )
    return x, y[0] if y else None


def _weights(path: AnyPath, found: Found) -> Complexes:
    if parts := found.keys() & {"real", "imag"}:
        if len(parts) < 2 or found.keys() & {"amplitude", "phase"}:
            raise InputError("give the weights as amplitude and phase, or as both real and imag")
        return found["real"][1] + 1j * found["imag"][1]
    weights = np.ones(len(found["x"][1]), dtype=complex)
    if "amplitude" in found:
        weights *= _amplitudes(*found["amplitude"])
    if "phase" in found:
        column, phases = found["phase"]
        if not column.unit and 0 < np.abs(phases).max() < 6.3:
            warnings.warn(
                f"{path}: {column} is read as degrees; if it is in radians, name it phase_rad",
                stacklevel=3,
            )
        weights *= np.exp(1j * np.radians(phases * factor(str(column), column.unit, DEGREES)))
    return weights


def _amplitudes(column: Column, values: Floats) -> Floats:
    if column.unit == "db":
        return 10 ** (np.minimum(values, 1000) / 20)
    if not column.unit and values.max() <= 0 and values.min() < 0:
        raise InputError(f"{column} has no positive value; if it is in dB, name it amplitude_db")
    return values * factor(str(column), column.unit, _AMPLITUDES | {"db": 1.0})
