"""What a table's heading says: a name, a unit and, in HFSS's reports, the settings of a sweep."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.units import FIELDS, RATIOS, is_level, is_unit, unit_name

_SETTING = re.compile(r"(\w+)='([^']*)'")
_BRACKETED = re.compile(r"(.*?)(?:\[([^][]*)\]| \(([^()]*)\))")
_DECIBELS_OF = re.compile(r"db(?:([12]0)(?:normalize)?)?\((.*)\)")
_SUFFIXED = [  # V/m is tried first, or its m would be taken for the unit
    re.compile(rf"(.+?)(?:[ _,]+in)?[ _/,(]+({unit})\)?")
    for unit in (r"db[^ _,]+?", r"[^ _/,()]+/m\^?2?", r"[^ _/,()]+")
]
_LABEL = re.compile(
    r"(element|port|region|)(|n|i|no|nr|number|index|id|name|label)|(note|comment|remark)s?"
)
_LONGEST = 300


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # as written
    name: str  # in lower case, letters and digits only
    unit: str  # as `unit_name` spells it; empty if the heading gives none
    settings: dict[str, str] = field(default_factory=dict)
    db_per_decade: int | None = None  # where the heading says so, as HFSS's dB20(...) does
    unit_from_cells: bool = False

    @property
    def is_label(self) -> bool:
        return bool(_LABEL.fullmatch(self.name))

    def linear_field(self, values: Floats) -> Floats:
        """Values of a voltage, a current or a field, without the prefix of their unit."""
        scales = RATIOS | FIELDS
        if self.unit not in scales:
            raise InputError(
                f"{self} has the unknown unit {self.unit!r}; expected linear, %, or a voltage, "
                "current or field such as mV"
            )
        return values * scales[self.unit]

    def __str__(self) -> str:
        return f"column {self.title!r}"


def parse_heading(index: int, title: str) -> Column:
    """Read the likes of `x_mm`, `Phase (°)`, `Abs(Dir.)[dBi ]` or `dB(Gain) [] - Phi='0deg'`."""
    title = " ".join(title.split())[:_LONGEST]
    name, unit = title.lower().lstrip("#% "), ""
    settings = dict(_SETTING.findall(name))
    if settings:
        name = name.partition(" - ")[0]
    if parts := _BRACKETED.fullmatch(name):
        name, unit = parts[1].strip(), unit_name(parts[2] or parts[3] or "") or "linear"
    else:
        name, unit = _split_suffix(name)
    db_per_decade = None
    if parts := _DECIBELS_OF.fullmatch(name):
        name, unit = parts[2], unit if is_level(unit) else "db"
        db_per_decade = int(parts[1]) if parts[1] else None
    if re.search(r"[,;\t|]", name):  # several headings, split at the wrong mark
        return Column(index, title, title, unit)
    return Column(index, title, re.sub(r"[\W_]", "", name), unit, settings, db_per_decade)


def find_column(columns: Sequence[Column], names: Collection[str]) -> Column | None:
    """The column with one of these names, if there is one."""
    found = [column for column in columns if column.name in names]
    if len(found) > 1:
        raise InputError(f"{found[0]} and {found[1]} give the same quantity; keep one")
    return found[0] if found else None


def _split_suffix(name: str) -> tuple[str, str]:
    """Without brackets, only a known unit can be told from the rest of a name."""
    for form in _SUFFIXED:
        if (parts := form.fullmatch(name)) and is_unit(unit_name(parts[2])):
            return parts[1], unit_name(parts[2])
    return name, ""
