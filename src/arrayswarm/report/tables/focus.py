"""The tables of one algorithm against each of the others, with counts of +, = and -."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from arrayswarm.report import marks
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.focus import BETTER, SAME, UNTESTED, WORSE, counts, signs
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables import overviews, summary
from arrayswarm.report.tables.table import Cell, Column, ReportTable, Row
from arrayswarm.study.records import AlgorithmInfo

_COUNTED = {"better": BETTER, "same": SAME, "worse": WORSE}
_HEADING = "/".join(_COUNTED.values())
COUNTS = Column(_HEADING, lambda row: "{better}/{same}/{worse}".format(**row))
_ACROSS = ("r_plus", "r_minus", "p", "p_holm")


def counts_table(
    rankings: list[Ranking], algorithms: Sequence[AlgorithmInfo], focus: str, ranks: Overall | None
) -> ReportTable:
    """A row for each other algorithm."""
    records, rows = ranks.records if ranks else {}, []
    for other in algorithms:
        if other.label != focus:
            record = records.get((focus, other.label))
            plain = counts(rankings, focus, other.label)
            corrected = counts(rankings, focus, other.label, corrected=True)
            rows.append(
                {"focus": focus, "algorithm": other.label}
                | {word: plain[sign] for word, sign in _COUNTED.items()}
                | {"untested": plain[UNTESTED]}
                | {f"{word}_holm": corrected[sign] for word, sign in _COUNTED.items()}
                | marks.fields(other)
                | {key: getattr(record, key, math.nan) for key in _ACROSS}
            )
    columns = [
        summary.ALGORITHM,
        COUNTS,
        Column(
            f"{_HEADING} (Holm)", lambda row: "{better_holm}/{same_holm}/{worse_holm}".format(**row)
        ),
    ]
    untested = any(row["untested"] for row in rows)
    if untested:
        columns.append(Column(UNTESTED, lambda row: str(row["untested"])))
    legend = _legend(focus, untested)
    legend.append(f"The Holm column corrects for all the tests of {focus} on each problem.")
    legend += summary.on_fronts(rankings)
    if ranks and focus in ranks.labels and not ranks.too_few_problems:
        columns += [overviews.R_PLUS, overviews.R_MINUS, summary.P_HOLM]
        legend.append(overviews.SIGNED_RANKS)
    own = next(algorithm for algorithm in algorithms if algorithm.label == focus)
    title = f"{focus} against each other algorithm"
    return ReportTable(title, columns, rows, legend + marks.advantages([own]), algorithms)


def signs_table(
    rankings: list[Ranking], algorithms: Sequence[AlgorithmInfo], focus: str
) -> ReportTable:
    """The medians on each problem, each with its sign, and the counts below them."""

    def shown(ranking: Ranking, rows: dict[str, Row]) -> dict[str, Cell]:
        found = signs(ranking, focus)
        cells = {label: summary.median(row) for label, row in rows.items()}
        for label, sign in found.items():
            cells[label] = cells[label]._replace(text=f"{cells[label].text} {sign}")
        return cells

    own, *others = ordered = sorted(algorithms, key=lambda algorithm: algorithm.label != focus)
    totals = [counts(rankings, focus, other.label) for other in others]
    legend = _legend(focus, any(total[UNTESTED] for total in totals))
    legend += [summary.BOLD_NOTE, *summary.cautions(rankings, 0.5), *summary.on_fronts(rankings)]
    title = f"Median results, and {own.label} against each other algorithm"
    table = overviews.by_problem(title, rankings, ordered, ["median"], shown, legend)
    rows = [
        row | {f"sign {label}": sign for label, sign in signs(ranking, focus).items()}
        for ranking, row in zip(rankings, table.rows, strict=True)
    ]
    last: list[str | Cell] = [_HEADING, "", *map(_total, totals)]
    return replace(table, rows=rows, keys=2, totals=[last])


def _total(found: Counter[str]) -> str:
    return "/".join(str(found[sign]) for sign in _COUNTED.values())


def _legend(focus: str, untested: bool) -> list[str]:
    legend = [
        f"The sign is {BETTER} where {focus} is significantly better, {WORSE} where it is "
        f"significantly worse, and {SAME} where no difference is shown (two-sided Mann-Whitney U "
        f"test, p < {inference.ALPHA}, not corrected)."
    ]
    if untested:
        legend.append(
            f"It is {UNTESTED} where runs are missing, too few finished, or neither median is "
            "feasible."
        )
    return legend
