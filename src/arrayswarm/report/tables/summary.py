"""The ranked table of one problem."""

import math

import numpy as np

from arrayswarm.report import conclusions, text
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import DERIVATIVES_MARK, Entry, Ranking
from arrayswarm.report.tables.formats import Column, Row, Table

DERIVATIVES_NOTE = (
    f"{DERIVATIVES_MARK} uses derivatives: each gradient or Jacobian counts as one evaluation per "
    "variable."
)
MISS_NOTE = (
    '"miss v" is an infeasible result, whose limits are missed by v in all. It ranks below every '
    "feasible one."
)


def algorithm_name(row: Row) -> str:
    return row["algorithm"] + DERIVATIVES_MARK * row["uses_derivatives"]


def result(row: Row, which: str) -> str:
    """The "median" or "best" result, or why it has no value."""
    violation = row[f"{which}_violation"]
    if violation == math.inf:
        return "failed" if row["failed"] else "infeasible"
    return f"miss {violation:.3g}" if violation else text.number(row[which])


def _interval(row: Row) -> str:
    if math.isnan(row["median_low"]) and math.isnan(row["median_high"]):
        return text.ABSENT
    ends = (row["median_low"], row["median_high"])
    return " to ".join("infeasible" if math.isnan(end) else text.number(end) for end in ends)


RANK = Column("Rank", lambda row: str(row["rank"]))
ALGORITHM = Column("Algorithm", algorithm_name, numeric=False)
MEDIAN = Column("Median", lambda row: result(row, "median"))
INTERVAL = Column("95% interval", _interval)
SPREAD = Column("IQR", lambda row: text.number(row["iqr"], 3))
BEST = Column("Best", lambda row: result(row, "best"))
FEASIBLE = Column("Feasible", lambda row: f"{row['feasible']}/{row['runs']}")
FAILED = Column("Failed", lambda row: str(row["failed"]))
SUCCESS = Column("Success", lambda row: f"{row['successes']}/{row['runs']}")
EXPECTED = Column("ERT", lambda row: text.count(row["expected_evaluations"]))
P_HOLM = Column("p (Holm)", lambda row: text.p_value(row["p_holm"]))
EFFECT = Column("A", lambda row: text.share(row["superiority"]))
EVALUATIONS = Column("Evaluations", lambda row: text.count(row["evaluations"]))
SECONDS = Column("Seconds", lambda row: f"{row['seconds']:.2f}")


def title(ranking: Ranking) -> str:
    better = "lower" if ranking.measure.sign > 0 else "higher"
    return (
        f"{ranking.problem.label}: {ranking.measure.heading}, {better} is better; "
        f"budget {ranking.problem.budget:,}"
    )


def natural(ranking: Ranking, score: float) -> float:
    """A score with its quantity's own sign; NaN where a run has no value."""
    return math.nan if score == math.inf else ranking.measure.sign * score + 0.0


def row(ranking: Ranking, entry: Entry) -> Row:
    """What is quick to work out: the terminal shows no more."""
    quartiles = [natural(ranking, entry.score(share)) for share in (0.25, 0.75)]
    q1, q3 = quartiles[:: int(ranking.measure.sign)]
    finished = [run for run in entry.runs if run.error is None] or entry.runs
    return {
        "problem": ranking.problem.label,
        "measure": ranking.measure.heading,
        "rank": ranking.place(entry),
        "algorithm": entry.algorithm.label,
        "uses_derivatives": entry.algorithm.uses_derivatives,
        "runs": len(entry.runs),
        "feasible": entry.feasible,
        "failed": entry.failed,
        "median": natural(ranking, entry.score()),
        "q1": q1,
        "q3": q3,
        "iqr": q3 - q1,
        "best": natural(ranking, entry.score(0)),
        "median_violation": entry.violation(),
        "best_violation": entry.violation(0),
        "evaluations": float(np.median([run.evaluations for run in finished])),
        "seconds": float(np.median([run.seconds for run in finished])),
    }


def _inference(ranking: Ranking, entry: Entry) -> Row:
    interval = [natural(ranking, end) for end in inference.median_interval(entry.scores)]
    low, high = interval[:: int(ranking.measure.sign)]
    against = ranking.differences.get((ranking.leader, entry))
    found = {
        "median_low": low,
        "median_high": high,
        "p_holm": against.p_holm if against else math.nan,
        "superiority": against.vargha_delaney if against else math.nan,
    }
    if ranking.target is None:
        return found
    hits = entry.hits(np.array([ranking.target]))[:, 0]
    spent = np.array([r.evaluations if r.error is None else r.budget for r in entry.runs], float)
    return found | {
        "target": natural(ranking, ranking.target),
        "successes": int(np.isfinite(hits).sum()),
        "success_rate": float(np.isfinite(hits).mean()),
        "expected_evaluations": inference.expected_evaluations(hits, spent),
    }


def legend(ranking: Ranking) -> list[str]:
    """The meaning of the marks that this ranking's table holds."""
    entries = ranking.entries
    missed = any(0 < entry.violation(share) < math.inf for entry in entries for share in (0, 0.5))
    return [
        *[DERIVATIVES_NOTE] * any(entry.algorithm.uses_derivatives for entry in entries),
        *[MISS_NOTE] * missed,
    ]


def summary_table(ranking: Ranking) -> Table:
    entries = ranking.entries
    columns = [RANK, ALGORITHM, MEDIAN, INTERVAL, SPREAD, BEST, FEASIBLE]
    notes = []
    if any(entry.failed for entry in entries):
        columns.append(FAILED)
    if ranking.target is not None:
        columns += [SUCCESS, EXPECTED]
        target = text.amount(natural(ranking, ranking.target), ranking.measure)
        origin = "the best median" if ranking.problem.target is None else "the problem's target"
        notes.append(
            f"Success is reaching {target} ({origin}); ERT is the expected evaluations to do so."
        )
    if len(entries) > 1:
        columns += [P_HOLM, EFFECT]
        notes.append("p tests the leader against each row; A is the chance that its run is better.")
    if any(len(entry.runs) < inference.FEWEST_FOR_INTERVAL for entry in entries):
        notes.append(
            f"Fewer than {inference.FEWEST_FOR_INTERVAL} runs are too few for an interval."
        )
    if ranking.indicators is not None:
        notes.append(conclusions.scaling(ranking))
    rows = [row(ranking, entry) | _inference(ranking, entry) for entry in entries]
    return Table(title(ranking), [*columns, EVALUATIONS, SECONDS], rows, notes + legend(ranking))
