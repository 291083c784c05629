"""The ranked tables for a terminal of 80 columns."""

from dataclasses import replace

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from arrayswarm.report import conclusions, marks, notes, text
from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables import focus, overviews, summary
from arrayswarm.report.tables.runs import failures_table, tracebacks
from arrayswarm.report.tables.table import Cell, Column, ReportTable, Row
from arrayswarm.study.records import Results

# With more problems, or with an archive and more rows in all, only the ranks across them are shown.
MOST_TABLES, MOST_ROWS = 8, 15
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
    """Return the rankings and their conclusions, what failed, and the study's notes."""
    contents = study if isinstance(study, Contents) else Contents(study)
    results, ranks = contents.results, contents.ranks
    has_archive = any(one.archived for one in results.algorithms)
    is_long = sum(len(ranking.entries) for ranking in contents.leading) > MOST_ROWS
    is_suite = len(contents.problems) > MOST_TABLES or (has_archive and is_long)
    parts = _across_suite(contents, ranks) if ranks and is_suite else _each_problem(contents)
    if standing := conclusions.on_focus(ranks, contents.focus):
        parts.append(_plain(standing))
    if results.failures:
        parts += _shown(failures_table(results))
    for where, traceback in tracebacks(results).items():
        parts += [Text(), _plain(where), *(_plain(line, "dim") for line in traceback.splitlines())]
    if results.missing:
        parts += [Text(), _plain(f"The study is not finished: {notes.runs_done(results)}.")]
    if remarks := notes.remarks(results):
        parts += [Text(), *map(_plain, remarks)]
    return parts


def _each_problem(contents: Contents) -> list[RenderableType]:
    parts: list[RenderableType] = []
    for measures in contents.problems:
        for ranking in measures[:2]:  # a front's third measure is in the files alone
            parts += _shown(_ranked(ranking, contents.summaries[ranking]))
            parts.append(_plain(conclusions.on_problem(ranking).headline))
        if scaling := notes.scaling(measures[0]):
            parts.append(_plain(scaling, "dim"))
    if contents.ranks:
        parts += _shown(overviews.ranks_table(contents.ranks))
        parts.append(_plain(conclusions.across_problems(contents.ranks).headline))
    if contents.focus_table:
        parts += _shown(contents.focus_table)
    return parts


def _across_suite(contents: Contents, ranks: Overall) -> list[RenderableType]:
    """One table: the ranks, with the focus against each other algorithm."""
    table = overviews.ranks_table(ranks)
    if contents.focus_table and contents.focus in ranks.labels:
        against = {row["algorithm"]: row for row in contents.focus_table.rows}

        def of_focus(column: Column) -> Column:
            def show(row: Row) -> str | Cell:
                return column.show(against[row["label"]]) if row["label"] in against else ""

            return replace(column, show=show)

        explanation = (
            f"+/=/- counts the problems on which {contents.focus} is significantly better than "
            "that row, not different, and worse. p tests the two across all the problems."
        )
        columns = [*table.columns[:3], of_focus(focus.COUNTS), of_focus(summary.P_HOLM)]
        legend = [f"Each place has its 95% interval. {explanation}", *table.notes[1:]]
        table = replace(table, columns=columns, notes=legend)
    return [*_shown(table), Text(), _plain(conclusions.across_problems(ranks).headline)]


def _ranked(ranking: Ranking, table: ReportTable) -> ReportTable:
    return replace(table, columns=COLUMNS, notes=summary.cautions([ranking], 0, 0.5))


def _shown(table: ReportTable) -> list[RenderableType]:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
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
