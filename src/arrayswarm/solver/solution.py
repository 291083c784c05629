"""What a search gives: a design that is checked against its problem, or a front of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import beam_table
from arrayswarm.antenna.built.beams import BeamTable
from arrayswarm.design import Design
from arrayswarm.families.base import ArrayProblem
from arrayswarm.problems.checking.cautions import cautions, low_yield
from arrayswarm.problems.scale import knee_of
from arrayswarm.solver.convex.optimum import Assumption, Proof


class Solution(Design):
    """A design, how it was found, and whether it meets each of its problem's requirements."""

    def __init__(
        self,
        problem: ArrayProblem,
        variables: Floats,
        algorithm: str,
        seed: int,
        evaluations: int,
        stopped: str | None = None,
        proof: Proof | None = None,
        beams: BeamTable | None = None,
    ) -> None:
        design = problem.design(variables)
        vars(self).update(vars(design), beams=beams or beam_table(design))
        if beams:  # the design as written is one of its beams
            vars(self)["weights"] = beams.weights_at(self.domain, self.look)
        self.problem = problem
        self.variables = variables
        self.algorithm = algorithm
        self.seed = seed
        self.evaluations = evaluations
        self.stopped = stopped
        self.proof = proof
        verification = problem.evaluator.verify(self)
        self.requirements = verification.requirements
        self.quantities = verification.quantities
        errors = problem.evaluator.specification.errors
        self.yield_ = verification.yield_with() if errors else None
        self.feasible = all(requirement.met for requirement in self.requirements)

    @property
    def bound(self) -> float | None:
        """No design that keeps the `assumptions` has a better objective; None without a proof."""
        objective = self.problem.evaluator.specification.objectives[0]
        if self.proof and self.proof.quantity is objective:
            return self.proof.bound
        return 0.0 if self.proof and objective.about == "mask" and self.feasible else None

    @property
    def impossible(self) -> bool:
        """Whether it is proven that no design meets the requirements."""
        if self.proof is None or self.proof.limit is None:
            return False
        rests_on = self.proof.rests_on
        is_open = any(one.lifted is not None and one.reached is None for one in rests_on)
        return not (is_open or any(one.feasible for one in rests_on))

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """The defaults that `bound` and `impossible` rest on."""
        return self.proof.rests_on if self.proof else ()

    @property
    def warnings(self) -> list[str]:
        """What the figures alone would not make plain."""
        specification = self.problem.evaluator.specification
        found = cautions(self, self.measure(), specification.mask)
        return found + (low_yield(self.yield_, specification.errors) if self.feasible else [])


@dataclass(frozen=True, eq=False)
class Front(Sequence[Solution]):
    """Solutions of which none beats another in every objective, in order of the first."""

    solutions: tuple[Solution, ...]

    @classmethod
    def of(cls, solutions: Iterable[Solution]) -> "Front":
        """Return the front of these solutions, which may come in any order."""

        def first_objective(solution: Solution) -> float:
            return solution.quantities[solution.problem.evaluator.objectives[0]]

        return cls(tuple(sorted(solutions, key=first_objective)))

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: Any) -> Any:
        return self.solutions[index]

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.solutions[0].problem.evaluator.objectives

    @property
    def values(self) -> Floats:
        """A row for each solution and a column for each objective, in its natural sign."""
        return np.array([[one.quantities[name] for name in self.objectives] for one in self])

    @property
    def knee(self) -> int:
        """The index of the best compromise: the least sum of objectives, each scaled to 0..1."""
        quantities = self[0].problem.evaluator.specification.objectives
        return knee_of(self.values * [one.sign for one in quantities], quantities)
