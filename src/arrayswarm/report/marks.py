"""The marks that show which algorithms had an advantage, and which come from an archive."""

from collections.abc import Iterable
from typing import NamedTuple

from arrayswarm.report import text
from arrayswarm.study.records import AlgorithmInfo


class Mark(NamedTuple):
    field: str  # of an AlgorithmInfo, and a column in CSV files
    symbol: str
    plain: str  # for a terminal: every code page has it
    verb: str
    phrase: str
    meaning: str


DERIVATIVES = Mark(
    "uses_derivatives",
    "†",
    "*",
    "uses",
    "derivatives",
    "each gradient or Jacobian counts as one evaluation per variable",
)
START = Mark(
    "uses_start",
    "‡",
    "^",
    "uses",
    "an informed start",
    "it begins from a sensible array, not from random points",
)
ARCHIVED = Mark(
    "archived",
    "§",
    "~",
    "is from",
    "an archive",
    "its runs were made elsewhere, with the versions in the table of settings",
)
MARKS = (DERIVATIVES, START, ARCHIVED)


def marks_of(*algorithms: AlgorithmInfo) -> tuple[Mark, ...]:
    """The marks that any of these algorithms has."""
    return tuple(mark for mark in MARKS if any(getattr(one, mark.field) for one in algorithms))


def symbols(marks: Iterable[Mark], *, plain: bool = False) -> str:
    return "".join(mark.plain if plain else mark.symbol for mark in marks)


def fields(algorithm: AlgorithmInfo, prefix: str = "") -> dict[str, bool | str]:
    """An algorithm's marks as the cells of a CSV row."""
    names = [mark.field for mark in MARKS] + (["archived_with"] if algorithm.archived else [])
    return {prefix + name: getattr(algorithm, name) for name in names}


def advantages(algorithms: list[AlgorithmInfo]) -> list[str]:
    """The marks in words, for a sentence that names these algorithms."""
    return [
        f"{algorithm.label} uses {text.listed([mark.phrase for mark in marks])}."
        for algorithm in algorithms
        if (marks := [mark for mark in marks_of(algorithm) if mark is not ARCHIVED])
    ]


def legend(algorithms: Iterable[AlgorithmInfo], *, plain: bool = False) -> list[str]:
    """What these algorithms' marks mean, and what else they are told."""
    algorithms = list(algorithms)
    notes = [
        f"{symbols([mark], plain=plain)} {mark.verb} {mark.phrase}: {mark.meaning}."
        for mark in marks_of(*algorithms)
    ]
    if seeing := [algorithm.label for algorithm in algorithms if algorithm.sees_terms]:
        verb = "see" if len(seeing) > 1 else "sees"
        notes.append(f"{text.listed(seeing)} also {verb} each sidelobe, and not only the highest.")
    if searching := [algorithm.label for algorithm in algorithms if algorithm.uses_tabu]:
        notes.append(
            f"On a thinned array, {text.listed(searching)} {'use' if searching[1:] else 'uses'} no "
            "derivatives, but a tabu search that updates the pattern move by move."
        )
    return notes
