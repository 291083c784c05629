"""The ranked tables for a terminal of 80 columns."""

from dataclasses import replace

from rich import box
from rich.console import RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from arrayswarm.report import conclusions, text
from arrayswarm.report.statistics.overall import overall
from arrayswarm.report.statistics.rankings import DERIVATIVES_MARK, Ranking, rankings
from arrayswarm.report.tables import overviews, summary
from arrayswarm.report.tables.formats import Table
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
    """Each problem's ranked table and conclusion, the ranks across problems, and what failed."""
    problems = rankings(results)
    parts: list[RenderableType] = []
    for measures in problems:
        for ranking in measures:
            parts += _shown(_ranked(ranking), conclusions.on_problem(ranking).headline)
        if scaling := conclusions.scaling(measures[0]):
            parts.append(_plain(scaling, "dim"))
    if ranks := overall([measures[0] for measures in problems]):
        parts += _shown(overviews.ranks_table(ranks), conclusions.across_problems(ranks).headline)
    if results.failures:
        parts += _shown(overviews.failures_table(results))
    return parts


def _ranked(ranking: Ranking) -> Table:
    rows = [summary.row(ranking, entry) for entry in ranking.entries]
    return Table(summary.title(ranking), COLUMNS, rows, summary.legend(ranking))


def _shown(table: Table, conclusion: str = "") -> list[RenderableType]:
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
    return [
        Text(),
        _plain(table.title, "bold"),
        grid,
        *notes,
        *[_plain(conclusion)] * bool(conclusion),
    ]


def _plain(content: str, style: str = "") -> Text:
    """Text that rich reads no markup in, with a mark that every code page has."""
    return Text(text.printable(content).replace(DERIVATIVES_MARK, "*"), style)
