"""How an entry differs from the one that some stored runs were made with."""

import builtins
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from arrayswarm.study.provenance.definitions import earlier_definition
from arrayswarm.study.provenance.own_code import PYTHON
from arrayswarm.study.provenance.readings import RELEASED
from arrayswarm.study.records import AlgorithmInfo, Info, ProblemInfo, Results, Run

# Far below any case's resolution, and far above the rounding in which processors differ.
_SAME_VALUE = 1e-6
_MOST_NAMES = 3


def difference(old: Any, new: Any, runs: Iterable[Run] = ()) -> str:
    """Return why runs of two problems, or of two algorithms, must not be mixed; empty if they may.

    `runs` are those of the old one. What no run depends on, such as a target, may differ.
    """
    if isinstance(old, ProblemInfo) and (reason := earlier_definition(old, new, runs)):
        return f"under an earlier definition ({reason})"
    edit = changed_code(old.code, new.code)
    # Settings hold rough checksums of code, which an edited docstring changes too. They are all
    # that release 0.2.0 stored, and they tell which of a problem's quantities was edited.
    checksums = None in (old.code, new.code) or (bool(edit) and isinstance(old, ProblemInfo))
    if change := _changed_settings((old, new), checksums):
        return f"with other settings ({change})"
    if edit:
        return f"with other code or data ({edit})"
    if isinstance(old, ProblemInfo) and used_scale(runs) and not same_scale(old, new):
        return "with another reference, on which some of them depend"
    before, after = getattr(old, "fingerprint", None), getattr(new, "fingerprint", None)
    if before and after and not same_values(before, after):
        return "with another fingerprint (the objective now gives other values)"
    return ""


def changed(stored: Results, entries: Iterable[Info]) -> Iterator[tuple[Info, str]]:
    """Yield each entry whose label stands for something else in a study, with the difference."""
    known = {(old.kind, old.label): old for old in stored.entries}
    for entry in entries:
        old = known.get((entry.kind, entry.label))
        if old and (why := difference(old, entry, finished_runs(stored, entry))):
            yield entry, why


def finished_runs(results: Results, entry: Info) -> list[Run]:
    """Return the runs under an entry's label that did not fail."""
    runs = (run for run in results.runs if run.error is None)
    return [run for run in runs if getattr(run, entry.kind) == entry.label]


def used_scale(runs: Iterable[Run]) -> bool:
    """Whether any of these runs read its problem's scale, and so depends on it."""
    return any(run.settings.get("uses_scale") for run in runs)


def same_scale(old: ProblemInfo, new: ProblemInfo) -> bool:
    """Whether two problems have one fixed scale, or both have none."""
    first, second = (np.ravel((one.scale and one.scale.fixed) or []).tolist() for one in (old, new))
    return same_values(first, second)


def same_values(old: list[float], new: list[float]) -> bool:
    """Whether two fingerprints, or other values of a problem, differ by rounding alone."""
    return len(old) == len(new) and np.allclose(old, new, rtol=_SAME_VALUE, atol=_SAME_VALUE)


def changed_code(old: dict[str, str] | None, new: dict[str, str] | None) -> str:
    if not (old and new):  # the settings tell the user's algorithms from the others
        return ""
    if old.get(PYTHON) != new.get(PYTHON):
        return f"its code ran on Python {old.get(PYTHON)}, and cannot be compared on another"
    edits = [f"{name} was changed" for name in old if new.get(name, old[name]) != old[name]]
    edits += [f"{name} was removed" for name in old if not (name in new or name in vars(builtins))]
    # Any other new name is one that unchanged code only seems to use, as np.clip does with "clip".
    members = [name for name in new if name not in old and name.rpartition(".")[0] in old]
    edits += [f"{name} was added" for name in members]
    return ", ".join(edits[:_MOST_NAMES]) + (", and more" if edits[_MOST_NAMES:] else "")


def _changed_settings(entries: tuple[Info, Info], checksums: bool) -> str:
    old, new = both = [{"budget": getattr(one, "budget", None), **one.settings} for one in entries]
    if "own" not in old or "own" not in new:  # release 0.1.0 kept no attributes of users' classes
        for settings in both:
            settings.pop("own", None)
    for key in RELEASED.keys() & (old | new) if isinstance(entries[0], AlgorithmInfo) else ():
        for settings in both:
            settings.setdefault(key, RELEASED[key])
    return _change(old, new, checksums)


def _change(old: Any, new: Any, checksums: bool, path: str = "") -> str:
    """The first difference, in words; empty if there is none."""
    if isinstance(old, dict) and isinstance(new, dict):
        changes = (_change(old.get(k), new.get(k), checksums, f"{path}.{k}") for k in old | new)
        return next(filter(None, changes), "")
    if old == new or (not checksums and any(map(_is_checksum, (old, new))) and _of_code(path)):
        return ""
    return f"{path[1:]} was {old!r:.60}, and is now {new!r:.60}"


def _is_checksum(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch("[0-9a-f]{16}", value))


def _of_code(path: str) -> bool:
    return path.startswith((".code.", ".own.")) or path.endswith(".function.code")
