"""Tables as LaTeX. One that is too wide or too long is split, and keeps the size of its type."""

import functools
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arrayswarm.report import text
from arrayswarm.report.tables.spelling import distinct_spellings, escaped, spelling
from arrayswarm.report.tables.table import Cell, ReportTable
from arrayswarm.swarm.catalog import DECOMPOSED

# For the `article` class, whose page is the smallest in common use. Widths are in points.
LINE_WIDTH, COLUMN_GAP, DIGIT_WIDTH = 345, 8, 4.25
LINES_IN_A_FLOAT, LINES_IN_A_PART, LINES_FOR_RULES = 52, 40, 2
CAPTION_CHARACTERS = 55  # of a caption, which take as much room as a line of a table
LONGEST_HEADING = 16  # in digits' widths; a longer one is wrapped
FLOATS_AT_ONCE = 16  # LaTeX stops if too many are waiting for a place
# Roughly, with a digit as 1.
_OTHER_WIDTH = 1.55
_WIDTHS = (
    dict.fromkeys(" .,:;'()[]-fijlt", 0.65)
    | dict.fromkeys("0123456789/abcdeghknopqrsuvxyz", 1.05)
    | dict.fromkeys("MW", 2.05)
)
_PACKAGES = r"% \usepackage{booktabs, graphicx}"
_SMALL_TYPE = rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{COLUMN_GAP / 2:g}pt}}"
# Widths are estimates, so a part may still need to shrink a little.
_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


class Box(NamedTuple):
    """Some LaTeX, and the room that it takes."""

    source: str
    lines: int
    width: float = LINE_WIDTH


def latex(tables: list[ReportTable]) -> str:
    floats = [source for table in tables for source in _floats(table)]
    groups = [floats[i : i + FLOATS_AT_ONCE] for i in range(0, len(floats), FLOATS_AT_ONCE)]
    return f"{_PACKAGES}\n" + "\\clearpage\n".join("\n".join(group) for group in groups)


def _floats(table: ReportTable) -> Iterator[str]:
    parts = list(_parts(table))
    caption, start = " ".join([f"{table.title}.", *table.legend()]), r"\begin{table*}[htbp]"
    room = LINES_IN_A_FLOAT - len(caption) / CAPTION_CHARACTERS
    for page in _split([part.lines for part in parts], room):
        yield "\n".join(
            [
                start,
                rf"\caption{{{escaped(spelling(caption))}}}\smallskip",
                _SMALL_TYPE,
                "\n\\par\\medskip\n".join(parts[index].source for index in page),
                "\\end{table*}\n",
            ]
        )
        caption = f"{table.title} (continued)."
        start = r"\begin{table*}[htbp]\addtocounter{table}{-1}"


def _parts(table: ReportTable) -> Iterator[Box]:
    """Parts that fit a page. Each has the headings, and the columns that name a row."""
    head, *body = rows = _boxes(table)
    widths = [max(box.width for box in column) + COLUMN_GAP for column in zip(*rows, strict=True)]
    keys = table.keys
    for block in _split(widths[keys:], LINE_WIDTH + COLUMN_GAP - sum(widths[:keys])):
        columns = [*range(keys), *(keys + index for index in block)]
        alignment = "".join("r" if table.columns[index].numeric else "l" for index in columns)
        top, *lines = (_line([row[index] for index in columns]) for row in (head, *body))
        if table.totals:
            first = lines[len(table.rows)]
            lines[len(table.rows)] = first._replace(source=f"\\midrule\n{first.source}")
        overhead = top.lines + LINES_FOR_RULES
        for page in _split([line.lines for line in lines], LINES_IN_A_PART - overhead):
            source = [_FIT, rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}", r"\toprule", top.source]
            source += [r"\midrule", *(lines[index].source for index in page)]
            source += [r"\bottomrule", r"\end{tabular}}"]
            yield Box("\n".join(source), overhead + sum(lines[index].lines for index in page))


def _split(sizes: Sequence[float], room: float) -> list[list[int]]:
    """Indices in order, in groups that each fill the room."""
    groups: list[list[int]] = []
    for index, size in enumerate(sizes):
        if not groups or sum(sizes[i] for i in groups[-1]) + size > room:
            groups.append([])
        groups[-1].append(index)
    return groups


@functools.lru_cache(maxsize=1024)
def _wrapped(content: str, longest: int) -> list[str]:
    """Wide letters leave room for fewer of them."""
    if content.endswith(DECOMPOSED) and _width(content) > longest >= _width(DECOMPOSED):
        return [*_wrapped(content.removesuffix(DECOMPOSED), longest), DECOMPOSED]
    attempts = (textwrap.wrap(content, count) or [""] for count in range(longest, 0, -1))
    return next(lines for lines in attempts if max(map(_width, lines)) <= longest)


def _line(boxes: list[Box]) -> Box:
    return Box(" & ".join(box.source for box in boxes) + r" \\", max(box.lines for box in boxes))


def _boxes(table: ReportTable) -> list[list[Box]]:
    """The headings, then each row."""
    cells = table.cells
    labels = [algorithm.label for algorithm in table.algorithms] + [row[0].text for row in cells]
    spellings = distinct_spellings(labels)

    def words(cell: Cell, longest: int, alignment: str) -> Box:
        spelt = spellings.get(cell.text) or spelling(cell.text)
        return _words(cell, _wrapped(spelt, longest), alignment)

    head = [
        words(cell, min(column.longest, LONGEST_HEADING), "r" if column.numeric else "l")
        for cell, column in zip(table.headings, table.columns, strict=True)
    ]
    body = [
        [
            _number(cell) if column.numeric else words(cell, column.longest, "l")
            for cell, column in zip(row, table.columns, strict=True)
        ]
        for row in cells
    ]
    return [head, *body]


def _number(cell: Cell) -> Box:
    signed = cell.text if cell.text == text.ABSENT else cell.text.replace("-", "\N{MINUS SIGN}")
    return _words(cell, [signed], "r")


def _words(cell: Cell, lines: list[str], alignment: str) -> Box:
    sources = [escaped(line) for line in lines]
    if cell.bold:
        sources = [rf"\textbf{{\boldmath {source}}}" for source in sources]
    if cell.marks:
        symbols = escaped("".join(mark.symbol for mark in cell.marks)).replace("$", "")
        sources[-1] += f"$^{{{symbols}}}$"
    source = r"\\".join(sources)
    if len(lines) > 1:
        source = rf"\begin{{tabular}}[t]{{@{{}}{alignment}@{{}}}}{source}\end{{tabular}}"
    digits = max(map(_width, lines)) + len(cell.marks)
    return Box(source, len(lines), DIGIT_WIDTH * digits * (1.15 if cell.bold else 1))


def _width(line: str) -> float:
    return sum(_WIDTHS.get(character, _OTHER_WIDTH) for character in line)
