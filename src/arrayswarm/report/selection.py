"""A study with some of its algorithms and problems left out."""

from collections.abc import Sequence
from dataclasses import replace

from arrayswarm.labels import picked
from arrayswarm.study.records import Results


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
        kept.append(picked(kind, given or (), known) or known)
        if left_out := [label for label in known if label not in kept[-1]]:
            notes.append(f"Of the study's {kind}s, this report leaves out {', '.join(left_out)}.")
    return replace(results.only(*kept), notes=tuple(notes))
