"""What a study keeps: plain data, enough to write its report from the store alone."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arrayswarm.antenna.design import Design
from arrayswarm.antenna.element import Element, as_element
from arrayswarm.antenna.mask import Mask, Region
from arrayswarm.arrays import Complexes, Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Run:
    """One algorithm on one problem from one seed. Objective values are in minimised form.

    The result is the best point evaluated: least violation first, then least value. With several
    objectives it is `front`, `best` is NaN and the trace is empty. A failed run has `error`, and
    no result.
    """

    problem: str
    algorithm: str
    seed: int
    budget: int
    evaluations: int = 0
    seconds: float = 0.0
    error: str | None = None
    best: float = math.nan
    violation: float = math.inf  # the sum of the amounts by which limits are missed
    x: Floats | None = None
    # Rows of (evaluations, value, violation), one for each improvement.
    trace: Floats = field(default_factory=lambda: np.empty((0, 3)))
    front: Floats | None = None  # the non-dominated feasible points; no rows if none is feasible
    front_x: Floats | None = None
    # For an antenna problem with one objective: the best design, measured (natural signs).
    metrics: dict[str, float] = field(default_factory=dict)
    design: tuple[Floats, Floats, Complexes] | None = None  # x, y, weights
    settings: dict[str, Any] = field(default_factory=dict)  # the algorithm's
    versions: dict[str, str] = field(default_factory=dict)

    @property
    def feasible(self) -> bool:
        return self.violation == 0


@dataclass(frozen=True, kw_only=True)
class ProblemInfo:
    """A problem as the report needs it."""

    label: str
    budget: int
    n_var: int
    objectives: tuple[str, ...]  # names of quantities; "f1", "f2", ... for other problems
    settings: dict[str, Any] = field(default_factory=dict)
    weight: float = 1.0  # runs hold their objectives times this, as the penalty form does
    target: float | None = None  # the objective value that counts as a success
    published: float | None = None  # PSLL in dB
    best_known: float | None = None  # PSLL in dB
    source: str = ""
    # Several objectives, in minimised form: the (ideal, nadir) points, and the exact front's rows.
    reference: tuple[list[float], list[float]] | None = None
    exact_front: list[list[float]] | None = None
    # Antenna problems only.
    scan: float | tuple[float, float] | None = None
    main_lobe: float | tuple[float, float] | None = None
    separable: bool = False
    element: str | dict[str, Any] = "isotropic"  # a name, or a table for Element.from_cut/from_grid
    regions: list[dict[str, Any]] = field(default_factory=list)  # the mask's
    nulls: list[tuple[float, float, float]] = field(default_factory=list)  # theta, phi, level

    @property
    def mask(self) -> Mask | None:
        return Mask([Region(**region) for region in self.regions]) if self.regions else None

    def design(self, run: Run) -> Design | None:
        """A run's best design, with this problem's scan, main lobe and element."""
        if run.design is None:
            return None
        if isinstance(self.element, str):
            element = as_element(self.element)
        elif "phi_deg" in self.element:
            element = Element.from_grid(**self.element)
        else:
            element = Element.from_cut(**self.element)
        view = {key: getattr(self, key) for key in ("scan", "main_lobe", "separable")}
        return Design(*run.design, element=element, **view)


@dataclass(frozen=True, kw_only=True)
class AlgorithmInfo:
    label: str
    settings: dict[str, Any] = field(default_factory=dict)
    uses_derivatives: bool = False


@dataclass(frozen=True)
class Results:
    """A study's problems and algorithms in the order given, and their runs by seed."""

    problems: tuple[ProblemInfo, ...]
    algorithms: tuple[AlgorithmInfo, ...]
    runs: tuple[Run, ...]
    notes: tuple[str, ...] = ()  # such as what was left out

    @property
    def failures(self) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if run.error is not None)
