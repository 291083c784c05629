"""Each algorithm's best design on each problem: a table of its figures, and its file."""

from arrayswarm.files.designs.table import design_text
from arrayswarm.report import marks, text
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables import summary
from arrayswarm.report.tables.formats import as_csv
from arrayswarm.report.tables.runs import metric_columns
from arrayswarm.report.tables.table import Column, ReportTable, Row

_HEADINGS = {
    "psll_db": "PSLL (dB)",
    "hpbw_deg": "HPBW (deg)",
    "fnbw_deg": "FNBW (deg)",
    "null_db": "Null (dB)",
    "mask_worst_db": "Mask (dB)",
    "directivity_dbi": "D (dBi)",
}
_LEGEND = (
    "Each row is the design of that algorithm's best run: its peak sidelobe level, half-power and "
    "first-null widths, worst null or miss of the mask, and directivity."
)
KNEE = "A front is shown by its knee, which is its best compromise."


def designs_table(ranking: Ranking) -> ReportTable | None:
    """Return a row for each algorithm that has a design, in order of rank; None if none has."""
    problem = ranking.problem
    entries = [entry for entry in ranking.entries if entry.best_run.design is not None]
    if not entries:
        return None
    rows = [_row(ranking, entry) for entry in entries]

    def column(name: str, heading: str) -> Column:
        return Column(heading, lambda row: text.hundredths(row.get(name)), longest=7)

    others = [*problem.own_quantities, *(problem.objectives if ranking.yardstick else ())]
    own = {name: problem.quantity(name).heading for name in others if name not in _HEADINGS}
    shown = [pair for pair in (_HEADINGS | own).items() if any(pair[0] in row for row in rows)]
    columns = [summary.ALGORITHM, *(column(*pair) for pair in shown)]
    if not all(row["feasible"] for row in rows):
        columns.append(Column("Feasible", lambda row: "yes" if row["feasible"] else "no"))
    title = f"{problem.label}: the best design of each algorithm"
    legend = [_LEGEND, *[KNEE] * bool(ranking.yardstick)]
    return ReportTable(title, columns, rows, legend, [entry.algorithm for entry in entries])


def result_files(ranking: Ranking) -> dict[str, str]:
    """Return each algorithm's best design and its median run's front, by the name of each file."""
    problem, files = ranking.problem, {}
    for entry in ranking.entries:
        if entry.best_run.design is not None and (design := problem.design(entry.best_run)):
            files[_file("designs", ranking, entry)] = design_text(design)
        run = entry.median_run
        if run.front is not None and run.front_x is not None and len(run.front):
            signs = [problem.quantity(name).sign for name in problem.objectives]
            names = [*problem.objectives, *(f"x{k + 1}" for k in range(problem.n_var))]
            points = zip(
                (run.front * signs / problem.weight).tolist(), run.front_x.tolist(), strict=True
            )
            rows = [dict(zip(names, values + x, strict=True)) for values, x in points]
            files[_file("fronts", ranking, entry)] = as_csv(rows)
    return files


def _row(ranking: Ranking, entry: Entry) -> Row:
    run = entry.best_run
    return {
        "problem": ranking.problem.label,
        "algorithm": entry.label,
        "seed": run.seed,
        "feasible": run.feasible,
        "violation": run.violation,
        **metric_columns(run, ranking.yardstick.of(run) if ranking.yardstick else {}),
        "file": _file("designs", ranking, entry),
        **marks.fields(entry.algorithm),
    }


def _file(folder: str, ranking: Ranking, entry: Entry) -> str:
    problem, label = map(text.for_file_name, (ranking.problem.label, entry.label))
    return f"{folder}/{problem}/{label}.csv"
