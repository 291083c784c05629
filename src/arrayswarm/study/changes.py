"""Whether an entry is still the one that some stored runs were made with."""

from typing import Any

import numpy as np

# Far below any case's resolution, and far above the rounding in which processors differ.
_SAME_VALUE = 1e-6


def changed_settings(stored: dict[str, Any], given: dict[str, Any]) -> str:
    """How an entry differs in what its runs depend on; the rest, such as a target, may change."""
    old, new = ({"budget": info.get("budget"), **info["settings"]} for info in (stored, given))
    if "own" not in old:  # release 0.1.0 did not keep the attributes of users' classes
        new.pop("own", None)
    return _change(old, new)


def same_values(old: list[float], new: list[float]) -> bool:
    """Whether two fingerprints, or other values of a problem, differ by rounding alone."""
    return len(old) == len(new) and np.allclose(old, new, rtol=_SAME_VALUE, atol=_SAME_VALUE)


def _change(old: Any, new: Any, path: str = "") -> str:
    """The first difference, in words; empty if there is none."""
    if isinstance(old, dict) and isinstance(new, dict):
        changes = (_change(old.get(key), new.get(key), f"{path}.{key}") for key in old | new)
        return next(filter(None, changes), "")
    return "" if old == new else f"{path[1:]} was {old!r:.60}, and is now {new!r:.60}"
