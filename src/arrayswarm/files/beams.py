"""A beam table as a file, with a row for each beam and element."""

import numpy as np

from arrayswarm.antenna.built.beams import BeamTable
from arrayswarm.checks import InputError
from arrayswarm.files.tables.table import read_table
from arrayswarm.files.text import AnyPath, naming, table_text
from arrayswarm.files.units import DEGREES, factor

_NAMES = {name: (name,) for name in ("theta", "phi", "element", "amplitude", "phase")}


def beams_text(table: BeamTable) -> str:
    """Return the table as CSV. Elements count from 1."""
    beams, elements = table.weights.shape
    return table_text(
        {
            "theta": table.theta.repeat(elements),
            "phi": table.phi.repeat(elements),
            "element": np.tile(np.arange(1, elements + 1), beams),
            "amplitude": np.abs(table.weights).ravel(),
            "phase_deg": np.angle(table.weights, deg=True).ravel().round(9) + 0.0,
        }
    )


def read_beams(path: AnyPath) -> BeamTable:
    """Read a table as `beams_text` writes it. Its rows may be in any order."""
    with naming(path):
        table = read_table(path, ["theta"])
        columns = table.select(_NAMES)
        if missing := [name for name in _NAMES if name not in columns]:
            raise InputError(f"a beam table needs the column {missing[0]}")
        values = dict(zip(columns, table.numbers(list(columns.values())), strict=True))
        for name in ("theta", "phi", "phase"):
            values[name] *= factor(str(columns[name]), columns[name].unit, DEGREES)
        places, beams = np.unique_inverse(values["theta"] + 1j * values["phi"])
        numbers, elements = np.unique_inverse(values["element"])
        cells = beams * len(numbers) + elements
        is_whole = len(np.unique(cells)) == len(cells) == len(places) * len(numbers)
        if not is_whole or not np.array_equal(numbers, np.arange(1, len(numbers) + 1)):
            raise InputError("each beam must have one row for each element, counted from 1")
        amplitudes = columns["amplitude"].linear_field(values["amplitude"])
        weights = (amplitudes * np.exp(1j * np.radians(values["phase"])))[np.argsort(cells)]
        return BeamTable(places.real, places.imag, weights.reshape(len(places), -1).astype(complex))
