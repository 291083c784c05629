"""The tables of runs, of pairs of algorithms, and of ranks across problems."""

import itertools
import math
from operator import attrgetter, itemgetter
from os import PathLike
from pathlib import Path

from arrayswarm.report import conclusions, text
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import DERIVATIVES_MARK, Ranking, rankings
from arrayswarm.report.tables import summary
from arrayswarm.report.tables.formats import Column, Table, write_csv
from arrayswarm.study.records import Results

RUN_COLUMNS = (
    *("problem", "algorithm", "seed", "evaluations", "best", "feasible", "psll_db", "seconds"),
    *("budget", "violation", "error"),
)
_key = attrgetter("problem", "algorithm", "seed")


def write_runs_csv(results: Results, path: str | PathLike[str]) -> None:
    """One row per run, at full precision."""
    indicators = {
        _key(run): {"hypervolume": scale.hypervolume(run), "igd_plus": scale.igd_plus(run)}
        for ranking, *_ in rankings(results)
        if (scale := ranking.indicators)
        for entry in ranking.entries
        for run in entry.runs
    }
    taken = set(RUN_COLUMNS) - {"psll_db"}  # a user's quantity may be called "error", say
    rows = [
        {name: getattr(run, name, math.nan) for name in RUN_COLUMNS}
        | {
            f"{name} (quantity)" if name in taken else name: run.metrics[name]
            for name in run.metrics
        }
        | indicators.get(_key(run), {})
        for run in results.runs
    ]
    write_csv(rows, Path(path), RUN_COLUMNS)


def pairwise_table(ranking: Ranking) -> Table:
    rows = []
    for first, second in itertools.combinations(ranking.entries, 2):
        difference = ranking.differences[first, second]
        rows.append(
            {
                "problem": ranking.problem.label,
                "measure": ranking.measure.heading,
                "first": first.algorithm.label,
                "second": second.algorithm.label,
                "superiority": difference.vargha_delaney,
                "p": difference.p,
                "p_holm": difference.p_holm,
                "significant": difference.significant,
            }
        )
    names = {entry.algorithm.label: entry.name for entry in ranking.entries}
    columns = [
        Column("First", lambda row: names[row["first"]], numeric=False),
        Column("Second", lambda row: names[row["second"]], numeric=False),
        summary.EFFECT,
        Column("p", lambda row: text.p_value(row["p"])),
        summary.P_HOLM,
        Column("Significant", lambda row: "yes" if row["significant"] else "no", numeric=False),
    ]
    note = "Two-sided Mann-Whitney U tests. A is the chance that a run of the first is better."
    return Table(summary.title(ranking), columns, rows, [note, *_marks(list(names.values()))])


def ranks_table(ranks: Overall) -> Table:
    rows = [
        {
            "algorithm": name,
            "mean_rank": float(ranks.mean_ranks[i]),
            "first_places": int((ranks.places[:, i] == ranks.places.min(axis=1)).sum()),
            "leader_wins": ranks.record(0, i)[0],
            "leader_losses": ranks.record(0, i)[1],
            "p_holm": float(ranks.p_holm[i]),
        }
        for i, name in enumerate(ranks.names)
    ]
    record = "{leader_wins}:{leader_losses}"
    columns = [
        Column("Algorithm", lambda row: row["algorithm"], numeric=False),
        Column("Mean rank", lambda row: f"{row['mean_rank']:.2f}"),
        Column("First places", lambda row: str(row["first_places"])),
        Column(
            "Wins:losses", lambda row: record.format(**row) if row is not rows[0] else text.ABSENT
        ),
        summary.P_HOLM,
    ]
    notes = [
        "Wins and losses are the leader's against each row, and p is their sign test.",
        conclusions.across_problems(ranks).evidence,
        *_marks(ranks.names),
    ]
    return Table(f"Friedman ranks across {len(ranks.problems)} problems", columns, rows, notes)


def medians_table(rankings: list[Ranking], names: list[str]) -> Table:
    """A row per problem and a column per algorithm: a paper's usual results table."""

    def column(name: str) -> Column:
        return Column(name, lambda row: shown[row["problem"]].get(name, text.ABSENT))

    found = {s.problem.label: {e.name: summary.row(s, e) for e in s.entries} for s in rankings}
    shown = {
        problem: {name: summary.MEDIAN.show(row) for name, row in rows.items()}
        for problem, rows in found.items()
    }
    rows = [
        {"problem": s.problem.label, "measure": s.measure.heading}
        | {f"median {name}": row["median"] for name, row in found[s.problem.label].items()}
        for s in rankings
    ]
    columns = [
        Column("Problem", lambda row: row["problem"], numeric=False),
        Column("Measure", lambda row: row["measure"], numeric=False),
        *map(column, names),
    ]
    notes = dict.fromkeys(note for ranking in rankings for note in summary.legend(ranking))
    return Table("Median results", columns, rows, list(notes))


def _marks(names: list[str]) -> list[str]:
    return [summary.DERIVATIVES_NOTE] if any(DERIVATIVES_MARK in name for name in names) else []


def failures_table(results: Results) -> Table:
    """Failed runs, those with the same error together."""
    seeds: dict[tuple[str, str, str | None], list[str]] = {}
    for run in results.failures:
        seeds.setdefault((run.problem, run.algorithm, run.error), []).append(str(run.seed))
    rows = [
        {"problem": problem, "algorithm": algorithm, "seeds": ", ".join(failed), "error": error}
        for (problem, algorithm, error), failed in seeds.items()
    ]
    columns = [
        Column(name.capitalize(), itemgetter(name), numeric=False)
        for name in ("problem", "algorithm", "seeds", "error")
    ]
    title = f"{text.plural(len(results.failures), 'run')} failed"
    return Table(title, columns, rows, ["A failed run ranks below every finished one."])
