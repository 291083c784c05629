"""Checksums of the user's own code and data that a run can reach."""

import platform
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from arrayswarm.study.provenance.reach import checksums

PYTHON = "the version of Python"  # the key for it: another version compiles code differently

# What runs in this process have made of a value, such as a cache: (name, checksum) -> the checksum
# before those runs, which is empty if they made the name too.
_before_runs: dict[tuple[str, str], str] = {}


def own_code(root: Any) -> dict[str, str]:
    """Return a checksum for each name in the user's modules that can be reached from `root`."""
    found = {name: _before_runs.get((name, now), now) for name, now in checksums(root).items()}
    found = {name: checksum for name, checksum in found.items() if checksum}
    return found and found | {PYTHON: ".".join(platform.python_version_tuple()[:2])}


@contextmanager
def runs_may_change(*roots: Any) -> Iterator[None]:
    """Let runs change the user's data, such as a log or a cache; that is no edit."""
    first = [(root, before) for root in roots if (before := own_code(root))]
    try:
        yield
    finally:
        for root, before in first:
            for name, now in checksums(root).items():
                if now != before.get(name):
                    _before_runs[name, now] = before.get(name, "")
