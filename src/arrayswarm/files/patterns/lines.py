"""A field solver's file, read from top to bottom. Every error names its line."""

import re
from array import array
from collections.abc import Callable

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, integer
from arrayswarm.files.patterns.samples import MAX_DIRECTIONS
from arrayswarm.files.tables.rows import ends_inside_number, last_line, split_lines
from arrayswarm.files.tables.table import MAX_CELLS, STARTS_AS_NUMBER
from arrayswarm.files.text import naming
from arrayswarm.files.units import hertz

_LARGEST = 1e100  # so that a square is finite


class Lines:
    """The lines that hold anything once `tidy` has removed their comments."""

    def __init__(self, text: str, tidy: Callable[[str], str] = str) -> None:
        self.last = last_line(text)
        if ends_inside_number(text):
            raise InputError(f"it is cut short in the last number of line {self.last}")
        tidied = (tidy(line).strip(" \t\n,;\xa0") for line in split_lines(text))
        self._rest = ((number, line) for number, line in enumerate(tidied, start=1) if line)
        self.number = 0  # of the line last taken
        self._look_ahead()

    def _look_ahead(self) -> None:
        self._next_number, self.next = next(self._rest, (self.last, ""))

    @property
    def at_row(self) -> bool:
        return bool(STARTS_AS_NUMBER.match(self.next)) and not self.next.startswith("#")

    def take(self, what: str = "more") -> str:
        if not self.next:
            raise InputError(f"it is cut short at line {self.last}; expected {what}")
        line, self.number = self.next, self._next_number
        self._look_ahead()
        return line

    def numbers(self, width: int, what: str) -> list[float]:
        line = self.take(what)
        cells = line.split()
        if len(cells) != width or cells[0].endswith((",", ";")):
            cells = re.split(r"\s*;\s*" if ";" in line else r"[,\s]+", line)
        try:  # a comma that is left marks decimals
            values = [float(cell.replace(",", ".").replace("\u2212", "-")) for cell in cells]
        except ValueError:
            values = []
        if len(values) != width or not all(abs(value) < _LARGEST for value in values):
            hint = "" if self.next else "; is the file cut short?"
            raise InputError(f"line {self.number}: expected {what}, found {line[:100]!r}{hint}")
        return values

    def count(self, what: str, value: float | str) -> int:
        """A count on the line last taken. No memory is set aside on its word."""
        with naming(f"line {self.number}"):
            if isinstance(value, str) and re.fullmatch(r"\d{1,30}", value):
                value = int(value)
            return integer(f"the number of {what}", value, 1, MAX_DIRECTIONS)

    def frequency(self, value: float | str) -> float:
        """A frequency on the line last taken. Solvers write it in hertz, or with its unit."""
        with naming(f"line {self.number}"):
            return hertz(value.replace(",", ".") if isinstance(value, str) else value, "hz")

    def rows(self, width: int, count: int | None = None) -> Floats:
        """The next `count` rows of numbers, or all up to the next line of text."""
        values, what, taken = array("d"), f"{width} finite numbers", 0
        while self.at_row and taken != count:
            values.extend(self.numbers(width, what))
            taken += 1
            if len(values) > MAX_CELLS:
                raise InputError(f"line {self.number} is beyond the limit of {MAX_CELLS:,} cells")
        if taken < (count or 1):
            missing = f"row {taken + 1:,} of {count:,}" if count else "rows of numbers"
            found = self.take(missing)
            raise InputError(f"line {self.number}: expected {missing}, found {found[:100]!r}")
        return np.array(values).reshape(taken, width)

    def require_end(self) -> None:
        if self.next:
            found = self.take()
            raise InputError(
                f"line {self.number} is beyond the rows that the file announces: {found[:100]!r}"
            )
