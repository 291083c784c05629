"""A study's own runs together with an archive's, on the problems that are the same in both."""

from collections import defaultdict
from dataclasses import asdict, replace

from arrayswarm.study.changes import changed_settings, same_values
from arrayswarm.study.records import ProblemInfo, Results


def joined(own: Results, archive: Results) -> Results:
    """The study's own algorithms come first. A note names each problem that differs."""
    archived = {problem.label: problem for problem in archive.problems}
    by_difference = defaultdict(list)
    for problem in own.problems:
        by_difference[_difference(archived.get(problem.label), problem)].append(problem.label)
    same = by_difference.pop("", [])
    notes = [
        f"Not ranked against the archive: {', '.join(problems)} ({difference})."
        for difference, problems in by_difference.items()
    ]
    if not same:
        return replace(own, notes=(*own.notes, *notes))

    taken = {algorithm.label for algorithm in own.algorithms}
    labels = {one.label: _free_label(one.label, taken) for one in archive.algorithms}
    algorithms = [replace(one, label=labels[one.label]) for one in archive.algorithms]
    runs = [replace(one, algorithm=labels[one.algorithm]) for one in archive.runs]
    declined = [(problem, labels[label], why) for problem, label, why in archive.declined]
    return replace(
        own,
        algorithms=(*own.algorithms, *algorithms),
        runs=(*own.runs, *(run for run in runs if run.problem in same)),
        notes=(*own.notes, *notes),
        declined=(*own.declined, *(one for one in declined if one[0] in same)),
    )


def _difference(archived: ProblemInfo | None, own: ProblemInfo) -> str:
    """Why the archive's runs say nothing of this problem; empty if they do."""
    if archived is None:
        return "not in the archive"
    if change := changed_settings(asdict(archived), asdict(own)):
        return change
    if archived.fingerprint is None or own.fingerprint is None:
        return "its values were not checked; give the suite again"
    if not same_values(archived.fingerprint, own.fingerprint):
        return "the objective now gives other values than when the archive was made"
    return ""


def _free_label(label: str, taken: set[str]) -> str:
    while label in taken:
        label += " (archived)"
    return label
