"""A study's problems and algorithms as users give them: names, objects, or tables of keys."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError, keywords
from arrayswarm.problems.quantities.lookup import name_of
from arrayswarm.study.planning.host_objects import unwrapped

SHARED_KEYS = ("name", "label", "options", "runs")
KEYS = {
    "problem": (*SHARED_KEYS, "budget", "target", "success_at", "resolution", "reference"),
    "algorithm": (*SHARED_KEYS, "population"),
}


@dataclass(frozen=True)
class Entry:
    """One problem or algorithm of a study, as the user gave it."""

    kind: str
    name: Any  # text, or the thing itself
    label: str
    options: Mapping[str, Any] = field(default_factory=dict)
    runs: Any = None
    budget: Any = None
    target: Any = None
    success_at: Any = None
    resolution: Any = None
    reference: Any = None
    population: Any = None

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Make every complaint name this entry."""
        try:
            yield
        except InputError as error:
            if str(self.name) == self.label and self.label in str(error):
                raise
            raise type(error)(f"{self.kind} {self.label!r}: {error}") from error.__cause__


def tables(given: Any) -> list[dict[str, Any]]:
    """One entry, a list of them, or a mapping from labels to them: each as a table of keys."""
    if isinstance(given, Mapping) and "name" not in given:
        return [_table(item) | {"label": label} for label, item in given.items()]
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return [_table(item) for item in (given if several else [given])]


def entries(kind: str, given: Any) -> list[Entry]:
    found: dict[str, Entry] = {}
    for table in tables(given):
        keywords(table, KEYS[kind], f"{kind} key")
        if "name" not in table:
            raise InputError(f"each {kind} needs a name, but one has only {table!r}")
        if not isinstance(table.get("options", {}), Mapping):
            raise InputError(f"options must be a table of keywords, not {table['options']!r}")
        label = table.get("label", _label(table["name"], found))
        if not isinstance(label, str) or not label.strip():
            raise InputError(f"a label must be some text, not {label!r}")
        if label in found:
            raise InputError(f"two {kind}s are called {label!r}; give each its own label")
        table["label"] = label
        found[label] = Entry(kind, **table)
    if not found:
        raise InputError(f"a study needs at least one {kind}")
    return list(found.values())


def _table(item: Any) -> dict[str, Any]:
    return dict(item) if isinstance(item, Mapping) else {"name": item}


def is_file(name: Any) -> bool:
    return isinstance(name, PathLike) or (isinstance(name, str) and name.lower().endswith(".toml"))


def _label(name: Any, taken: Mapping[str, Entry]) -> str:
    if isinstance(name, str | PathLike):
        return Path(name).stem if is_file(name) else str(name)
    name = unwrapped(name) or name
    if case := getattr(name, "case", None):
        label = str(getattr(case, "name", case))
    elif hasattr(name, "extract"):  # one of pygmo's own, in its wrapper
        label = name.get_name()
    else:
        label = name_of(name)
    numbered = [label, *(f"{label}-{count + 2}" for count in range(len(taken)))]
    return next(label for label in numbered if label not in taken)
