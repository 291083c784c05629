"""Far-field tables (plain CSV, HFSS's reports, CST's ASCII export) as samples of power."""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.table import Table, read_table
from arrayswarm.files.text import AnyPath
from arrayswarm.files.units import DEGREES, HERTZ, VOLTS, factor, split_unit

_COORDINATES = {
    "theta": (("theta", "θ", "angle"), DEGREES),
    "phi": (("phi", "φ", "ϕ"), DEGREES),
    "freq": (("freq", "frequency"), HERTZ),
}
# Sets of columns whose powers add up to the pattern, best first. HFSS's `mag(rETotal)` is named
# magretotal here, and CST's `Abs(Dir.)` absdir.
_GAINS = ("realizedgain", "gain", "dir", "directivity", "grlz")
_POWERS = [
    *(
        [f"{before}{gain}{after}"]
        for gain in _GAINS
        for before, after in (("", "total"), ("abs", ""), ("", ""), ("total", ""))
    ),
    ["power"],
    ["absp"],
    *([f"{gain}theta", f"{gain}phi"] for gain in _GAINS),
]
_FIELDS = [
    *([name] for name in ("retotal", "magretotal", "abse", "absv", "absh")),
    *([name] for name in ("field", "amplitude", "magnitude")),
    ["reretheta", "imretheta", "rerephi", "imrephi"],
    ["magretheta", "magrephi"],
    ["retheta", "rephi"],
]
_IN_DECIBELS_ONLY = [["level"], ["pattern"], ["db"], ["dbi"]]


def read_samples(path: AnyPath) -> dict[str, Floats]:
    """Columns `theta` and `power`, with `phi` and `freq` where the table has them."""
    table = read_table(path, [*_COORDINATES["theta"][0], *_COORDINATES["phi"][0]])
    coordinates = {
        name: column for name, (names, _) in _COORDINATES.items() if (column := table.find(names))
    }
    traces = _traces(table)
    columns = [*coordinates.values(), *(column for trace in traces for column in trace)]
    values = dict(zip((column.index for column in columns), table.numbers(columns), strict=True))

    samples = defaultdict(list)
    for trace in traces:
        power = np.sum([_power(path, column, values[column.index]) for column in trace], axis=0)
        samples["power"].append(power)
        for name, (_, units) in _COORDINATES.items():
            if column := coordinates.get(name):
                samples[name].append(values[column.index] * factor(str(column), column.unit, units))
            elif name in trace[0].settings:
                value, unit = split_unit(name, trace[0].settings[name])
                samples[name].append(np.full(len(power), value * factor(name, unit, units)))
    if "theta" not in samples or any(len(parts) < len(traces) for parts in samples.values()):
        raise InputError("each pattern needs theta, and all need the same of phi and frequency")
    return {name: np.concatenate(parts) for name, parts in samples.items()}


def _traces(table: Table) -> list[list[Column]]:
    """The columns that make up the pattern: a set for each trace, where HFSS wrote several."""
    by_settings = defaultdict(list)
    for column in table.columns:
        by_settings[tuple(column.settings.items())].append(column)
    for names in (*_POWERS, *_FIELDS, *_IN_DECIBELS_ONLY):
        traces = [_pick(columns, names) for columns in by_settings.values()]
        if complete := [trace for trace in traces if len(trace) == len(names)]:
            return complete
    partial = any(re.search(".(theta|phi)$", column.name) for column in table.columns)
    wanted = "the total, or all its theta and phi parts" if partial else "gain_db, power or field"
    titles = ", ".join(repr(column.title) for column in table.columns[:8])
    raise InputError(f"no column holds the pattern: expected {wanted}, found {titles}")


def _pick(columns: Sequence[Column], names: Sequence[str]) -> list[Column]:
    picked: dict[str, Column] = {}
    for column in columns:
        if column.name in names:
            first = picked.setdefault(column.name, column)
            if first is not column and first.unit == column.unit:
                raise InputError(f"{column} appears twice; keep one")
    return list(picked.values())


def _power(path: AnyPath, column: Column, values: Floats) -> Floats:
    if column.unit == "db" or column.name in ("db", "dbi"):
        return 10 ** (np.minimum(values, 1000) / 10)
    if [column.name] in _IN_DECIBELS_ONLY:
        raise InputError(f"{column} could be dB, power or field; name it gain_db, power or field")
    if values.min() < 0 and not column.name.startswith(("rere", "imre")):
        raise InputError(f"{column} has negative values; if they are dB, add [dB] to its heading")
    if any(column.name in names for names in _FIELDS):
        return (values * VOLTS.get(column.unit, 1.0)) ** 2
    if not column.unit and column.name != "power":
        warnings.warn(f"{path}: {column} has no unit and is read as linear power", stacklevel=2)
    return values
