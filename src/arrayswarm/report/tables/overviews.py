"""The tables that set algorithms side by side: in pairs, by mean rank, and on each problem."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import itemgetter

from arrayswarm.report import conclusions, marks, notes, text
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.overall import Overall, Record
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables import summary
from arrayswarm.report.tables.table import Cell, Column, ReportTable, Row, name
from arrayswarm.study.records import AlgorithmInfo

R_PLUS = Column("R+", lambda row: text.rank_sum(row["r_plus"]))
R_MINUS = Column("R-", lambda row: text.rank_sum(row["r_minus"]))
SIGNED_RANKS = (
    "R+, R- and p are Wilcoxon's two-sided signed-rank test of each problem's effect size, "
    "A - 0.5. Holm's correction of p covers all pairs of algorithms."
)
_AGAINST_ITSELF = Record(0, 0, 0.0, 0.0, math.nan)


def pairwise_table(ranking: Ranking) -> ReportTable:
    rows = []
    for first, second in itertools.combinations(ranking.entries, 2):
        difference = ranking.differences[first, second]
        rows.append(
            {
                "problem": ranking.problem.label,
                "measure": ranking.measure.heading,
                "first": first.label,
                "second": second.label,
                "superiority": difference.vargha_delaney,
                "p": difference.p,
                "p_holm": difference.p_holm,
                "significant": difference.significant,
                **marks.fields(first.algorithm, "first_"),
                **marks.fields(second.algorithm, "second_"),
            }
        )
    algorithms = {entry.label: entry.algorithm for entry in ranking.entries}
    columns = _pair_columns(algorithms, summary.EFFECT)
    legend = [
        "Two-sided Mann-Whitney U tests. A is the chance that a run of the first is better.",
        notes.ties(ranking),
        "A difference is significant only if the medians differ too.",
        *summary.cautions([ranking]),
    ]
    return ReportTable(
        summary.title(ranking), columns, rows, legend, [*algorithms.values()], keys=2
    )


def ranks_table(ranks: Overall) -> ReportTable:
    leader, rows = ranks.labels[0], []
    for index, algorithm in enumerate(ranks.algorithms):
        record = ranks.records.get((leader, algorithm.label), _AGAINST_ITSELF)
        low, high = ranks.place_intervals[index].tolist()
        rows.append(
            {
                "algorithm": _csv_name(algorithm),
                "mean_rank": float(ranks.mean_ranks[index]),
                "first_places": ranks.first_places(algorithm.label),
                "leader_wins": record.wins,
                "leader_losses": record.losses,
                "p_holm": record.p_holm,
                "label": algorithm.label,
                **marks.fields(algorithm),
                "rank": int(ranks.places[index]),
                "rank_low": low,
                "rank_high": high,
            }
        )

    def score(row: Row) -> str:
        return text.ABSENT if row is rows[0] else f"{row['leader_wins']}:{row['leader_losses']}"

    names = {algorithm.label: name(algorithm) for algorithm in ranks.algorithms}
    columns = [
        Column("Algorithm", lambda row: names[row["label"]], numeric=False),
        Column(
            "Mean rank",
            lambda row: Cell(f"{row['mean_rank']:.2f}", bold=row["label"] in ranks.best),
        ),
        Column("Place", lambda row: "{rank} ({rank_low} to {rank_high})".format(**row)),
        Column("First places", lambda row: str(row["first_places"])),
        Column("Wins:losses", score),
        summary.P_HOLM,
    ]
    legend = [
        "Each place has its 95% interval. Wins and losses are the first algorithm's against each "
        "row, and p is their signed-rank test.",
        conclusions.across_problems(ranks).evidence,
        *notes.twins(ranks.rankings),
        *summary.cautions(ranks.every_ranking),
        *summary.on_fronts(ranks.rankings),
    ]
    title = f"Friedman ranks across {len(ranks.rankings)} problems"
    return ReportTable(title, columns, rows, legend, ranks.algorithms)


def records_table(ranks: Overall) -> ReportTable:
    """The test of each pair across the problems."""
    algorithms, rows = dict(zip(ranks.labels, ranks.algorithms, strict=True)), []
    for first, second in itertools.combinations(ranks.labels, 2):
        record = ranks.records[first, second]
        rows.append(
            {
                "first": first,
                "second": second,
                "wins": record.wins,
                "losses": record.losses,
                "p": record.p,
                "p_holm": record.p_holm,
                "significant": record.significant,
                **marks.fields(algorithms[first], "first_"),
                **marks.fields(algorithms[second], "second_"),
                "r_plus": record.r_plus,
                "r_minus": record.r_minus,
                "p_sign": inference.sign_test(record.wins, record.losses),
            }
        )
    score = Column("Wins:losses", lambda row: "{wins}:{losses}".format(**row))
    legend = [
        f"Wins and losses are the first algorithm's, by the median on each problem. {SIGNED_RANKS}",
        *summary.cautions(ranks.every_ranking),
    ]
    title = "Each pair of algorithms across the problems"
    columns = _pair_columns(algorithms, score, R_PLUS, R_MINUS)
    return ReportTable(title, columns, rows, legend, ranks.algorithms, keys=2)


def budgets_table(ranks: Overall) -> ReportTable:
    """The mean ranks as the budget is spent."""
    rows = [
        {"algorithm": algorithm.label}
        | {f"mean_rank {share:g}": float(means[index]) for share, means in ranks.by_budget.items()}
        | marks.fields(algorithm)
        for index, algorithm in enumerate(ranks.algorithms)
    ]

    def column(share: float) -> Column:
        return Column(f"{share:.0%}", lambda row: f"{row[f'mean_rank {share:g}']:.2f}")

    columns = [summary.ALGORITHM, *map(column, ranks.by_budget)]
    title = "Mean ranks after each share of the budget"
    return ReportTable(title, columns, rows, [notes.PART_OF_A_RUN], ranks.algorithms)


def _pair_columns(algorithms: dict[str, AlgorithmInfo], *effects: Column) -> list[Column]:
    return [
        Column("First", lambda row: name(algorithms[row["first"]]), numeric=False),
        Column("Second", lambda row: name(algorithms[row["second"]]), numeric=False),
        *effects,
        Column("p", lambda row: text.p_value(row["p"])),
        summary.P_HOLM,
        Column("Significant", lambda row: "yes" if row["significant"] else "no", numeric=False),
    ]


def medians_table(rankings: list[Ranking], algorithms: Sequence[AlgorithmInfo]) -> ReportTable:
    """A row per problem and a column per algorithm: a paper's usual results table."""

    def shown(ranking: Ranking, rows: dict[str, Row]) -> dict[str, Cell]:
        return {label: summary.median(row) for label, row in rows.items()}

    legend = [summary.BOLD_NOTE, *summary.cautions(rankings, 0.5), *summary.on_fronts(rankings)]
    return by_problem("Median results", rankings, algorithms, ["median"], shown, legend)


def means_table(rankings: list[Ranking], algorithms: Sequence[AlgorithmInfo]) -> ReportTable:
    def shown(ranking: Ranking, rows: dict[str, Row]) -> dict[str, Cell]:
        whole = {
            label: ranking.measure.sign * row["mean"]
            for label, row in rows.items()
            if row["feasible"] == row["runs"] and not math.isnan(row["mean"])
        }
        least = min(whole.values(), default=math.inf)
        best = [a for a in whole if not inference.beats(least, whole[a], ranking.resolution)]
        return {label: Cell(_mean(row), bold=label in best) for label, row in rows.items()}

    legend = ["The best mean, and any that ties with it, is in bold."]
    if any(0 < entry.feasible < len(entry.runs) for one in rankings for entry in one.entries):
        legend.append(summary.PARTIAL_NOTE)
    legend += summary.cautions(rankings) + summary.on_fronts(rankings)
    title = "Mean results and their standard deviations"
    return by_problem(title, rankings, algorithms, ["mean", "std", "feasible"], shown, legend)


def _mean(row: Row) -> str:
    deviation = "" if math.isnan(row["std"]) else f" ± {text.number(row['std'], 2)}"
    return summary.of_feasible(row, text.number(row["mean"]) + deviation)


def by_problem(
    title: str,
    rankings: list[Ranking],
    algorithms: Sequence[AlgorithmInfo],
    figures: list[str],
    shown: Callable[[Ranking, dict[str, Row]], dict[str, Cell]],
    legend: list[str],
) -> ReportTable:
    """A row per problem, with each algorithm's `figures` for CSV and its cell for a reader."""
    rows, cells = [], {}
    names = {algorithm.label: _csv_name(algorithm) for algorithm in algorithms}
    for ranking in rankings:
        found = {entry.label: summary.row(ranking, entry) for entry in ranking.entries}
        cells[ranking.problem.label] = shown(ranking, found) | dict.fromkeys(
            ranking.declined, Cell(text.DECLINED)
        )
        row: Row = {"problem": ranking.problem.label, "measure": ranking.measure.heading}
        for figure, entry in itertools.product(figures, ranking.entries):
            row[f"{figure} {names[entry.label]}"] = found[entry.label][figure]
        row |= {f"uses_start {one.label}": True for one in algorithms if one.uses_start}
        row |= {
            f"archived_with {one.label}": one.archived_with for one in algorithms if one.archived
        }
        rows.append(row)

    def column(algorithm: AlgorithmInfo) -> Column:
        label = algorithm.label
        return Column(name(algorithm), lambda row: cells[row["problem"]].get(label, text.ABSENT))

    columns = [Column("Problem", itemgetter("problem"), numeric=False), *map(column, algorithms)]
    return ReportTable(title, columns, rows, [*_measures(rankings), *legend], algorithms)


def _measures(rankings: list[Ranking]) -> list[str]:
    """What the rows measure: the rare measures with their problems, and then the commonest."""
    groups = defaultdict(list)
    for ranking in rankings:
        groups[summary.measure(ranking)].append(ranking.problem.label)
    if len(groups) < 2:
        return [f"{measure}." for measure in groups]
    *rare, commonest = sorted(groups, key=lambda measure: len(groups[measure]))
    named = [f"For {', '.join(groups[measure])}: {measure}." for measure in rare]
    return [*named, f"For the rest: {commonest}."]


def _csv_name(algorithm: AlgorithmInfo) -> str:
    """As programs know it from release 0.1.0, which had this one mark."""
    return algorithm.label + (marks.DERIVATIVES.symbol if algorithm.uses_derivatives else "")
