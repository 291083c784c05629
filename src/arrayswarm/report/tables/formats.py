"""A table, and its forms as CSV, Markdown and LaTeX."""

import csv
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arrayswarm.report import text

Row = dict[str, Any]

ROWS_ON_A_PAGE = 40
_PACKAGES = r"% \usepackage{booktabs, graphicx, longtable}"
_SHRINK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


@dataclass(frozen=True)
class Column:
    heading: str
    show: Callable[[Row], str]
    numeric: bool = True


@dataclass(frozen=True)
class Table:
    """Rows at full precision, for CSV, and the columns that show them to a reader."""

    title: str
    columns: list[Column]
    rows: list[Row]
    notes: list[str]

    @property
    def cells(self) -> list[list[str]]:
        return [[column.show(row) for column in self.columns] for row in self.rows]


def write_tables(tables: list[Table], stem: Path) -> None:
    """Write `stem`.csv with the rows of all the tables, and `stem`.md and .tex with each."""
    write_csv([row for table in tables for row in table.rows], stem.with_suffix(".csv"))
    for suffix, form in ((".md", markdown), (".tex", latex)):
        stem.with_suffix(suffix).write_text("\n".join(map(form, tables)), encoding="utf-8")


def write_csv(rows: list[Row], path: Path, first_columns: Iterable[str] = ()) -> None:
    names = dict.fromkeys([*first_columns, *(name for row in rows for name in row)])
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow(names)
        writer.writerows([_csv_cell(row.get(name)) for name in names] for row in rows)


def _csv_cell(value: object) -> object:
    return text.for_spreadsheet(value) if isinstance(value, str) else value


def markdown(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(map(text.for_markdown, cells))} |"

    lines = [
        f"### {text.for_markdown(table.title)}",
        "",
        line(column.heading for column in table.columns),
        line("---:" if column.numeric else "---" for column in table.columns),
        *map(line, table.cells),
        *(f"\n{text.for_markdown(note)}" for note in table.notes),
    ]
    return "\n".join(lines) + "\n"


def latex(table: Table) -> str:
    """A float that shrinks to the line's width, or a table over several pages."""

    def cell(column: Column, content: str) -> str:
        escaped = text.for_latex(content)
        return escaped.replace("-", "$-$") if column.numeric and content != text.ABSENT else escaped

    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    caption = rf"\caption{{{text.for_latex(' '.join([f'{table.title}.', *table.notes]))}}}"
    headings = " & ".join(text.for_latex(column.heading) for column in table.columns)
    head = [r"\toprule", rf"{headings} \\", r"\midrule"]
    body = [" & ".join(map(cell, table.columns, cells)) + r" \\" for cells in table.cells]
    if len(body) > ROWS_ON_A_PAGE:
        start = [rf"\begin{{longtable}}{{{alignment}}}", rf"{caption} \\", *head, r"\endfirsthead"]
        start += [*head, r"\endhead"]
        end = [r"\end{longtable}"]
    else:
        start = [r"\begin{table}[htbp]", r"\centering", caption, _SHRINK_TO_FIT]
        start += [rf"\begin{{tabular}}{{{alignment}}}", *head]
        end = [r"\end{tabular}}", r"\end{table}"]
    return "\n".join([_PACKAGES, *start, *body, r"\bottomrule", *end, ""])
