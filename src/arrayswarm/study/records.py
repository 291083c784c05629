"""What a study keeps: plain data, enough to write its report from the store alone."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.array import VIEW
from arrayswarm.antenna.azimuth import domain_of
from arrayswarm.antenna.built.coupling import restored_coupling
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.normalised_element import Record, restored
from arrayswarm.design import Design
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.scale import FrontScale, fixed_scale
from arrayswarm.solver.solution import Front
from arrayswarm.study.stored_fronts import front_of

Key = tuple[str, str, int]  # of a run: its problem, algorithm and seed

_TUPLES = ("objectives", "reference", "scan", "main_lobe")


@dataclass(frozen=True, kw_only=True, eq=False)
class Run:
    """One algorithm on one problem from one seed. Objective values are in minimised form.

    The result is the best point evaluated: least violation first, then least value. With several
    objectives it is `front`, and `best` is NaN. A failed run has `error`, and no result.
    """

    problem: str
    algorithm: str
    seed: int
    budget: int
    evaluations: int = 0
    seconds: float = 0.0  # NaN for a run from an archive
    error: str | None = None
    traceback: str | None = None  # of the error, from the user's own frames on
    best: float = math.nan
    violation: float = math.inf  # the sum of the amounts by which limits are missed
    x: Floats | None = None
    # Rows of (evaluations, value, violation), one for each improvement. A front's value is its
    # hypervolume, at round numbers of evaluations.
    trace: Floats = field(default_factory=lambda: np.empty((0, 3)))
    front: Floats | None = None  # the non-dominated feasible points; no rows if none is feasible
    front_x: Floats | None = None
    # For an antenna problem: the best design or the knee, measured (natural signs).
    metrics: dict[str, float] = field(default_factory=dict)
    design: tuple[Any, ...] | None = None  # x, y, weights and, if it has any, subarrays
    # The algorithm's, with `uses_derivatives` or `uses_start` if this run took that advantage.
    settings: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)  # of packages, and the "machine"

    @property
    def key(self) -> Key:
        return self.problem, self.algorithm, self.seed

    @property
    def feasible(self) -> bool:
        return self.violation == 0


def design_in(rows: Complexes) -> tuple[Any, ...]:
    """Return a run's design from the complex rows in which it is stored."""
    x, y, weights, *subarray = rows
    return x.real, y.real, weights, *(labels.real.astype(int) for labels in subarray)


@dataclass(frozen=True, kw_only=True)
class ProblemInfo:
    """A problem as the report needs it."""

    kind: ClassVar[str] = "problem"

    label: str
    budget: int
    n_var: int
    objectives: tuple[str, ...]  # names of quantities; "f1", "f2", ... for other problems
    settings: dict[str, Any] = field(default_factory=dict)
    own_quantities: dict[str, dict[str, Any]] = field(default_factory=dict)  # their descriptions
    weight: float = 1.0  # runs hold their objectives times this, as the penalty form does
    target: float | None = None  # the objective value that counts as a success
    # These three are in the tables' own sign and unit.
    success_at: float | None = None  # likewise, and it replaces `target`
    best_value: float | None = None  # the best known value of the one objective
    resolution: float | None = None  # closer results are a tie; by default the quantity's own
    published: float | None = None  # PSLL in dB
    best_known: float | None = None  # PSLL in dB
    source: str = ""
    fingerprint: list[float] | None = None  # its values at fixed points
    code: dict[str, str] | None = None  # see provenance/own_code.py; no release before 0.3 has it
    # Several objectives, in minimised form: the (ideal, nadir) points, and the reference front.
    reference: tuple[list[float], list[float]] | None = None
    exact_front: list[list[float]] | None = None
    # Antenna problems only.
    scan: float | tuple[float, float] | None = None
    main_lobe: float | tuple[float, float] | None = None
    separable: bool = False
    beam: Any = None
    shoulders: bool | None = False  # as in release 0.1.0, which did not store it
    azimuth: bool = False
    fill: bool = False  # whether the mask's lower limits fill nulls
    correction: str | None = None  # see provenance/definitions.py; release 0.1.0 did not store it
    element: Record = "isotropic"
    coupling: dict[str, Any] | None = None
    scan_range: Any = None
    band: Any = None
    steering: str = "phase"
    steer_by: str = "element"
    phase_bits: int | None = None
    scan_step: float | None = None
    regions: list[dict[str, Any]] = field(default_factory=list)  # the mask's
    nulls: list[tuple[float, float, float]] = field(default_factory=list)  # theta, phi, level

    @classmethod
    def restored(cls, info: dict[str, Any]) -> "ProblemInfo":
        """From JSON, which has no tuples."""
        info = info | {"nulls": list(map(tuple, info["nulls"]))}
        info |= {name: tuple(info[name]) for name in _TUPLES if isinstance(info[name], list)}
        return cls(**info)

    @property
    def mask(self) -> Mask | None:
        return domain_of(False, self.azimuth).mask(self.regions) if self.regions else None

    @property
    def scale(self) -> FrontScale | None:
        """The scale of several objectives."""
        quantities = list(map(self.quantity, self.objectives))
        if len(quantities) == 1:
            return None
        fixed = fixed_scale(self.reference, self.exact_front, quantities)
        return FrontScale(fixed, quantities, self.weight)

    def quantity(self, name: str) -> Quantity:
        """How to show one of its objectives or metrics."""
        return BUILT_IN.get(name) or Quantity(name, **self.own_quantities.get(name, {}))

    def design(self, run: Run) -> Design | None:
        """Return a run's best design, or its front's knee; None if the run keeps no design."""
        if run.design is None:
            return None
        view = {key: getattr(self, key) for key in VIEW if key != "as_plane"}
        view["element"] = restored(self.element)
        view["fill"] = self.mask if self.fill else None
        view["coupling"] = restored_coupling(self.coupling)
        x, y, weights, *subarray = run.design
        view["subarray"] = subarray[0] if subarray else None
        return Design(x, y, weights, as_plane=isinstance(self.scan, tuple), **view)

    def front(self, run: Run) -> Front | None:
        """Return at most 100 designs that cover a run's front, as `solve` gives them.

        None if it found no feasible point, or comes from an archive that did not keep its points.
        """
        return front_of(self, run)


@dataclass(frozen=True, kw_only=True)
class AlgorithmInfo:
    """An algorithm as the report needs it."""

    kind: ClassVar[str] = "algorithm"

    label: str
    settings: dict[str, Any] = field(default_factory=dict)
    uses_derivatives: bool = False
    uses_start: bool = False  # some run began from what the problem knows of good designs
    sees_terms: bool = False  # it sees each sidelobe and each limit, and not only the worst
    uses_tabu: bool = False  # in place of derivatives, on some of the problems
    code: dict[str, str] | None = None  # as for a problem
    grid: tuple[str, dict[str, Any]] | None = None  # the label of its grid, and its place in it
    note: str = ""  # its author's, from an archive
    archived: bool = False  # its runs come from an archive
    archived_with: str = ""  # the versions of the packages that made those

    @classmethod
    def restored(cls, info: dict[str, Any]) -> "AlgorithmInfo":
        """From JSON, which has no tuples."""
        info = info | {"grid": info.get("grid") and tuple(info["grid"])}
        return cls(**info)

    def on(self, *problems: ProblemInfo) -> "AlgorithmInfo":
        """With the marks that hold on these problems: `minimax` treats thinned arrays apart."""
        if not (self.sees_terms and problems):
            return self
        thinned = [problem.settings.get("problem") == "thinned" for problem in problems]
        return replace(self, uses_derivatives=not all(thinned), uses_tabu=any(thinned))


Info = ProblemInfo | AlgorithmInfo


@dataclass(frozen=True)
class Results:
    """A study's problems and algorithms in the order given, and their runs by seed."""

    problems: tuple[ProblemInfo, ...]
    algorithms: tuple[AlgorithmInfo, ...]
    runs: tuple[Run, ...]
    notes: tuple[str, ...] = ()  # such as what was left out
    missing: tuple[Key, ...] = ()  # the runs yet to do
    declined: tuple[tuple[str, str, str], ...] = ()  # a problem, who cannot take it, and why

    @property
    def entries(self) -> tuple[Info, ...]:
        return *self.problems, *self.algorithms

    @property
    def failures(self) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if run.error is not None)

    def only(
        self, algorithms: Collection[str] | None = None, problems: Collection[str] | None = None
    ) -> "Results":
        """Return the part that is about these labels; None stands for all of a kind."""

        def is_kept(problem: str | None, algorithm: str | None) -> bool:
            return all(
                label is None or kept is None or label in kept
                for label, kept in ((problem, problems), (algorithm, algorithms))
            )

        return replace(
            self,
            problems=tuple(one for one in self.problems if is_kept(one.label, None)),
            algorithms=tuple(one for one in self.algorithms if is_kept(None, one.label)),
            runs=tuple(run for run in self.runs if is_kept(run.problem, run.algorithm)),
            missing=tuple(key for key in self.missing if is_kept(*key[:2])),
            declined=tuple(one for one in self.declined if is_kept(*one[:2])),
        )
