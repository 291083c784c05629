"""A pattern's column as linear power, by its unit."""

import re
import warnings

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.notes import is_strength
from arrayswarm.files.text import AnyPath
from arrayswarm.files.units import FIELDS, POWERS, RATIOS, is_level

_HIGHEST_DB = 1000  # so that the power is finite
_SIGNED = re.compile(r"(re|im)r?e(theta|phi|[lr]hcp|l3[xy]|[xyz])")
_SURELY_LINEAR = re.compile(r"power|(abs|mag).+(total|theta|phi|hcp)")


def power_of(path: AnyPath, column: Column, values: Floats, kind: str) -> Floats:
    """`kind` is what the column's name says that it holds: "power", "field", or "" if unknown."""
    unit = column.unit
    if not is_strength(unit):
        raise InputError(
            f"{column} has the unknown unit {unit!r}; expected dB, linear, a field such as V/m, "
            "or a power such as W"
        )
    if is_level(unit) or column.name in ("db", "dbi"):
        usual = 20 if kind == "field" else 10
        levels = values * (usual / (column.db_per_decade or usual))
        return 10 ** (np.minimum(levels, _HIGHEST_DB) / 10)
    if not kind and unit in RATIOS:
        raise InputError(f"{column} could be dB, power or field; name it gain_db, power or field")
    if values.min() < 0 and not _SIGNED.fullmatch(column.name):
        raise InputError(f"{column} has negative values; if they are dB, add [dB] to its heading")
    if unit in POWERS:
        return values * POWERS[unit]
    if kind != "power":
        return column.linear_field(values) ** 2
    if unit in FIELDS:
        raise InputError(f"{column} is named as a power, but has a field's unit; name it field")
    if not unit and not _SURELY_LINEAR.fullmatch(column.name):
        warnings.warn(f"{path}: {column} has no unit and is read as linear power", stacklevel=2)
    return values * RATIOS[unit]
