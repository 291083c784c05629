"""What one cell says: a number, perhaps complex, perhaps with its own unit."""

import math
import re

from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.units import NUMBER_AND_UNIT, conversion, is_level, is_unit, unit_name

_BLANK = re.compile(r"|[-\u2014]{1,3}|n/?a|nan|none", re.IGNORECASE)
_IMAGINARY_FIRST = re.compile(r"([-+]|^)[ij]\*?([\d.].*)")  # as in 1+j2
_USUAL = ("deg", "wavelengths")  # what a bare number would mean anyway
_WITH_UNIT = re.compile(r"\W?[\d.,'\s]++(?:[eE][-+]?\d++)?+\s*+([^-+\d].{0,30})")


def cell_unit(cell: str) -> str:
    """Return the known unit of a cell such as "15 mm", or else nothing."""
    parts = _WITH_UNIT.fullmatch(cell)
    return unit_name(parts[1]) if parts and is_unit(unit_name(parts[1])) else ""


def is_complex(cell: str) -> bool:
    return bool(re.search(r"\d\s?\*?[ij]\)?$|[-+]\s?[ij]\*?[\d.]", cell))


def number_in(cell: str, column: Column, line: int, blanks: bool) -> float:
    """Return a cell's value in its column's unit. With `blanks`, one without a value is NaN."""
    try:
        value = float(cell)
    except ValueError:
        value = _spelt_out(cell, column)
    else:
        if column.unit_from_cells and 0 < abs(value) < math.inf and column.unit not in _USUAL:
            raise _refusal("a unit like that of the other cells", cell, column, line)
    if math.isfinite(value) or (value == -math.inf and is_level(column.unit)):
        return value
    if blanks and (math.isinf(value) or _BLANK.fullmatch(cell)):
        return value
    raise _refusal("a finite number", cell, column, line)


def complex_in(cell: str, column: Column, line: int) -> complex:
    """Return the value of a cell such as MATLAB's 1+2i or NumPy's (1+2j)."""
    value = _complex(cell)
    if not math.isfinite(abs(value.real) + abs(value.imag)):
        raise _refusal("a finite complex number", cell, column, line)
    return value


def _spelt_out(cell: str, column: Column) -> float:
    """Return the value of a cell that is more than a number, or NaN."""
    if is_complex(cell):  # a complex matrix makes its real columns complex too
        value = _complex(cell)
        return math.nan if value.imag else value.real
    parts = NUMBER_AND_UNIT.fullmatch(cell)
    return float(parts[1]) * conversion(unit_name(parts[2]), column.unit) if parts else math.nan


def _complex(cell: str) -> complex:
    text = re.sub(r"\s*([-+])\s*", r"\1", cell.strip("() ")).replace("+-", "-")
    text = _IMAGINARY_FIRST.sub(r"\1\2j", text)
    try:
        return complex(re.sub(r"\s?\*?[ij]$", "j", text))
    except ValueError:
        return math.nan


def _refusal(expected: str, cell: str, column: Column, line: int) -> InputError:
    found = repr(cell[:40]) if cell else "nothing"
    return InputError(f"line {line}: expected {expected} in {column}, found {found}")
