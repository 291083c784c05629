"""The array table of CST and Antenna Magus: a design table whose last columns turn each element."""

import warnings
from dataclasses import replace

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError
from arrayswarm.files.tables.table import Table
from arrayswarm.files.units import Scale

_HEADINGS = ("Element", "X", "Y", "Z", "Magnitude", "Phase", "Phi", "Theta", "Gamma")
_ROTATIONS = ("phi", "theta", "gamma")


def is_array_table(table: Table) -> bool:
    return {column.name for column in table.columns} >= set(_ROTATIONS)


def without_rotations(table: Table) -> Table:
    """The rest of the table. Its phases are in degrees, which CST does not write."""
    if np.any(table.numbers([column for column in table.columns if column.name in _ROTATIONS])):
        warnings.warn(
            f"{table.path}: Phi, Theta and Gamma turn its elements, but are not used; every "
            "element faces +z here",
            stacklevel=2,
        )
    columns = [
        replace(column, unit=column.unit or "deg") if column.name == "phase" else column
        for column in table.columns
    ]
    return replace(table, columns=tuple(columns), passed_over=_ROTATIONS)


def array_table(design: Array, frequency: float | None) -> str:
    """The text of a design in metres, at full precision."""
    if frequency is None:
        raise InputError(
            "CST takes metres, so these wavelengths need a frequency; add one, as in "
            "--frequency 10GHz"
        )
    metres = Scale("m", frequency).per_wavelength
    lines = [
        "# Created by arrayswarm",
        "# unit: meters",
        f"# design frequency: {frequency:.17g} Hz",
        "# " + "\t".join(_HEADINGS),
    ]
    for number, (x, y, weight) in enumerate(
        zip(design.x, design.y, design.weights, strict=True), 1
    ):
        row = number, x * metres, y * metres, 0, abs(weight), np.angle(weight, deg=True), 0, 0, 0
        lines.append("\t".join(map(str, row)))
    return "\n".join(lines) + "\n"
