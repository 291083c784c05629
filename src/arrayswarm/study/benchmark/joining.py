"""A study's own runs together with those of archives, on the problems that are the same in both."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from arrayswarm.study.provenance.changes import difference, same_scale, used_scale
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run
from arrayswarm.study.yardstick import thins_fronts


def joined(own: Results, archives: Sequence[Results]) -> Results:
    """Return the study with the archives' algorithms after its own. Notes name what is left out."""
    results = own
    ranked: dict[str, set[str]] = defaultdict(set)  # by problem: the archived labels on it
    # By problem and by reason: the archived labels that are not.
    differences: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for archive in archives:
        archived = {problem.label: problem for problem in archive.problems}
        same = []
        for problem in own.problems:
            if why := _difference(archived.get(problem.label), problem, archive.runs):
                differences[problem.label][why] += [one.label for one in archive.algorithms]
            else:
                same.append(problem.label)
                ranked[problem.label].update(one.label for one in archive.algorithms)
        for algorithm in archive.algorithms if same else ():
            results = _with(results, archive.only([algorithm.label], same))
    return replace(results, notes=(*own.notes, *_notes(differences, ranked)))


def _difference(archived: ProblemInfo | None, own: ProblemInfo, runs: Sequence[Run]) -> str:
    """Why an archive's runs say nothing of this problem; empty if they do."""
    if archived is None:
        return "not in the archive"
    why = difference(archived, own)
    if not why and len(own.objectives) > 1:
        is_thinned = thins_fronts(archived)  # its indicators then hold for one scale and front
        depends = is_thinned or used_scale(run for run in runs if run.problem == own.label)
        if (depends and not same_scale(archived, own)) or (is_thinned and not thins_fronts(own)):
            why = "with another reference"
    return why and f"archived {why}"


def _with(results: Results, part: Results) -> Results:
    """Add an archive's one algorithm. It joins itself from an archive of other problems."""
    (algorithm,) = part.algorithms
    known, label = {one.label: one for one in results.algorithms}, algorithm.label
    while label in known and not _continues(known[label], algorithm, results, part):
        label += " (archived)"
    known.setdefault(label, replace(algorithm, label=label, grid=None))
    return replace(
        results,
        algorithms=tuple(known.values()),
        runs=(*results.runs, *(replace(run, algorithm=label) for run in part.runs)),
        declined=(*results.declined, *((problem, label, why) for problem, _, why in part.declined)),
    )


def _continues(
    first: AlgorithmInfo, second: AlgorithmInfo, results: Results, part: Results
) -> bool:
    covered = {run.problem for run in results.runs if run.algorithm == first.label}
    apart = covered.isdisjoint(run.problem for run in part.runs)
    return first.archived and apart and not difference(first, second)


def _notes(differences: dict[str, dict[str, list[str]]], ranked: dict[str, set[str]]) -> list[str]:
    problems = defaultdict(list)
    for problem, by_reason in differences.items():
        for why, labels in by_reason.items():
            lacking = [label for label in dict.fromkeys(labels) if label not in ranked[problem]]
            whom = ", ".join(lacking) if ranked[problem] else "the archive"
            if whom:
                problems[whom, why].append(problem)
    return [
        f"Not ranked against {whom}: {', '.join(labels)} ({why})."
        for (whom, why), labels in problems.items()
    ]
