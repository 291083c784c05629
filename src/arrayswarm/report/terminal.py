"""The ranked tables for a terminal of 80 columns."""

from dataclasses import replace

from rich import box
from rich.console import RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from arrayswarm.report import conclusions, marks, notes, text
from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables import overviews, summary
from arrayswarm.report.tables.runs import failures_table
from arrayswarm.report.tables.table import Cell, Table
from arrayswarm.study.records import Results

COLUMNS = [
    replace(summary.RANK, heading="#"),
    summary.ALGORITHM,
    summary.MEDIAN,
    summary.SPREAD,
    summary.BEST,
    summary.FEASIBLE,
    summary.EVALUATIONS,
    summary.SECONDS,
]


def summary_tables(study: Results | Contents) -> list[RenderableType]:
    """Each problem's ranked table and conclusion, the ranks across problems, and what failed."""
    contents = study if isinstance(study, Contents) else Contents(study)
    results = contents.results
    parts: list[RenderableType] = []
    # An archive's legend is long, and the table of the focus at the end gives all of it.
    brief = contents.focus is not None and any(one.archived for one in results.algorithms)
    for measures in contents.problems:
        for ranking in measures:
            table = _ranked(ranking, contents.summaries[ranking])
            parts += _shown(replace(table, algorithms=()) if brief else table)
            parts.append(_plain(conclusions.on_problem(ranking).headline))
        if scaling := notes.scaling(measures[0]):
            parts.append(_plain(scaling, "dim"))
    if contents.ranks:
        parts += _shown(overviews.ranks_table(contents.ranks))
        parts.append(_plain(conclusions.across_problems(contents.ranks).headline))
    if contents.focus is not None:
        parts += _shown(*contents.tables["focus"])
    if standing := conclusions.on_focus(contents.ranks, contents.focus):
        parts.append(_plain(standing))
    if results.failures:
        parts += _shown(failures_table(results))
    if results.missing:
        parts += [Text(), _plain(f"The study is not finished: {notes.runs_done(results)}.")]
    return parts


def _ranked(ranking: Ranking, table: Table) -> Table:
    return replace(table, columns=COLUMNS, notes=summary.cautions([ranking], 0, 0.5))


def _shown(table: Table) -> list[RenderableType]:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    headings, *rows = ([_cell(cell) for cell in row] for row in (table.headings, *table.cells))
    for index, (column, heading) in enumerate(zip(table.columns, headings, strict=True)):
        if column.numeric:  # never cut or wrapped: names fold instead
            width = max(len(row[index]) for row in (headings, *rows))
            grid.add_column(heading, justify="right", no_wrap=True, min_width=width)
        else:
            grid.add_column(heading, overflow="fold")
    for row in rows:
        grid.add_row(*row)
    legend = [_plain(note, "dim") for note in table.legend(plain=True)]
    return [Text(), _plain(table.title, "bold"), grid, *legend]


def _cell(cell: Cell) -> Text:
    return _plain(cell.text + marks.symbols(cell.marks, plain=True), "bold" if cell.bold else "")


def _plain(content: str, style: str = "") -> Text:
    """Text that rich reads no markup in."""
    return Text(text.printable(content), style)
