"""The named cases. They are data: see cases.toml."""

import tomllib
from dataclasses import dataclass
from importlib import resources
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arrayswarm._typing import Floats


@dataclass(frozen=True)
class Case:
    """A named problem: its family and keywords, and what is known about it."""

    name: str
    family: str
    keywords: dict[str, Any]
    summary: str
    source: str
    budget: int
    paper: str = ""  # the key of one of the five papers
    published: float | None = None  # PSLL in dB, as its source claims
    best_known: float | None = None  # PSLL in dB, within the limits, measured on a dense grid
    proven: bool = False  # whether that level is the optimum
    proven_front: bool = False  # likewise, of each point of its reference front
    best_value: float | None = None  # of its one objective; by default `best_known`
    target: float | None = None  # the objective's value at which a run has succeeded
    reference: tuple[list[float], list[float]] | None = None  # a front's ideal and nadir
    source_rules: bool = False  # see cases.toml

    def reference_front(self) -> "tuple[Floats, Floats] | None":
        """Return the minimised values of its reference front, and the points that attain them."""
        import numpy as np  # late, so that the command lists the cases at once

        file = resources.files(__package__) / "fronts" / f"{self.name}.npz"
        if not file.is_file():
            return None
        with file.open("rb") as stream, np.load(stream) as arrays:
            return arrays["F"], arrays["X"]


def _load() -> dict[str, Case]:
    text = resources.files(__package__).joinpath("cases.toml").read_text(encoding="utf-8")
    data = tomllib.loads(text)
    cases = {}
    for group in data["group"]:
        members = group.pop("cases")
        for name, own in members.items():
            keywords = group.get("keywords", {}) | own.get("keywords", {})
            facts = group | own | {"keywords": keywords}
            facts.setdefault("best_value", facts.get("best_known"))
            cases[name] = Case(name=name, **facts)
    return cases


CASES = _load()
