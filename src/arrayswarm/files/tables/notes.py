"""What a table's titles and comments say, such as `# unit: meters`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from arrayswarm.checks import InputError
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.text import MEGABYTE
from arrayswarm.files.units import (
    DEGREES,
    FIELDS,
    LENGTH_UNITS,
    METRES,
    POWERS,
    RATIOS,
    conversion,
    is_level,
    is_unit,
    unit_name,
)

COMMENT = re.compile(r"[#%!](\s|$)|//")

_LONGEST = 300
_MOST_COMMENTS = 100
_ENTRY = re.compile(r"\W*(\w[^:=\t,;]*?)\s*[:=\t,;][\s,;]*(\S.*?)[\s,;\"]*")
_UNIT_KEY = r"((lengths?|positions?|coordinates?|distances?|dimensions?)[ _])?units?( of length)?"
_SERIAL_NUMBER = re.compile(r"[A-Z#]*[- ]?\d+")  # of the unit that was measured
_WORD = re.compile(r"[^\s,;:=()\[\]]+")
_LEVEL = re.compile(r"(?<![a-z])db(\(\S+?\)|[^\W_]*(/\w+)*)", re.IGNORECASE)
_ISOTROPIC = re.compile(r"\bdb\W+(re\w*|above|over)\W+(to )?(an )?isotropic", re.IGNORECASE)
_NUMBER_BEFORE = re.compile(r"(?<![\w.])(?<!\w-)\d[\d.,]*\s?$")  # but not a name, as in S.580-6
_NUMBER_AFTER = re.compile(r"[\])\s]*[:=,;\t]\s*[-+]?\d")
_FILLER = r"(?:[\s,]+(?:and|[xyz]|is|are|all|given|values))*"
_GIVEN_IN = rf"{_FILLER}(?:[ _]units?\s*[:=]|\s+in\s|\s*[:(\[])\s*(?P<unit>\S+)"

Accepts = Callable[[str], bool]


def is_length(unit: str) -> bool:
    return unit in LENGTH_UNITS


def is_strength(unit: str) -> bool:
    """Return whether a unit is one of an amplitude or of a pattern."""
    return is_level(unit) or unit in RATIOS | FIELDS | POWERS


# The names of columns, which a note may use for each other, and the units that they can have.
_SUBJECTS: dict[str, Accepts] = {
    r"[xyz]|[xyz]?pos(ition)?[xyz]?|coordinate": is_length,
    r"phase": DEGREES.__contains__,
    r"angle|theta|phi|azimuth|elevation|start|stop|from|to|cosecant|[θφϕ]": DEGREES.__contains__,
    r"amp(litude)?|mag(nitude)?|weights?|excitation": is_strength,
    r"gain|directivity|level|pattern": is_strength,
    r"power": is_strength,
    r"field": is_strength,
    r"upper(limit|start|stop)?|max": is_strength,
    r"lower(limit|start|stop)?|min": is_strength,
}


@dataclass(frozen=True)
class Notes:
    lines: dict[int, str]  # by number

    @classmethod
    def around(cls, text: str, header_line: int) -> "Notes":
        """Return the lines above the header, and the first comments below it."""
        lines = list(enumerate(text[:MEGABYTE].split("\n"), start=1))
        comments = [(number, line) for number, line in lines[header_line:] if COMMENT.match(line)]
        kept = lines[: header_line - 1] + comments[:_MOST_COMMENTS]
        return cls({number: line[:_LONGEST] for number, line in kept})

    def find(self, key: str) -> tuple[int, str] | None:
        """The line and the value of a `key: value` whose key fits this regular expression."""
        for number, line in self.lines.items():
            if (entry := _ENTRY.fullmatch(line)) and re.fullmatch(key, entry[1].lower()):
                return number, entry[2]
        return None

    def with_unit(self, column: Column) -> Column:
        """Return a column that has no unit with that of a note.

        The note may be `phase unit: rad`, `phases are in radians` or `units: mm, rad`.
        """
        if note := self.find(rf"{re.escape(column.name)}s?[ _]units?"):
            noted = unit_name(note[1])
            if column.unit and is_unit(noted) and conversion(noted, column.unit) != 1:
                raise InputError(f"line {note[0]} gives {column} a second unit; keep one")
            return replace(column, unit=column.unit or noted)
        if column.unit:
            return column
        for subject, accepts in _SUBJECTS.items():
            if re.fullmatch(subject, column.name):
                return replace(column, unit=self._unit_of(column.name, subject, accepts))
        return column

    def _unit_of(self, name: str, subject: str, accepts: Accepts) -> str:
        """Return the unit that a note gives this column, or else its subject, or else all."""
        for words, line in product((name, subject), self.lines.values()):
            for found in re.finditer(rf"\b(?:{words})s?{_GIVEN_IN}", line, re.IGNORECASE):
                word = found["unit"].strip(',;.:"()[]')
                if is_surely_unit(word) and accepts(unit_name(word)):
                    return unit_name(word)
        note = self.find("units?")
        if not note or accepts is is_length:  # for lengths, `unit` reads this note strictly
            return ""
        units = {unit_name(word) for word in _WORD.findall(note[1]) if is_surely_unit(word)}
        if accepts(unit_name(note[1])):
            units = {unit_name(note[1])}
        return " or ".join(sorted(filter(accepts, units)))  # several are refused as unknown

    def unit(self, accepts: Accepts) -> str:
        """The unit of this kind that a line `unit: ...` gives, or else nothing."""
        if not (note := self.find(_UNIT_KEY)) or _SERIAL_NUMBER.fullmatch(note[1]):
            return ""
        line, value = note
        if accepts(unit_name(value)):
            return unit_name(value)
        units = {unit_name(word) for word in _WORD.findall(value) if word != "in"}
        found = set(filter(accepts, units))
        scaled = any(unit[:1].isdigit() for unit in units)  # as in `0.1 mm`
        if scaled or len(found) > 1 or not (found or any(map(is_unit, units))):
            raise InputError(f"line {line} gives the unknown unit {value!r}")
        return found.pop() if found else ""

    def levels(self) -> Iterator[tuple[int, str]]:
        """Yield each unit of decibels and its line, unless it belongs to a number there."""
        for number, text in self.lines.items():
            line = _ISOTROPIC.sub("dBi", text)
            for word in _LEVEL.finditer(line):
                before, after = line[: word.start()], line[word.end() :]
                if not (_NUMBER_BEFORE.search(before) or _NUMBER_AFTER.match(after)):
                    yield number, word[0]

    def physical_length(self) -> tuple[int, str] | None:
        """A line that speaks of a unit of length in passing, as in `positions in mm`."""
        for number, line in self.lines.items():
            for word in re.findall(r"(?:\bin |[(\[])(\w+)", line):
                if unit_name(word) in METRES.keys() - {"in"} or word.startswith("inch"):
                    return number, unit_name(word)
        return None


def is_surely_unit(word: str) -> bool:
    """Return False for a unit that is also a word or a label, as "a", "V" and "relative" are."""
    if unit_name(word) == "linear":
        return word.lower() == "linear"
    return len(word) > 1 or word in ("m", "W", "%", "°", "λ")
