"""A table: its header, wherever that is, and the numbers below."""

import difflib
import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError
from arrayswarm.files.tables.cells import cell_unit, complex_in, number_in
from arrayswarm.files.tables.columns import Column, find_column, parse_heading
from arrayswarm.files.tables.decimals import with_decimal_points
from arrayswarm.files.tables.notes import COMMENT, Notes
from arrayswarm.files.tables.rows import (
    DELIMITERS,
    SPACES,
    Row,
    ends_inside_number,
    last_line,
    split_rows,
)
from arrayswarm.files.text import MEGABYTE, AnyPath, read_text
from arrayswarm.files.units import LENGTH_UNITS, conversion, is_level, is_unit, unit_name

MAX_TABLE_BYTES = 100 * MEGABYTE
MAX_LINES = 2_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 20_000_000
MAX_TITLE_LINES = 100

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type
STARTS_AS_NUMBER = re.compile(r"\W{0,2}\d")


class NoHeaderError(InputError):
    """The text is no table of the kind asked for, so it may be of another format."""


@dataclass(frozen=True)
class Table:
    path: AnyPath
    columns: tuple[Column, ...]
    text: str
    delimiter: str
    header_line: int  # its last, if a row of units follows the headings
    max_rows: int
    notes: Notes
    passed_over: tuple[str, ...] = ()  # names of columns that the caller has dealt with
    in_parts: bool = False  # whether the header may come again, as above each cut of a pattern

    def select(self, roles: Mapping[str, Collection[str]]) -> dict[str, Column]:
        """The column for each role that has one. No other is passed over in silence."""
        found = {
            role: column
            for role, names in roles.items()
            if (column := find_column(self.columns, names))
        }
        for column in self.columns:
            if column in found.values() or column.is_label or column.name in self.passed_over:
                continue
            if near := difflib.get_close_matches(column.name, roles.keys() - found, 1, 0.7):
                raise InputError(f"unknown {column}; did you mean {near[0]!r}?")
            warnings.warn(f"{self.path}: {column} is not used", stacklevel=3)
        return found

    def with_cell_unit(self, column: Column) -> Column:
        """Return a column with the unit of its cells, such as `15 mm`, unless it says as much."""
        if column.unit not in ("", "db"):
            return column
        for _, cells in islice(self._body(), MAX_TITLE_LINES):
            unit = cell_unit(cells[column.index])
            if unit and not column.unit:
                return replace(column, unit=unit, unit_from_cells=True)
            if is_level(unit):
                return replace(column, unit=unit)
        return column

    def texts(self, column: Column) -> dict[int, str]:
        """Return the cells of a column as they are written, by line."""
        return self._rows([column])

    def numbers(self, columns: Sequence[Column], *, blanks: bool = False) -> list[Floats]:
        """The values of each of these columns. With `blanks`, a cell without a value is NaN."""
        rows = self._rows(columns)
        values = np.empty((len(rows), len(columns)))
        for row, (line, text) in zip(values, self._with_points(rows), strict=True):
            cells = zip(text.split("\0"), columns, strict=True)
            row[:] = [number_in(cell, column, line, blanks) for cell, column in cells]
        return list(values.T)

    def complex_numbers(self, column: Column) -> Complexes:
        """Return the values of a column of complex numbers."""
        cells = self._with_points(self.texts(column))
        return np.array([complex_in(cell, column, line) for line, cell in cells])

    def _rows(self, columns: Sequence[Column]) -> dict[int, str]:
        """Return the cells of these columns, joined by NUL, by line."""
        limit = min(self.max_rows, MAX_CELLS // len(self.columns))
        rows = {
            line: "\0".join([cells[column.index] for column in columns])
            for line, cells in islice(self._body(), limit + 1)
        }
        if len(rows) > limit:
            raise InputError(f"the table has more than the limit of {limit:,} rows")
        if not rows:
            raise InputError(f"there are no rows below the header on line {self.header_line}")
        return rows

    def _with_points(self, rows: Mapping[int, str]) -> Iterator[tuple[int, str]]:
        comma_is_usual = self.delimiter == ";" and len(self.columns) > 1
        return with_decimal_points(rows, comma_is_usual)

    def _body(self) -> Iterator[Row]:
        """The rows of data, each as wide as the header."""
        width = len(self.columns)
        titles = [column.title for column in self.columns]
        started = False
        for line, cells in split_rows(self.text, self.delimiter):
            if line <= self.header_line:
                continue
            if _is_header(cells, titles):
                if started and not self.in_parts:
                    raise InputError(
                        f"line {line} is a second header; keep one table in a file, or remove "
                        "that line if the rows below it belong to the first"
                    )
                continue
            if COMMENT.match(cells[0]):
                continue
            started = True
            if _SUMMARY.fullmatch(cells[0]):
                raise InputError(f"line {line} is a summary ({cells[0]!r}), not data; remove it")
            if len(cells) > width or (len(cells) < width and self.delimiter == SPACES):
                hint = "; do commas mark decimals too?" if self.delimiter == "," else ""
                raise InputError(
                    f"line {line} has {len(cells)} values under {width} headings{hint}"
                )
            yield line, cells + [""] * (width - len(cells))


def read_table(path: AnyPath, keys: Sequence[str], max_rows: int = MAX_LINES) -> Table:
    return find_table(path, read_table_text(path), keys, max_rows)


def read_table_text(path: AnyPath) -> str:
    """The text of a table or of a field solver's file, within the limits on size."""
    text = read_text(path, MAX_TABLE_BYTES)
    text = text if text.isascii() else text.translate(_FULL_WIDTH)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file has more than the limit of {MAX_LINES:,} lines")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def find_table(path: AnyPath, text: str, keys: Sequence[str], max_rows: int = MAX_LINES) -> Table:
    """The table whose header has a column with one of the names in `keys`.

    That column tells the header from a title above it, and shows which mark parts the cells.
    """
    doubtful = None
    for delimiter in DELIMITERS:
        for line, columns, between_cells, notes, sure in _headers(text, delimiter, keys):
            table = Table(path, tuple(columns), text, between_cells, line, max_rows, notes)
            if sure:
                if ends_inside_number(text):
                    warnings.warn(
                        f"{path}: line {last_line(text)} ends in a shorter number than the others; "
                        "is the file cut short?",
                        stacklevel=3,
                    )
                return replace(table, columns=tuple(map(table.notes.with_unit, columns)))
            doubtful = doubtful or table
    if doubtful:  # reading it will say what is wrong below the header
        return doubtful
    start = text.lstrip()[:60].partition("\n")[0]
    raise NoHeaderError(
        f"found no header with a column named {keys[0]!r}; the file starts {start!r}"
    )


def _headers(
    text: str, delimiter: str, keys: Sequence[str]
) -> Iterator[tuple[int, list[Column], str, Notes, bool]]:
    """Each row that could be the header: its line, its columns, the delimiter of the rows below,
    the notes above, and whether the rows start with a number."""
    rows: list[Row] = []
    with suppress(InputError):  # perhaps the wrong delimiter; if not, reading the body says so
        rows.extend(islice(split_rows(text[:MEGABYTE], delimiter), MAX_TITLE_LINES))
    for position, (line, cells) in enumerate(rows):
        if len(cells) > MAX_COLUMNS or all(map(STARTS_AS_NUMBER.match, cells)):
            continue
        commented = cells[0].startswith(("#", "%"))
        if delimiter == SPACES and cells[0] in ("#", "%"):  # as numpy.savetxt writes a header
            cells = cells[1:]
        columns = [parse_heading(*heading) for heading in enumerate(cells)]
        key = next((column for column in columns if column.name in keys), None)
        if key is None:
            continue
        if len(columns) == 1 and "," in key.title and key.unit not in LENGTH_UNITS:
            continue  # `x,w` is two headings, and not x in watts
        below = [row for row in rows[position + 1 :] if not COMMENT.match(row[1][0])]
        notes = Notes.around(text, line)
        for number, row in [*_commented(rows[position + 1 : position + 2], len(cells)), *below[:1]]:
            if units := _units(row):
                line = number
                for index, unit in enumerate(units[: len(columns)]):
                    columns[index] = _with_unit_below(columns[index], unit)
        below = [row for row in below if row[0] > line]
        between_cells, first = delimiter, below[0][1] if below else []
        if commented and below and len(columns) > 1:
            top = text[:MEGABYTE].split("\n")[below[0][0] - 1]
            between_cells, first = _split_to_fit(top, delimiter, len(columns)) or (delimiter, first)
        cell = "".join(first[key.index : key.index + 1])
        yield line, columns, between_cells, notes, bool(STARTS_AS_NUMBER.match(cell))


def _commented(rows: list[Row], width: int) -> Iterator[Row]:
    """Yield the cells of each comment that is as wide as the header, without its mark."""
    for line, (first, *others) in rows:
        if mark := COMMENT.match(first):
            cells = [first[mark.end() :], *others]
            cells = cells if cells[0] or len(cells) == width else others  # a space parts them
            if len(cells) == width:
                yield line, cells


def _split_to_fit(row: str, likeliest: str, width: int) -> tuple[str, list[str]] | None:
    """A delimiter that gives a row this many cells. numpy.savetxt's header may have another."""
    for delimiter in (likeliest, *DELIMITERS):
        with suppress(InputError):
            for _, cells in split_rows(row, delimiter):
                if len(cells) == width and not cells[0].endswith((",", ";")):
                    return delimiter, cells
    return None


def _units(cells: list[str]) -> list[str]:
    """The units in a row that holds nothing else, as some programs write below the header."""
    units = [cell.strip("[]() ") for cell in cells]
    is_units = all(is_unit(unit_name(unit)) and not unit.isdigit() for unit in units)
    return units if is_units else []


def _with_unit_below(column: Column, unit: str) -> Column:
    """Return a column with the unit below its heading. One that disagrees spoils its name."""
    name = unit_name(unit)
    if unit == "-" or not name:
        return column
    if conversion(name, column.unit) == 1:
        return column if name == "db" else replace(column, unit=name)
    return parse_heading(column.index, f"{column.title} [{unit}]")


def _is_header(cells: list[str], titles: list[str]) -> bool:
    """Return whether a row repeats the headings, perhaps as a comment."""
    if STARTS_AS_NUMBER.match(cells[0]):
        return False
    row, header = (re.sub(r"[\s#%,;|]", "", "".join(one)).lower() for one in (cells, titles))
    return row == header
