"""The tables of single runs: all of them, and those that failed."""

import math
from collections.abc import Mapping
from operator import itemgetter

from arrayswarm.report import marks, text
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables.formats import as_csv
from arrayswarm.report.tables.table import Column, ReportTable, Row, name
from arrayswarm.study.records import Results, Run

RUN_COLUMNS = (
    *("problem", "algorithm", "seed", "evaluations", "best", "feasible", "psll_db", "seconds"),
    *("budget", "violation", "error"),
)
_TAKEN = {*RUN_COLUMNS, "archived_with", "traceback", "file", *(m.field for m in marks.MARKS)}
_TAKEN.remove("psll_db")


def runs_csv(results: Results, rankings: list[Ranking]) -> str:
    """One row per run, at full precision."""
    indicators = {
        run.key: ranking.yardstick.of(run)
        for ranking in rankings
        if ranking.yardstick
        for entry in ranking.entries
        for run in entry.runs
    }
    marked = {
        (problem.label, algorithm.label): marks.fields(algorithm.on(problem))
        for problem in results.problems
        for algorithm in results.algorithms
    }
    rows: list[Row] = [
        {column: getattr(run, column, math.nan) for column in RUN_COLUMNS}
        | indicators.get(run.key, {})
        | metric_columns(run, indicators.get(run.key, {}))
        for run in results.runs
    ]
    before_marks = [*RUN_COLUMNS, *(column for row in rows for column in row)]
    for row, run in zip(rows, results.runs, strict=True):
        row |= marked[run.problem, run.algorithm]
        row |= {"traceback": run.traceback} if run.traceback else {}
    return as_csv(rows, before_marks)


def metric_columns(run: Run, indicators: Mapping[str, float]) -> Row:
    """Return a run's metrics as cells of a row. A user's quantity may be called "error", say."""
    return {
        f"{key} (quantity)" if key in _TAKEN or key in indicators else key: value
        for key, value in run.metrics.items()
        if not (key in indicators and run.metrics.keys() >= indicators.keys())  # an archive's own
    }


def tracebacks(results: Results) -> dict[str, str]:
    """Return each algorithm's first traceback, by a sentence that names its run."""
    first = {run.algorithm: run for run in reversed(results.failures) if run.traceback}
    return {
        f"Where {run.algorithm} failed on {run.problem}, from seed {run.seed}:": str(run.traceback)
        for run in reversed(first.values())
    }


def failures_table(results: Results) -> ReportTable:
    """Failed runs, those with the same error together."""
    seeds: dict[tuple[str, str, str | None], list[int]] = {}
    for run in results.failures:
        seeds.setdefault((run.problem, run.algorithm, run.error), []).append(run.seed)
    rows = [
        {"problem": problem, "algorithm": algorithm, "seeds": text.spans(failed), "error": error}
        for (problem, algorithm, error), failed in seeds.items()
    ]
    algorithms = {algorithm.label: algorithm for algorithm in results.algorithms}
    columns = [
        Column("Problem", itemgetter("problem"), numeric=False),
        Column("Algorithm", lambda row: name(algorithms[row["algorithm"]]), numeric=False),
        Column("Seeds", itemgetter("seeds"), numeric=False),
        Column("Error", itemgetter("error"), numeric=False),
    ]
    title = f"{text.plural(len(results.failures), 'run')} failed"
    note = "A failed run ranks below every finished one, but makes no difference significant."
    failing = {label: algorithms[label] for _, label, _ in seeds}
    return ReportTable(title, columns, rows, [note], list(failing.values()))
