"""Far fields in a table with a header: plain CSV, HFSS's reports and CST's ASCII export."""

from dataclasses import replace

from arrayswarm.checks import InputError
from arrayswarm.files.patterns.headings import ANGLES, THETA, holds_pattern, samples_of
from arrayswarm.files.patterns.samples import Samples, require_whole_sweeps
from arrayswarm.files.tables.columns import Column, find_column
from arrayswarm.files.tables.notes import is_strength
from arrayswarm.files.tables.rows import last_line
from arrayswarm.files.tables.table import Table, find_table
from arrayswarm.files.text import AnyPath

_AZIMUTH, _ELEVATION = ("azimuth", "az", "azimuthangle"), ("elevation", "el", "elevationangle")
_MOST_WITH_CELL_UNITS = 20  # columns; a solver's table may have thousands, but of bare numbers


def read_samples(path: AnyPath, text: str) -> Samples:
    table = replace(find_table(path, text, [*ANGLES, *_AZIMUTH, *_ELEVATION]), in_parts=True)
    names = _range_angles(table)
    columns = [replace(one, name=names.get(one.index, one.name)) for one in table.columns]
    samples = samples_of(path, [_with_unit(table, one) for one in columns], table.numbers)
    require_whole_sweeps(samples, last_line(text))
    return samples


def _with_unit(table: Table, column: Column) -> Column:
    """Return a column with the unit of its cells or, if it holds the pattern, of a note."""
    if column.index < _MOST_WITH_CELL_UNITS:
        column = table.with_cell_unit(column)
    if column.unit or not holds_pattern(column):
        return column
    unit = table.notes.unit(lambda unit: unit == "si" or is_strength(unit))
    return replace(column, unit="linear" if unit == "si" else unit)


def _range_angles(table: Table) -> dict[int, str]:
    """Return our name for a column of azimuths or elevations, by its index.

    Beside theta, azimuth is phi. Alone, either is the angle from broadside in one cut.
    """
    azimuth, elevation = (find_column(table.columns, names) for names in (_AZIMUTH, _ELEVATION))
    if find_column(table.columns, THETA):
        has_phi = sum(column.name in ANGLES for column in table.columns) > 1
        return {azimuth.index: "phi"} if azimuth and not has_phi else {}
    swept = [table.with_cell_unit(column) for column in (azimuth, elevation) if column]
    if len(swept) > 1:
        swept = [
            one for one, values in zip(swept, table.numbers(swept), strict=True) if values.any()
        ]
    if len(swept) > 1 or (swept and find_column(table.columns, ANGLES)):
        raise InputError(
            "azimuth and elevation are measured in several ways, so only one cut through 0 is "
            "read; export theta from broadside, and phi"
        )
    return {column.index: "theta" for column in swept}
