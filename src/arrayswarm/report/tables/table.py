"""A table, before it is given a form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from arrayswarm.report import marks
from arrayswarm.report.marks import Mark
from arrayswarm.study.records import AlgorithmInfo

Row = dict[str, Any]


class Cell(NamedTuple):
    """Marks are kept apart from the text, which may be a label with any character in it."""

    text: str
    marks: tuple[Mark, ...] = ()
    bold: bool = False


def name(algorithm: AlgorithmInfo) -> Cell:
    return Cell(algorithm.label, marks.marks_of(algorithm))


@dataclass(frozen=True)
class Column:
    heading: str | Cell
    show: Callable[[Row], str | Cell]
    numeric: bool = True
    longest: int = 26  # digits' widths of text, after which LaTeX wraps it


@dataclass(frozen=True)
class ReportTable:
    """Rows at full precision, for CSV, and the columns that show them to a reader."""

    title: str
    columns: list[Column]
    rows: list[Row]
    notes: list[str]
    algorithms: Sequence[AlgorithmInfo] = ()  # those that it names
    keys: int = 1  # so many of the first columns say what a row is about
    totals: Sequence[list[str | Cell]] = ()  # rows for a reader only, below the others

    @property
    def headings(self) -> list[Cell]:
        return [_cell(column.heading) for column in self.columns]

    @property
    def cells(self) -> list[list[Cell]]:
        shown = [[column.show(row) for column in self.columns] for row in self.rows]
        return [[_cell(content) for content in row] for row in [*shown, *self.totals]]

    def legend(self, *, plain: bool = False) -> list[str]:
        """The notes, and what the marks mean."""
        return self.notes + marks.legend(self.algorithms, plain=plain)


def _cell(content: str | Cell) -> Cell:
    return Cell(content) if isinstance(content, str) else content
