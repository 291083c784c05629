"""A table: its header, wherever that is, and the numbers below."""

import difflib
import math
import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column, find_column, parse_heading
from arrayswarm.files.tables.decimals import with_decimal_points
from arrayswarm.files.tables.notes import Notes
from arrayswarm.files.tables.rows import (
    DELIMITERS,
    SPACES,
    Row,
    ends_inside_number,
    last_line,
    split_rows,
)
from arrayswarm.files.text import MEGABYTE, AnyPath, read_text
from arrayswarm.files.units import LENGTH_UNITS, NUMBER_AND_UNIT, UNITS, unit_name

MAX_TABLE_BYTES = 100 * MEGABYTE
MAX_LINES = 2_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 20_000_000
MAX_TITLE_LINES = 100

COMMENT = re.compile(r"[#%!](\s|$)|//")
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
    header_line: int
    max_rows: int
    passed_over: tuple[str, ...] = ()  # names of columns that the caller has dealt with

    @cached_property
    def notes(self) -> Notes:
        return Notes.above(self.text, self.header_line)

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

    def numbers(self, columns: Sequence[Column], *, blanks: bool = False) -> list[Floats]:
        """The values of each of these columns. With `blanks`, an empty cell is NaN."""
        limit = min(self.max_rows, MAX_CELLS // len(self.columns))
        rows = {
            line: "\0".join([cells[column.index] for column in columns])
            for line, cells in islice(self._body(), limit + 1)
        }
        if len(rows) > limit:
            raise InputError(f"the table has more than the limit of {limit:,} rows")
        if not rows:
            raise InputError(f"there are no rows below the header on line {self.header_line}")
        comma_is_usual = self.delimiter == ";" and len(self.columns) > 1
        values = np.empty((len(rows), len(columns)))
        for row, (line, text) in zip(
            values, with_decimal_points(rows, comma_is_usual), strict=True
        ):
            cells = zip(text.split("\0"), columns, strict=True)
            row[:] = [_number(cell, column, line, blanks) for cell, column in cells]
        return list(values.T)

    def _body(self) -> Iterator[Row]:
        """The rows of data, each as wide as the header."""
        width = len(self.columns)
        titles = [column.title for column in self.columns]
        for line, cells in split_rows(self.text, self.delimiter):
            if line <= self.header_line or COMMENT.match(cells[0]) or cells == titles:
                continue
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
        for line, columns, between_cells, sure in _headers(text, delimiter, keys):
            table = Table(path, tuple(columns), text, between_cells, line, max_rows)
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
) -> Iterator[tuple[int, list[Column], str, bool]]:
    """Each row that could be the header: its line, its columns, the delimiter of the rows below,
    and whether they start with a number."""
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
        if below and (units := _units(below[0][1])):
            line = below.pop(0)[0]
            for index, unit in enumerate(units[: len(columns)]):
                if unit != "-" and unit_name(unit) not in ("", columns[index].unit):
                    columns[index] = parse_heading(index, f"{cells[index]} [{unit}]")
        between_cells, first = delimiter, below[0][1] if below else []
        if commented and below and len(columns) > 1:
            row = text[:MEGABYTE].split("\n")[below[0][0] - 1]
            between_cells, first = _split_to_fit(row, delimiter, len(columns)) or (delimiter, first)
        cell = "".join(first[key.index : key.index + 1])
        yield line, columns, between_cells, bool(STARTS_AS_NUMBER.match(cell))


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
    is_units = all(unit_name(unit) in UNITS and not unit.isdigit() for unit in units)
    return units if is_units else []


def _number(cell: str, column: Column, line: int, blanks: bool) -> float:
    if blanks and not cell:
        return math.nan
    try:
        value = float(cell)
    except ValueError:  # perhaps it repeats its column's unit
        parts = NUMBER_AND_UNIT.fullmatch(cell)
        value = float(parts[1]) if parts and unit_name(parts[2]) == column.unit else math.nan
    if math.isfinite(value) or (value == -math.inf and column.unit == "db"):
        return value
    found = repr(cell[:40]) if cell else "nothing"
    raise InputError(f"line {line}: expected a finite number in {column}, found {found}")
