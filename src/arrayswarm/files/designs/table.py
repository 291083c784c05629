"""Design tables with a header: a row for each element, with its position and excitation."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.checks import InputError
from arrayswarm.files.designs import cst
from arrayswarm.files.designs.listing import Listing
from arrayswarm.files.tables.cells import is_complex
from arrayswarm.files.tables.columns import find_column
from arrayswarm.files.tables.notes import is_surely_unit
from arrayswarm.files.tables.table import Table, find_table
from arrayswarm.files.text import AnyPath, table_text
from arrayswarm.files.units import WAVELENGTHS, Scale, is_unit, unit_name

_NAMES = {
    "x": ("x", "xpos", "posx", "xposition", "positionx", "position"),
    "y": ("y", "ypos", "posy", "yposition", "positiony"),
    "z": ("z", "zpos", "posz", "zposition", "positionz"),
    "amplitude": ("amplitude", "amp", "magnitude", "mag", "weight", "weights", "excitation"),
    "power": ("power",),
    "phase": ("phase",),
    "real": ("real", "re"),
    "imag": ("imag", "im", "imaginary"),
    "subarray": ("subarray",),
    "frequency": ("frequency", "freq"),
    "wave_speed": ("wavespeed", "wavespeedms", "soundspeed", "speedofsound"),
}


def read_listing(path: AnyPath, text: str) -> Listing:
    table = find_table(path, text, _NAMES["x"], MAX_ELEMENTS)
    if cst.is_array_table(table):
        table = cst.without_rotations(table)
    _require_known_units(table)
    columns = {role: table.with_cell_unit(one) for role, one in table.select(_NAMES).items()}
    values = {}
    weights = columns.get("amplitude")
    has_parts = columns.keys() & {"real", "imag"}
    if weights and not has_parts and any(map(is_complex, table.texts(weights).values())):
        numbers = table.complex_numbers(columns.pop("amplitude"))
        values = {"real": numbers.real, "imag": numbers.imag}
    parts = dict.fromkeys(values, weights) if weights else {}
    values |= zip(columns, table.numbers(list(columns.values())), strict=True)
    return Listing(columns | parts, values, table.notes)


def _require_known_units(table: Table) -> None:
    if not find_column(table.columns, _NAMES["x"]):  # the row below the header renamed it
        raise InputError(f"line {table.header_line} gives x a second unit; keep one")
    units = find_column(table.columns, ("unit", "units"))
    cells = table.texts(units).values() if units else []
    if any(is_surely_unit(cell) and is_unit(unit_name(cell)) for cell in cells):
        raise InputError(f"{units} does not say whose unit it is; use headings such as x_mm")
    if not find_column(table.columns, _NAMES["y"]):
        for column in table.columns:  # passing over y would turn a planar array into a line
            if unit := re.fullmatch(r"[yY][ _/(]+(\w+)\)?", column.title):
                raise InputError(f"{column} has the unknown unit {unit[1]!r}")


def write_design(design: Array, path: AnyPath, scale: Scale = WAVELENGTHS) -> None:
    """Save a design at full precision. In a unit such as "mm", its wave is saved with it."""
    Path(path).write_bytes(design_text(design, scale).encode())


def design_text(design: Array, scale: Scale = WAVELENGTHS) -> str:
    """Return the table that `write_design` saves."""
    suffix = "" if scale.unit == "wavelengths" else f"_{scale.unit}"
    columns: dict[str, Any] = {
        f"x{suffix}": design.x * scale.per_wavelength,
        f"y{suffix}": design.y * scale.per_wavelength,
        "amplitude": np.abs(design.weights),
        "phase_deg": np.angle(design.weights, deg=True),
    }
    if design.subarray is not None:
        columns["subarray"] = design.subarray
    if suffix:
        columns["frequency_hz"] = np.full(len(design.x), scale.frequency)
    if suffix and scale.wave_speed:
        columns["wave_speed_mps"] = np.full(len(design.x), scale.wave_speed)
    return table_text(columns)
