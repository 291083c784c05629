"""Far fields in a table with a header: plain CSV, HFSS's reports and CST's ASCII export."""

from dataclasses import replace

from arrayswarm.files.patterns.headings import ANGLES, holds_pattern, samples_of
from arrayswarm.files.patterns.samples import Samples, require_whole_sweeps
from arrayswarm.files.tables.rows import last_line
from arrayswarm.files.tables.table import find_table
from arrayswarm.files.text import AnyPath
from arrayswarm.files.units import FIELDS, POWERS


def read_samples(path: AnyPath, text: str) -> Samples:
    table = find_table(path, text, ANGLES)
    columns = list(table.columns)
    for column in filter(holds_pattern, table.columns):
        if not column.unit:
            unit = table.notes.unit(["db", "linear", "si", *FIELDS, *POWERS])
            columns[column.index] = replace(column, unit="linear" if unit == "si" else unit)
    samples = samples_of(path, columns, table.numbers)
    require_whole_sweeps(samples, last_line(text))
    return samples
