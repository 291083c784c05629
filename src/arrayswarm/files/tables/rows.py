"""Text as rows of cells."""

import csv
import re
from collections.abc import Iterator

from arrayswarm.checks import InputError

Row = tuple[int, list[str]]  # a line's number, and its cells

MAX_LINE_LENGTH = 1_000_000
SPACES = " "
DELIMITERS = (";", "\t", ",", "|", SPACES)

# Between spaces, a heading keeps its brackets: `Phi   [deg.]  Abs(Phi  )[dBi   ]` is two.
# NumPy's complex number, as in (1+2j), is a word of its own.
_WORD = re.compile(r'"[^"]*"|(?:\s{0,9}(?:\[[^][]*\]|\([^()]*(?<!\dj)\))|\S)+')
_RULE = re.compile(r"[-=_+:|\s]{3,}")
_NUMBERS_ONLY = re.compile(r"(?:[\s,;]*+[-+.\deE]++){4,}\s*")  # fewer may be counts
_TAIL, _LONGEST_ROW = 20_000, 1_000  # characters
_FEWEST_ALIKE, _SHORTEST_LAYOUT = 5, len(".000")


def last_line(text: str) -> int:
    """The number of the last line that holds anything."""
    return text.rstrip().count("\n") + 1


def ends_inside_number(text: str) -> bool:
    """Whether the last number is a stump of those above it, which are all written alike."""
    if not text[-1:].strip():
        return False
    *above, last = (_layout(line) for line in text[-_TAIL:].split("\n")[1:] or [""])
    rows = [layout for layout in above if layout is not None]
    if last is None or len(rows) < _FEWEST_ALIKE or len(set(rows)) > 1:
        return False
    return len(rows[0]) >= _SHORTEST_LAYOUT and rows[0].startswith(last) and rows[0] != last


def _layout(line: str) -> str | None:
    """What follows the whole part of a row's last number, as ".000e+00"; None if it is no row."""
    if len(line) > _LONGEST_ROW or not _NUMBERS_ONLY.fullmatch(line):
        return None
    last = re.split(r"[\s,;]+", line.strip())[-1].lstrip("+-0123456789")
    return re.sub(r"\d", "0", last).replace("-", "+")


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything, their cells trimmed and empty ones at the end dropped."""
    lines = split_lines(text)
    for line, cells in _words(lines) if delimiter == SPACES else _records(lines, delimiter):
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not _RULE.fullmatch("".join(cells)):
            yield line, cells


def split_lines(text: str) -> Iterator[str]:
    for number, match in enumerate(re.finditer(r".+\n?|\n", text), start=1):
        if match.end() - match.start() > MAX_LINE_LENGTH:
            raise InputError(f"line {number} is over the limit of {MAX_LINE_LENGTH:,} characters")
        yield match[0]


def _words(lines: Iterator[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        words = _WORD.findall(line) if re.search(r'["[(]', line) else line.split()
        yield number, [word.strip('"') for word in words]


def _records(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    swallowed_row = re.compile(rf"\n(.*{re.escape(delimiter)})?\W{{0,2}}\d")
    try:
        for cells in reader:
            if reader.line_num > line and any(map(swallowed_row.search, cells)):
                raise csv.Error("a quote is not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line} cannot be split into cells: {error}") from None
