"""The tables of single runs: all of them, and those that failed."""

import math
from operator import itemgetter

from arrayswarm.report import marks, text
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables.formats import as_csv
from arrayswarm.report.tables.table import Column, Row, Table, name
from arrayswarm.study.records import Results

RUN_COLUMNS = (
    *("problem", "algorithm", "seed", "evaluations", "best", "feasible", "psll_db", "seconds"),
    *("budget", "violation", "error"),
)


def runs_csv(results: Results, rankings: list[Ranking]) -> str:
    """One row per run, at full precision."""
    indicators = {
        run.key: {"hypervolume": scale.hypervolume(run), "igd_plus": scale.igd_plus(run)}
        for ranking in rankings
        if (scale := ranking.indicators)
        for entry in ranking.entries
        for run in entry.runs
    }
    marked = {
        (problem.label, algorithm.label): marks.fields(algorithm.on(problem))
        for problem in results.problems
        for algorithm in results.algorithms
    }
    # A user's quantity may be called "error", say.
    taken = {*RUN_COLUMNS, "archived_with", *(mark.field for mark in marks.MARKS)} - {"psll_db"}
    rows: list[Row] = [
        {column: getattr(run, column, math.nan) for column in RUN_COLUMNS}
        | {f"{key} (quantity)" if key in taken else key: run.metrics[key] for key in run.metrics}
        | indicators.get(run.key, {})
        for run in results.runs
    ]
    before_marks = [*RUN_COLUMNS, *(column for row in rows for column in row)]
    return as_csv([row | marked[row["problem"], row["algorithm"]] for row in rows], before_marks)


def failures_table(results: Results) -> Table:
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
    return Table(title, columns, rows, [note], list(failing.values()))
