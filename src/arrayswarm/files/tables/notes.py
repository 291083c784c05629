"""What the lines above a table's header say, such as `# unit: meters`."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.units import METRES, UNITS, unit_name

_LONGEST = 300
_ENTRY = re.compile(r"\W*(\w[^:=\t,;]*?)\s*[:=\t,;][\s,;]*(\S.*?)[\s,;\"]*")
_UNIT_KEY = r"((lengths?|positions?|coordinates?|distances?|dimensions?)[ _])?units?( of length)?"
_SERIAL_NUMBER = re.compile(r"[A-Z#]*[- ]?\d+")  # of the unit that was measured
_WORD = re.compile(r"[^\s,;:=()\[\]]+")


@dataclass(frozen=True)
class Notes:
    lines: list[str]

    @classmethod
    def above(cls, text: str, header_line: int) -> "Notes":
        lines = text.split("\n", header_line)[: max(header_line - 1, 0)]
        return cls([line[:_LONGEST] for line in lines])

    def find(self, key: str) -> tuple[int, str] | None:
        """The line and the value of a `key: value` whose key fits this regular expression."""
        for number, line in enumerate(self.lines, start=1):
            if (entry := _ENTRY.fullmatch(line)) and re.fullmatch(key, entry[1].lower()):
                return number, entry[2]
        return None

    def with_unit(self, column: Column) -> Column:
        """A column that has no unit, with that of a note such as `phase unit: rad`."""
        if not column.unit and (note := self.find(rf"{re.escape(column.name)}[ _]units?")):
            return replace(column, unit=unit_name(note[1]))
        return column

    def unit(self, wanted: Collection[str]) -> str:
        """The one of these units that a line `unit: ...` gives, or else nothing."""
        if not (note := self.find(_UNIT_KEY)) or _SERIAL_NUMBER.fullmatch(note[1]):
            return ""
        line, value = note
        if unit_name(value) in wanted:
            return unit_name(value)
        units = {unit_name(word) for word in _WORD.findall(value) if word != "in"}
        found = units & set(wanted)
        scaled = any(unit[:1].isdigit() for unit in units)  # as in `0.1 mm`
        if scaled or len(found) > 1 or not (found or units & UNITS):
            raise InputError(f"line {line} gives the unknown unit {value!r}")
        return found.pop() if found else ""

    def physical_length(self) -> tuple[int, str] | None:
        """A line that speaks of a unit of length in passing, as in `positions in mm`."""
        for number, line in enumerate(self.lines, start=1):
            for word in re.findall(r"(?:\bin |[(\[])(\w+)", line):
                if unit_name(word) in METRES.keys() - {"in"} or word.startswith("inch"):
                    return number, unit_name(word)
        return None
