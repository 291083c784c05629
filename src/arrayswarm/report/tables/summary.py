"""The ranked table of one problem."""

import math
import statistics
from collections.abc import Iterable

import numpy as np

from arrayswarm.report import marks, notes, text
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables.table import Cell, Column, ReportTable, Row
from arrayswarm.study.indicators import REFERENCE_POINT

BOLD_NOTE = "The best median, and any that ties with it, is in bold."
_MISS_NOTE = (
    '"miss v" is an infeasible result, whose limits are missed by v in all. It ranks below every '
    "feasible one."
)
_FRONTS_NOTE = (
    f"Fronts are compared by their scaled hypervolume, up to {REFERENCE_POINT} in each objective; "
    "one outside that box scores minus its distance from it."
)
PARTIAL_NOTE = "A mean or SD in brackets is of the feasible runs only."


def _name(row: Row) -> Cell:
    return Cell(row["algorithm"], tuple(mark for mark in marks.MARKS if row[mark.field]))


def _result(row: Row, which: str) -> str:
    """The "median", "best" or "worst" result, or why it has no value."""
    violation = row[f"{which}_violation"]
    if violation == math.inf:
        return "failed" if row["failed"] else "infeasible"
    return f"miss {violation:.3g}" if violation else text.number(row[which])


def median(row: Row) -> Cell:
    return Cell(_result(row, "median"), bold=row["best_median"])


def of_feasible(row: Row, shown: str) -> str:
    """A figure that leaves runs out is in brackets."""
    return shown if row["feasible"] == row["runs"] or shown == text.ABSENT else f"({shown})"


def _interval(row: Row) -> str:
    if math.isnan(row["median_low"]) and math.isnan(row["median_high"]):
        return text.ABSENT
    ends = (row["median_low"], row["median_high"])
    return " to ".join("infeasible" if math.isnan(end) else text.number(end) for end in ends)


RANK = Column("Rank", lambda row: str(row["rank"]))
ALGORITHM = Column("Algorithm", _name, numeric=False)
MEDIAN = Column("Median", median)
MEAN = Column("Mean", lambda row: of_feasible(row, text.number(row["mean"])))
DEVIATION = Column("SD", lambda row: of_feasible(row, text.number(row["std"], 3)))
BEST = Column("Best", lambda row: _result(row, "best"))
WORST = Column("Worst", lambda row: _result(row, "worst"))
INTERVAL = Column("95% interval", _interval)
SPREAD = Column("IQR", lambda row: text.number(row["iqr"], 3))
FEASIBLE = Column("Feasible", lambda row: f"{row['feasible']}/{row['runs']}")
FAILED = Column("Failed", lambda row: str(row["failed"]))
SUCCESS = Column("Success", lambda row: f"{row['successes']}/{row['runs']}")
EXPECTED = Column("ERT", lambda row: text.count(row["expected_evaluations"]))
P_HOLM = Column("p (Holm)", lambda row: text.p_value(row["p_holm"]))
EFFECT = Column("A", lambda row: text.share(row["superiority"]))
EVALUATIONS = Column("Evaluations", lambda row: text.count(row["evaluations"]))
SECONDS = Column("Seconds", lambda row: text.ABSENT if row["archived"] else f"{row['seconds']:.2f}")


def measure(ranking: Ranking) -> str:
    better = "higher" if ranking.measure.maximize else "lower"
    return f"{ranking.measure.heading}, {better} is better"


def title(ranking: Ranking) -> str:
    return f"{ranking.problem.label}: {measure(ranking)}; budget {ranking.problem.budget:,}"


def row(ranking: Ranking, entry: Entry) -> Row:
    """Programs read these columns, so a new one goes at the end."""
    natural, sign = ranking.natural, ranking.measure.sign
    q1, q3 = [natural(entry.score(share)) for share in (0.25, 0.75)][::sign]
    low, high = [natural(end) for end in inference.median_interval(entry.scores)][::sign]
    finished = [run for run in entry.runs if run.error is None] or entry.runs
    against = ranking.differences.get((ranking.leader, entry))
    return {
        "problem": ranking.problem.label,
        "measure": ranking.measure.heading,
        "rank": ranking.place(entry),
        "algorithm": entry.label,
        "uses_derivatives": entry.algorithm.uses_derivatives,
        "runs": len(entry.runs),
        "feasible": entry.feasible,
        "failed": entry.failed,
        "median": natural(entry.median),
        "q1": q1,
        "q3": q3,
        "iqr": q3 - q1,
        "best": natural(entry.score(0)),
        "median_violation": entry.violation(),
        "best_violation": entry.violation(0),
        "evaluations": float(np.median([run.evaluations for run in finished])),
        "seconds": float(np.median([run.seconds for run in finished])),
        "median_low": low,
        "median_high": high,
        "p_holm": against.p_holm if against else math.nan,
        "superiority": against.vargha_delaney if against else math.nan,
        **_successes(ranking, entry),
        **_moments(ranking, entry),
        "worst": natural(entry.score(1)),
        "worst_violation": entry.violation(1),
        "best_median": entry in ranking.best,
        "resolution": ranking.resolution,
        "missing": ranking.missing[entry.label],
        **marks.fields(entry.algorithm),
    }


def _moments(ranking: Ranking, entry: Entry) -> Row:
    """Of the feasible runs. NumPy's would overflow on the huge values that some problems give."""
    scores = entry.scores[entry.violations == 0].tolist()
    usable = len(scores) if np.isfinite(scores).all() else 0
    return {
        "mean": ranking.natural(statistics.mean(scores)) if usable else math.nan,
        "std": statistics.stdev(scores) if usable > 1 else math.nan,
    }


def _successes(ranking: Ranking, entry: Entry) -> Row:
    if ranking.targets is None:
        return dict.fromkeys(("target", "successes", "success_rate", "expected_evaluations"))
    hits = entry.hits(np.array([ranking.targets.success]))[:, 0]
    spent = np.array([r.evaluations if r.error is None else r.budget for r in entry.runs], float)
    return {
        "target": ranking.natural(ranking.targets.success),
        "successes": int(np.isfinite(hits).sum()),
        "success_rate": float(np.isfinite(hits).mean()),
        "expected_evaluations": inference.expected_evaluations(hits, spent),
    }


def cautions(rankings: Iterable[Ranking], *shares: float) -> list[str]:
    """The notes for a table of these quantiles: on infeasible results, and on missing runs."""
    rankings, found = list(rankings), []
    entries = [entry for ranking in rankings for entry in ranking.entries]
    if any(0 < entry.violation(share) < math.inf for entry in entries for share in shares):
        found.append(_MISS_NOTE)
    if missing := sum(ranking.missing.total() for ranking in rankings):
        found.append(f"Not done yet: {text.plural(missing, 'planned run')}.")
    return found + notes.declined(rankings)


def on_fronts(rankings: Iterable[Ranking]) -> list[str]:
    """Return the note for a table across problems of which some have several objectives."""
    return [_FRONTS_NOTE] if any(ranking.yardstick for ranking in rankings) else []


def summary_table(ranking: Ranking) -> ReportTable:
    entries = ranking.entries
    columns = [RANK, ALGORITHM, MEDIAN, MEAN, DEVIATION, BEST, WORST, INTERVAL, SPREAD, FEASIBLE]
    legend = [notes.ties(ranking), BOLD_NOTE]
    if any(entry.failed for entry in entries):
        columns.append(FAILED)
    if ranking.targets is not None:
        columns += [SUCCESS, EXPECTED]
        legend.append(notes.success(ranking))
    if len(entries) > 1:
        columns += [P_HOLM, EFFECT]
        legend.append(
            "p tests the first algorithm against each row; A is the chance that its run wins."
        )
    if any(len(entry.runs) < inference.FEWEST_FOR_INTERVAL for entry in entries):
        legend.append(f"An interval takes {inference.FEWEST_FOR_INTERVAL} runs.")
    if any(0 < entry.feasible < len(entry.runs) for entry in entries):
        legend.append(PARTIAL_NOTE)
    if ranking.yardstick is not None:
        legend.append(notes.scaling(ranking))
    return ReportTable(
        title(ranking),
        [*columns, EVALUATIONS, SECONDS],
        [row(ranking, entry) for entry in entries],
        legend + cautions([ranking], 0, 0.5, 1),
        [entry.algorithm for entry in entries],
        keys=2,
    )
