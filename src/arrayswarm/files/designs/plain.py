"""Layouts without a header: x, or x and y, or one row of x."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.checks import InputError
from arrayswarm.files.designs.listing import Listing
from arrayswarm.files.tables.cells import cell_unit
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.notes import COMMENT, Notes
from arrayswarm.files.tables.rows import DELIMITERS, split_rows
from arrayswarm.files.tables.table import MAX_TITLE_LINES, STARTS_AS_NUMBER, Table
from arrayswarm.files.text import AnyPath

_SPREADSHEET_ERROR = r"#(?:N/A|[A-Z/0]+[!?])"  # it stands for a number, and is no comment
_LEADING_COMMENTS = re.compile(rf"(?:[ \t,;]*+(?:(?!{_SPREADSHEET_ERROR})(?:[#%!]|//).*+)?\n)*+")
_HEADER_OF_X = re.compile(r"^\W*x[_(\[/]", re.IGNORECASE | re.MULTILINE)  # with an unknown unit
_ONE_NUMBER = re.compile(r"[^\s,;|]+(,\d[^\s,;|]*)?( [^\W\d]+)?")
_DECIMAL_COMMA = re.compile(r"\W?\d+(,\d+([eE][-+]?\d+)?)?")
_ADD_HEADER = "add a header such as x,y,amplitude,phase_deg"


def read_listing(path: AnyPath, text: str) -> Listing | None:
    """None if the text does not start with numbers."""
    comments = text[: _LEADING_COMMENTS.match(text).end()]  # type: ignore[union-attr]
    above = comments.count("\n")
    body = text[len(comments) :].split("\n", MAX_ELEMENTS)[:MAX_ELEMENTS]
    lines = [line.strip() for line in body if line.strip(" \t,;") and not COMMENT.match(line)]
    if not lines or above > MAX_TITLE_LINES or _HEADER_OF_X.search(comments):
        return None
    if _starts_with_column_numbers(lines):
        raise InputError(
            f"line {above + 1}, {lines[0][:40]!r}, looks like the header that pandas writes for "
            "columns without names; replace it with a header such as x,y, or add one above it"
        )
    if not (split := _split(lines[0])):
        return None
    delimiter, width = split
    if any("," in line for line in lines) and all(map(_DECIMAL_COMMA.fullmatch, lines)):
        raise InputError(
            f"it has no header, and its commas could mark decimals or part x from y; {_ADD_HEADER}"
        )
    if width > MAX_ELEMENTS:
        raise InputError(f"line {above + 1} has more than the limit of {MAX_ELEMENTS:,} values")
    notes = Notes.around(text, above + 1)
    columns = [Column(index, str(index + 1), "position", "") for index in range(width)]
    table = Table(path, tuple(columns), text, delimiter, above, MAX_ELEMENTS, notes)
    if len(lines) == 1:  # all are x, so they share a unit
        unit = next(filter(None, map(cell_unit, lines[0].split(delimiter))), "")
        columns = [replace(one, unit=unit, unit_from_cells=bool(unit)) for one in columns]
    else:
        columns[:3] = map(table.with_cell_unit, columns[:3])
    columns[:3] = map(notes.with_unit, columns[:3])
    values = table.numbers(columns)
    if len(lines) == 1:
        values = [np.concatenate(values)]
    elif width > 3 or (width == 3 and np.ptp(values[2])):  # a constant third column is z
        raise InputError(f"found no header to say what its {width} columns are; {_ADD_HEADER}")
    roles = "xyz"[: len(values)]
    return Listing(
        dict(zip(roles, columns, strict=False)),
        dict(zip(roles, values, strict=True)),
        notes,
    )


def _starts_with_column_numbers(lines: list[str]) -> bool:
    """Return whether the first row counts the columns, and is unlike the rows below it."""
    first, *rows = [re.split(r"\s*[,;|\s]\s*", line) for line in lines]
    has_index = not first[0]
    counts = first[has_index:]
    start = int(len(counts) > 1 and counts[0] == "1")
    if not rows or counts != [str(start + count) for count in range(len(counts))]:
        return False
    columns = list(zip(*rows, strict=False))
    if has_index:
        return True
    with_points = [all("." in cell for cell in column) for column in columns]
    if len(first) == 1:  # a typed list may start with a bare 0, but then goes one way from it
        signs = {cell.startswith("-") for cell in columns[0]}
        is_repeated = any(re.fullmatch(r"-?0\.0+", cell) for cell in columns[0])
        return with_points[0] and (is_repeated or len(signs) > 1)
    is_unlike = [cell not in column for cell, column in zip(first, columns, strict=False)]
    return (all if start else any)(with_points) and all(is_unlike)


def _split(line: str) -> tuple[str, int] | None:
    """The delimiter that parts a line into numbers, and how many."""
    # Spaces come before commas here, which may mark decimals between them.
    single = None
    for delimiter in sorted(DELIMITERS, key=lambda mark: mark == ","):
        with suppress(InputError):
            for _, cells in islice(split_rows(line, delimiter), 1):
                if all(
                    STARTS_AS_NUMBER.match(cell) and _ONE_NUMBER.fullmatch(cell) for cell in cells
                ):
                    if len(cells) > 1:
                        return delimiter, len(cells)
                    single = delimiter, 1
    return single
