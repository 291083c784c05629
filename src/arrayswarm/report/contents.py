"""All that a report says of a study, worked out once for the page, the files and the terminal."""

from dataclasses import replace
from functools import cached_property

from arrayswarm.checks import InputError
from arrayswarm.labels import unknown_label
from arrayswarm.report.statistics.overall import overall
from arrayswarm.report.statistics.rankings import Ranking, rankings
from arrayswarm.report.tables import designs, focus, overviews, settings, summary
from arrayswarm.report.tables.table import ReportTable
from arrayswarm.study.records import AlgorithmInfo, Results


class Contents:
    """A study's rankings and tables. `focus` is an algorithm to set against each of the others.

    Among archived algorithms, the default focus is the first of the study's own.
    """

    def __init__(self, results: Results, focus: str | None = None) -> None:
        algorithms = tuple(one.on(*results.problems) for one in results.algorithms)
        results = replace(results, algorithms=algorithms)
        if focus is None and any(one.archived for one in algorithms):
            focus = next((one.label for one in algorithms if not one.archived), None)
        if focus is not None:
            labels = [algorithm.label for algorithm in results.algorithms]
            if focus not in labels:
                raise unknown_label("algorithm to focus on", [focus], labels)
            if len(labels) == 1:
                raise InputError(f"there is no other algorithm to set {focus!r} against")
        self.results, self.focus = results, focus
        self.problems = rankings(results)
        self.leading = [measures[0] for measures in self.problems]  # a front's is its hypervolume
        self.ranks = overall(self.leading, len(results.missing))

    @cached_property
    def by_rank(self) -> list[AlgorithmInfo]:
        """The algorithms: in the study's order or, beside an archive, its own and then by rank."""
        on_first = [label for ranking in self.leading[:1] for label in ranking.by_label]
        order = self.ranks.labels if self.ranks else on_first
        places = {label: place for place, label in enumerate(order)}
        return sorted(
            self.results.algorithms,
            key=lambda one: places.get(one.label, len(places)) if one.archived else -1,
        )

    @cached_property
    def summaries(self) -> dict[Ranking, ReportTable]:
        return {one: summary.summary_table(one) for measures in self.problems for one in measures}

    @cached_property
    def designs(self) -> dict[Ranking, ReportTable]:
        return {one: table for one in self.leading if (table := designs.designs_table(one))}

    @cached_property
    def focus_table(self) -> ReportTable | None:
        if self.focus is None:
            return None
        return focus.counts_table(self.leading, self.by_rank, self.focus, self.ranks)

    @cached_property
    def tables(self) -> dict[str, list[ReportTable]]:
        """By the name of their files; only those that this study has."""
        field = self.leading, self.by_rank
        tables = {
            "summary": list(self.summaries.values()),
            "pairwise": [overviews.pairwise_table(one) for one in self.summaries if one.pairs],
            "medians": [overviews.medians_table(*field)],
            "means": [overviews.means_table(*field)],
            "designs": list(self.designs.values()),
            "settings": [settings.settings_table(self.results, self.by_rank)],
        }
        if self.ranks:
            tables["ranks"] = [overviews.ranks_table(self.ranks)]
            tables["ranks-pairwise"] = [overviews.records_table(self.ranks)]
        if self.ranks and self.ranks.by_budget:
            tables["ranks-by-budget"] = [overviews.budgets_table(self.ranks)]
        if self.focus is not None and self.focus_table:
            tables["focus"] = [self.focus_table]
            tables["focus-medians"] = [focus.signs_table(*field, self.focus)]
        return {name: group for name, group in tables.items() if group}
