"""Picking labels from a list that a user typed. A label may itself hold commas."""

import difflib
import itertools
from collections.abc import Sequence

from arrayswarm.checks import InputError

_ALIKE = 0.6  # difflib's own threshold for a close match


def picked(kind: str, given: str | Sequence[str], known: list[str]) -> list[str]:
    """Return the known labels that are given. Each text may name several, with commas between."""
    texts = [given] if isinstance(given, str) else given
    if not (isinstance(texts, Sequence) and all(isinstance(text, str) for text in texts)):
        raise InputError(f"expected a list of labels to pick each {kind} by, not {given!r}")
    if texts and not known:
        raise InputError(f"there is no {kind} here, so {texts[0]!r} cannot be picked")
    return list(dict.fromkeys(label for text in texts for label in _labels(kind, text, known)))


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
