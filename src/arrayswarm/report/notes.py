"""Sentences that say what a study holds, and what a problem's results are measured against."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable

from arrayswarm.report import text
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.study.indicators import MOST_OBJECTIVES_TRACED, REFERENCE_POINT
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

PART_OF_A_RUN = (
    "These are stages of the full runs. An algorithm whose schedule follows its budget would do "
    "better in a run of that shorter length."
)
_APSO = "APSO is PSO until its particles settle, which takes about 20,000 evaluations."
_FEWEST_FOR_TWINS = 2  # improvements; two algorithms may share a first population by their seed


def runs_done(results: Results) -> str:
    done = len(_own_runs(results))
    archived = len(results.runs) - done
    besides = f", and {archived:,} from the archive" if archived else ""
    if results.missing:
        return f"{done:,} of {text.plural(done + len(results.missing), 'run')} done{besides}"
    if archived and not done:
        return f"{text.plural(archived, 'run')} from the archive"
    return text.plural(done, "run") + (besides or " in all")


def remarks(results: Results) -> list[str]:
    """The study's notes, why each algorithm that skips a problem does so, and authors' notes."""
    skips = [f"{label} cannot take {problem}: {why}." for problem, label, why in results.declined]
    return [*results.notes, *skips, *by_authors(results.algorithms)]


def by_authors(algorithms: Iterable[AlgorithmInfo]) -> list[str]:
    """The notes that were packed with archived algorithms, such as citations."""
    said = defaultdict(list)
    for algorithm in algorithms:
        said[algorithm.note].append(algorithm.label)
    return [
        f"Note on {'each of ' if len(labels) > 1 else ''}{text.listed(labels)}: {note}"
        for note, labels in said.items()
        if note
    ]


def declined(rankings: Iterable[Ranking]) -> list[str]:
    problems = defaultdict(list)
    for ranking in rankings:
        for label in ranking.declined:
            problems[label].append(ranking.problem.label)
    return [f"{label} cannot take {', '.join(names)}." for label, names in problems.items()]


def _own_runs(results: Results) -> list[Run]:
    archived = {algorithm.label for algorithm in results.algorithms if algorithm.archived}
    return [run for run in results.runs if run.algorithm not in archived]


def archived_with(results: Results) -> str:
    """The versions of the packages that made the archived runs; empty if there are none."""
    labels = {algorithm.label for algorithm in results.algorithms if algorithm.archived}
    used = _versions(run for run in results.runs if run.algorithm in labels)
    used.pop("machine", None)
    packages = ", ".join(f"{name} {' and '.join(numbers)}" for name, numbers in used.items())
    return packages and f"Archived with {packages}."


def twins(rankings: list[Ranking]) -> list[str]:
    """Name each pair of algorithms of which most runs are the same."""
    same: Counter[tuple[str, str]] = Counter()
    runs: Counter[str] = Counter()
    for ranking in rankings:
        alike = defaultdict(list)
        for entry in ranking.entries:
            runs[entry.label] += len(entry.runs)
            for run in entry.runs:
                if len(run.trace) > _FEWEST_FOR_TWINS:
                    alike[run.seed, *run.trace[-1]].append(entry.label)
        for labels in alike.values():
            same.update(itertools.combinations(sorted(labels), 2))
    names = {e.label: e.algorithm.settings.get("name") for one in rankings for e in one.entries}
    found = []
    for (first, second), count in same.items():
        total = min(runs[first], runs[second])
        with_apso = sorted(map(str, (names[first], names[second]))) == ["APSO", "PSO"]
        if 2 * count > total:
            found.append(
                f"{first} and {second} give the same result in {count:,} of {total:,} runs."
            )
            found += [_APSO] * with_apso
    return list(dict.fromkeys(found))


def seeds(ranking: Ranking) -> str:
    """The seeds of a problem's runs, and whose they are if they differ."""
    groups = defaultdict(list)
    for entry in ranking.entries:
        groups[text.spans([run.seed for run in entry.runs])].append(entry.label)
    if len(groups) == 1:
        return f"Seeds: {next(iter(groups))}."
    *rare, commonest = sorted(groups, key=lambda spans: len(groups[spans]))
    each = [f"{spans} for {', '.join(groups[spans])}" for spans in rare]
    return f"Seeds: {'; '.join(each)}; {commonest} for {text.listed(groups[commonest])}."


def versions(results: Results) -> dict[str, list[str]]:
    """Every version of each package that the study's own runs used, and each kind of "machine"."""
    return _versions(_own_runs(results))


def _versions(runs: Iterable[Run]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for name, version in sorted({pair for run in runs for pair in run.versions.items()}):
        found[name].append(version)
    return dict(found)


def ties(ranking: Ranking) -> str:
    return f"Results closer than {text.step(ranking.resolution, ranking.measure)} are a tie."


def success(ranking: Ranking) -> str:
    """What counts as a success on a problem, or how to say so."""
    targets, measure = ranking.targets, ranking.measure
    if targets is None and ranking.yardstick:
        return _no_front_targets(ranking)
    if targets is None:
        return (
            "This problem has no best known value, so it has no success rate, ERT or runtime "
            "distribution. To get them, give it success_at in a study file."
        )
    origin = "the problem's target"
    if not targets.stated and targets.best is not None:
        origin = f"within {text.step(targets.success - targets.best, measure)} of the best known"
    return (
        f"Success is reaching {text.amount(ranking.natural(targets.success), measure)} ({origin}); "
        "ERT is the expected number of evaluations to do so."
    )


def _no_front_targets(ranking: Ranking) -> str:
    scale = ranking.problem.scale
    if len(ranking.problem.objectives) > MOST_OBJECTIVES_TRACED:
        return f"Progress and success are shown for up to {MOST_OBJECTIVES_TRACED} objectives."
    if scale is not None and scale.fixed is None:
        return (
            "This problem has no fixed scale, so the hypervolume cannot be shown against the "
            "evaluations. To get that, give it a reference in a study file before the runs."
        )
    if not ranking.is_traced:
        return "Some runs have no trace on this scale, so progress and success are not shown."
    return "This problem has no reference front, so it has no success rate or runtime distribution."


def published(problem: ProblemInfo) -> str:
    """Why a published level may lie beyond reach; nothing if a known design reaches it."""
    level, known = problem.published, problem.best_known
    if level is None or known is None or known <= level:
        return ""
    return (
        f"The published level, {level:.2f} dB, may lie beyond reach: the best design known for "
        f"this problem has {known:.2f} dB. Levels here are the true peaks of designs that meet "
        "every limit. A paper may have sampled its pattern coarsely, or its design may not keep "
        "to the limits used here."
    )


def scaling(ranking: Ranking) -> str:
    """How a problem's fronts are measured; nothing for one objective."""
    if ranking.yardstick is None:
        return ""
    problem, scale = ranking.problem, ranking.yardstick.indicators
    quantities = list(map(problem.quantity, problem.objectives))
    ranges = [
        f"{q.label} from {q.sign * ideal + 0:.6g} to {q.sign * nadir + 0:.6g} {q.unit}".rstrip()
        for q, ideal, nadir in zip(quantities, scale.ideal, scale.nadir, strict=True)
    ]
    origin = "fixed by the problem" if problem.reference else "the ends of the reference front"
    front = "the reference front"
    if problem.exact_front is None:
        front = "this study's combined front, so they change with its runs"
        origin = origin if problem.reference else f"the ends of {front}"
    return (
        f"Objectives are scaled from 0 to 1: {'; '.join(ranges)} ({origin}). The hypervolume's "
        f"reference point is {REFERENCE_POINT} in each; a negative value is a front's distance "
        f"from that box. IGD+ and epsilon are measured from {front}."
    )
