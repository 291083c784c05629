"""Tables as the text of CSV, Markdown and LaTeX files."""

import csv
import io
from collections.abc import Iterable

from arrayswarm.report import marks, text
from arrayswarm.report.tables.latex import latex
from arrayswarm.report.tables.table import Cell, ReportTable, Row


def in_each_format(tables: list[ReportTable]) -> dict[str, str]:
    """By suffix: a CSV file with the rows of all the tables, and Markdown and LaTeX with each."""
    return {
        "csv": as_csv([row for table in tables for row in table.rows]),
        "md": "\n".join(map(markdown, tables)),
        "tex": latex(tables),
    }


def as_csv(rows: list[Row], first_columns: Iterable[str] = ()) -> str:
    names = dict.fromkeys([*first_columns, *(name for row in rows for name in row)])
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(map(_csv_cell, names))
    writer.writerows([_csv_cell(row.get(name)) for name in names] for row in rows)
    return file.getvalue()


def _csv_cell(value: object) -> object:
    return text.for_spreadsheet(value) if isinstance(value, str) else value


def markdown(table: ReportTable) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    lines = [
        f"### {text.for_markdown(table.title)}",
        "",
        line(map(_markdown_cell, table.headings)),
        line("---:" if column.numeric else "---" for column in table.columns),
        *(line(map(_markdown_cell, row)) for row in table.cells),
        *(f"\n{text.for_markdown(note)}" for note in table.legend()),
    ]
    return "\n".join(lines) + "\n"


def _markdown_cell(cell: Cell) -> str:
    content = text.for_markdown(cell.text) + marks.symbols(cell.marks)
    return f"**{content}**" if cell.bold else content
