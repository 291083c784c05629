"""A study's problems and algorithms as users give them: names, objects, or tables of keys."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError, keywords
from arrayswarm.describe import describe
from arrayswarm.problems.quantities.lookup import name_of
from arrayswarm.study.planning.host_objects import unwrapped
from arrayswarm.swarm.catalog import DECOMPOSED

SHARED_KEYS = ("name", "label", "options", "grid", "runs")
KEYS = {
    "problem": (*SHARED_KEYS, "budget", "target", "success_at", "resolution", "reference"),
    "algorithm": (*SHARED_KEYS, "population", "decomposed"),
}
LARGEST_GRID = 1000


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
    grid: tuple[str, dict[str, Any]] | None = None  # the label of its grid, and its place in it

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


def labelled(kind: str, given: Any) -> dict[str, dict[str, Any]]:
    """Return the checked table of each entry, by its label."""
    found: dict[str, dict[str, Any]] = {}
    for table in tables(given):
        keywords(table, KEYS[kind], f"{kind} key")
        if "name" not in table:
            raise InputError(f"each {kind} needs a name, but one has only {table!r}")
        if not isinstance(table.get("options", {}), Mapping):
            raise InputError(f"options must be a table of keywords, not {table['options']!r}")
        if kind == "algorithm" and isinstance(table["name"], str) and "=" in table["name"]:
            label, _, name = map(str.strip, table["name"].rpartition("="))
            table = {"label": label} | table | {"name": name}
        if "decomposed" in table:
            table["options"] = {**table.get("options", {}), "decomposed": table.pop("decomposed")}
        suffix = DECOMPOSED if _is_decomposed(table) else ""
        label = table.setdefault("label", _label(table["name"], suffix, found))
        if not isinstance(label, str) or not label.strip():
            raise InputError(f"a label must be some text, not {label!r}")
        _check_unique(kind, [*found, label])
        found[label] = table
    if not found:
        raise InputError(f"a study needs at least one {kind}")
    return found


def entries(kind: str, given: Any) -> list[Entry]:
    """Return the entries, with one for each combination of the values in a `grid`."""
    found = [entry for table in labelled(kind, given).values() for entry in _on_grid(kind, **table)]
    _check_unique(kind, [entry.label for entry in found])
    return found


def _on_grid(kind: str, grid: Any = None, **table: Any) -> Iterator[Entry]:
    entry = Entry(kind, **table)
    if grid is None:
        yield entry
        return
    with entry.blamed():
        axes = _axes(grid, entry.options)
    for values in itertools.product(*axes.values()):
        place = dict(zip(axes, values, strict=True))
        shown = describe(place)
        label = " ".join([entry.label, *(f"{key}={_short(value)}" for key, value in shown.items())])
        options = {**entry.options, **place}
        yield replace(entry, label=label, options=options, grid=(entry.label, shown))


def _axes(grid: Any, options: Mapping[str, Any]) -> dict[str, list[Any]]:
    if not (isinstance(grid, Mapping) and grid):
        raise InputError(
            f"grid must be a table of options, each with a list of values, not {grid!r}"
        )
    axes = {}
    for key, values in grid.items():
        is_list = isinstance(values, Collection) and not isinstance(values, str | Mapping | Set)
        if not (is_list and len(values)):
            raise InputError(f"grid.{key} must be a list of values, not {values!r}")
        if key in options:
            raise InputError(f"{key} is both in options and in grid; keep one")
        axes[key] = values.tolist() if hasattr(values, "tolist") else list(values)
    if (count := math.prod(map(len, axes.values()))) > LARGEST_GRID:
        raise InputError(f"the grid has {count:,} combinations; the limit is {LARGEST_GRID:,}")
    return axes


def _short(value: Any) -> str:
    """Return a value as a label shows it, without the commas that part labels in a command."""
    if isinstance(value, list):
        return f"({' '.join(map(_short, value))})"
    if isinstance(value, dict):
        return str(value.get("name") or value.get("class") or _short(list(value.values())))
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _check_unique(kind: str, labels: list[str]) -> None:
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise InputError(f"two {kind}s are called {label!r}; give each its own label")


def _table(item: Any) -> dict[str, Any]:
    return dict(item) if isinstance(item, Mapping) else {"name": item}


def is_file(name: Any) -> bool:
    return isinstance(name, PathLike) or (isinstance(name, str) and name.lower().endswith(".toml"))


def _is_decomposed(table: Mapping[str, Any]) -> bool:
    by_keyword = getattr(unwrapped(table["name"]), "decomposed", None)
    given = table.get("options", {}).get("decomposed", by_keyword)
    return isinstance(given, int) and given > 0


def _label(name: Any, suffix: str, taken: Collection[str]) -> str:
    if isinstance(name, str | PathLike):
        return Path(name).stem if is_file(name) else str(name).removesuffix(suffix) + suffix
    name = unwrapped(name) or name
    if case := getattr(name, "case", None):
        label = str(getattr(case, "name", case))
    elif hasattr(name, "extract"):  # one of pygmo's own, in its wrapper
        label = name.get_name()
    else:
        label = name_of(name)
    label += suffix
    numbered = [label, *(f"{label}-{count + 2}" for count in range(len(taken)))]
    return next(label for label in numbered if label not in taken)
