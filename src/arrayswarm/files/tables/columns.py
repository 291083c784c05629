"""What a table's heading says: a name, a unit and, in HFSS's reports, the settings of a sweep."""

import re
from dataclasses import dataclass, field

from arrayswarm.files.units import UNITS, unit_name

_SETTING = re.compile(r"(\w+)='([^']*)'")
_BRACKETED = re.compile(r"(.*?)(?:\[([^][]*)\]| \(([^()]*)\))")
_DECIBELS_OF = re.compile(r"db(?:[12]0normalize)?\((.*)\)")
_SUFFIXED = re.compile(r"(.+?)(?:[ _,]+in)?[ _/,(]+([^ _/,()]+)\)?")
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

    @property
    def is_label(self) -> bool:
        return bool(_LABEL.fullmatch(self.name))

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
    elif (parts := _SUFFIXED.fullmatch(name)) and unit_name(parts[2]) in UNITS:
        name, unit = parts[1], unit_name(parts[2])
    if parts := _DECIBELS_OF.fullmatch(name):
        name, unit = parts[1], "db"
    if re.search(r"[,;\t|]", name):  # several headings, split at the wrong mark
        return Column(index, title, title, unit)
    return Column(index, title, re.sub(r"[\W_]", "", name), unit, settings)
