"""The suites. They are data: see suites.toml."""

import tomllib
from dataclasses import dataclass
from importlib import resources
from importlib.resources.abc import Traversable
from typing import Any

from arrayswarm.checks import choice

FOLDER = resources.files(__package__)


@dataclass(frozen=True)
class Suite:
    """Named cases, each with a fixed budget."""

    name: str
    version: int
    summary: str
    runs: int
    budgets: dict[str, int]  # by case
    archived: bool = False

    @property
    def full_name(self) -> str:
        return f"{self.name}-v{self.version}"

    @property
    def folder(self) -> Traversable:
        """The folder of its archive, which has a file for each algorithm."""
        return FOLDER / self.full_name

    def archives(self) -> dict[str, bytes]:
        """Return the content of each of those files, by the algorithm's label."""
        files = sorted(self.folder.iterdir(), key=str) if self.archived else []
        names = ((file.name.rpartition("."), file) for file in files)
        return {label: file.read_bytes() for (label, _, suffix), file in names if suffix == "npz"}


def _load() -> dict[str, Suite]:
    data = tomllib.loads((FOLDER / "suites.toml").read_text(encoding="utf-8"))
    suites = [Suite(**facts) for facts in data["suite"]]
    latest = {one.name: one for one in sorted(suites, key=lambda one: one.version)}
    return latest | {one.full_name: one for one in suites if one is not latest[one.name]}


SUITES = _load()  # the latest versions by their plain names, and the earlier by their full names


def get_suite(name: Any) -> Suite:
    known = SUITES | {suite.full_name: suite for suite in SUITES.values()}
    return known[choice("suite", name, known)]
