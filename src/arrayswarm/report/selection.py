"""A study with some of its algorithms and problems left out."""

import difflib
import itertools
from collections.abc import Sequence
from dataclasses import replace

from arrayswarm.checks import InputError
from arrayswarm.study.records import Results

_ALIKE = 0.6  # difflib's own threshold for a close match


def selected(
    results: Results, algorithms: Sequence[str] | None, problems: Sequence[str] | None
) -> Results:
    """Only the entries named, or all if none is. Each name may be several, with commas between."""
    notes, kept = list(results.notes), []
    for kind, entries, given in (
        ("algorithm", results.algorithms, algorithms),
        ("problem", results.problems, problems),
    ):
        known = [entry.label for entry in entries]
        kept.append(
            {label for one in given or () for label in _labels(kind, one, known)} or {*known}
        )
        if left_out := [label for label in known if label not in kept[-1]]:
            notes.append(f"Of the study's {kind}s, this report leaves out {', '.join(left_out)}.")
    kept_algorithms, kept_problems = kept

    def is_kept(problem: str, algorithm: str) -> bool:
        return problem in kept_problems and algorithm in kept_algorithms

    return replace(
        results,
        problems=tuple(one for one in results.problems if one.label in kept_problems),
        algorithms=tuple(one for one in results.algorithms if one.label in kept_algorithms),
        runs=tuple(run for run in results.runs if is_kept(run.problem, run.algorithm)),
        notes=tuple(notes),
        missing=tuple(key for key in results.missing if is_kept(*key[:2])),
        declined=tuple(one for one in results.declined if is_kept(*one[:2])),
    )


def _labels(kind: str, given: str, known: list[str]) -> list[str]:
    """A label may hold commas too, so the longest one that fits is taken first."""
    labels, pieces = [], given.split(",")
    while pieces:
        starts = {",".join(pieces[:count]): count for count in range(len(pieces), 0, -1)}
        fitting = [
            (label, count)
            for start, count in starts.items()
            for label in (start, start.strip())
            if label in known
        ]
        if fitting:
            labels.append(fitting[0][0])
            del pieces[: fitting[0][1]]
        elif labels and not pieces[0].strip():
            del pieces[0]
        else:
            raise unknown_label(kind, [start.strip() for start in reversed(starts)], known)
    return labels


def unknown_label(kind: str, readings: list[str], known: list[str]) -> InputError:
    """The error for whichever reading of a name is most like a label. Labels have any case."""

    def likeness(pair: tuple[str, str]) -> float:
        return difflib.SequenceMatcher(None, pair[0].lower(), pair[1].lower()).ratio()

    name, nearest = pair = max(itertools.product(readings, known or [""]), key=likeness)
    if likeness(pair) < _ALIKE:
        return InputError(f"unknown {kind} {readings[0]!r}; choose from {', '.join(known)}")
    return InputError(f"unknown {kind} {name!r}; did you mean {nearest!r}?")
