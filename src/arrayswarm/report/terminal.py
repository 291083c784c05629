"""The ranked tables for a terminal of 80 columns."""

from dataclasses import replace

from rich import box
from rich.console import RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from arrayswarm.report import summary, tables, text, verdicts
from arrayswarm.report.formats import Table
from arrayswarm.report.overall import overall
from arrayswarm.report.standings import DERIVATIVES_MARK, Standing, standings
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


def summary_tables(results: Results) -> list[RenderableType]:
    """Each problem's ranked table and verdict, the ranks across problems, and what failed."""
    problems = standings(results)
    parts: list[RenderableType] = []
    for measures in problems:
        for standing in measures:
            parts += _shown(_ranked(standing), verdicts.on_problem(standing).headline)
        if scaling := verdicts.scaling(measures[0]):
            parts.append(_plain(scaling, "dim"))
    if ranks := overall([measures[0] for measures in problems]):
        parts += _shown(tables.ranks_table(ranks), verdicts.across_problems(ranks).headline)
    if results.failures:
        parts += _shown(tables.failures_table(results))
    return parts


def _ranked(standing: Standing) -> Table:
    rows = [summary.row(standing, entry) for entry in standing.entries]
    return Table(summary.title(standing), COLUMNS, rows, summary.legend(standing))


def _shown(table: Table, verdict: str = "") -> list[RenderableType]:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    cells = table.cells
    for i, column in enumerate(table.columns):
        if column.numeric:  # never cut or wrapped: names fold instead
            width = max(len(column.heading), *(len(row[i]) for row in cells))
            grid.add_column(column.heading, justify="right", no_wrap=True, min_width=width)
        else:
            grid.add_column(column.heading, overflow="fold")
    for row in cells:
        grid.add_row(*map(_plain, row))
    notes = [_plain(note, "dim") for note in table.notes]
    return [Text(), _plain(table.title, "bold"), grid, *notes, *[_plain(verdict)] * bool(verdict)]


def _plain(content: str, style: str = "") -> Text:
    """Text that rich reads no markup in, with a mark that every code page has."""
    return Text(text.printable(content).replace(DERIVATIVES_MARK, "*"), style)
