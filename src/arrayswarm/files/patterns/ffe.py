"""FEKO's .ffe: blocks of `#key: value` lines, each with a quoted heading and its rows."""

import re
from dataclasses import replace

from arrayswarm.checks import InputError
from arrayswarm.files.patterns.headings import samples_of
from arrayswarm.files.patterns.lines import Lines
from arrayswarm.files.patterns.samples import Samples, joined, require_grid, require_whole_sweeps
from arrayswarm.files.tables.columns import Column, parse_heading
from arrayswarm.files.text import AnyPath

MAX_BLOCKS = 10_000

_INSTEAD = "export the antenna's far field over theta and phi instead"
_EXPECTED = {
    "file type": r"far ?field",
    "coordinate system": r"spherical",
    "result type": r"(?!rcs|radar).*",
}
_COUNT = re.compile(r"no\. of (theta|phi)'? samples")


def read_samples(path: AnyPath, text: str) -> Samples:
    lines = Lines(text, lambda line: line.partition("**")[0])
    blocks = [_block(path, lines)]
    while lines.next:
        if len(blocks) == MAX_BLOCKS:
            raise InputError(f"line {lines.number} ends the last of {MAX_BLOCKS:,} blocks allowed")
        blocks.append(_block(path, lines))
    samples = joined(blocks)
    require_whole_sweeps(samples, lines.last)
    return samples


def _block(path: AnyPath, lines: Lines) -> Samples:
    frequency, counts, counts_line = None, {}, 0
    while not re.match(r'#\s*"', line := lines.take("a quoted heading")):
        if not line.startswith("#"):
            raise InputError(f"line {lines.number}: expected a '#' line, found {line[:100]!r}")
        key, _, value = (part.strip() for part in line.lstrip("#").lower().partition(":"))
        if key in _EXPECTED and not re.fullmatch(_EXPECTED[key], value):
            raise InputError(f"line {lines.number}: FEKO's {key} is {value[:40]!r}; {_INSTEAD}")
        if key == "frequency":
            frequency = lines.frequency(value)
        elif angle := _COUNT.fullmatch(key):
            counts[angle[1]], counts_line = lines.count("angles", value), lines.number
    columns = [_column(*heading) for heading in enumerate(re.findall(r'"([^"]*)"', line))]
    rows = lines.rows(len(columns))
    samples = samples_of(path, columns, lambda some: [rows[:, column.index] for column in some])
    if len(counts) == 2:
        require_grid(samples, counts["theta"], counts["phi"], counts_line)
    return samples.at(frequency)


def _column(index: int, title: str) -> Column:
    """FEKO writes gains and directivities in dBi, without saying so."""
    column = parse_heading(index, title)
    if not column.unit and re.search("gain|directivity", column.name):
        return replace(column, unit="db")
    return column
