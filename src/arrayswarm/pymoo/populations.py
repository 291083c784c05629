"""Making and evaluating pymoo's populations quickly.

pymoo's own ways take ten times as long for each individual as an array's evaluation does.
"""

from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

_USUAL = ["F", "G", "H"]


def individuals_at(points: np.ndarray) -> list[Individual]:
    """Return a new individual for each row. They share one `config`."""
    blank = vars(Individual())
    individuals = []
    for x in points:
        one = Individual.__new__(Individual)
        one.__dict__ = blank.copy()
        one.X = x.copy()  # a view would keep the whole batch in memory
        one.data = {}
        one.evaluated = set()
        individuals.append(one)
    return individuals


def population_of(individuals: list[Individual]) -> Population:
    return np.fromiter(individuals, object, len(individuals)).view(Population)


class QuickEvaluator(Evaluator):
    """pymoo's evaluator, with a shorter way to hand out the usual values."""

    def eval(
        self,
        problem: Problem,
        pop: Population,
        skip_already_evaluated: bool | None = None,
        *args: Any,
        **options: Any,
    ) -> Any:
        all_new = isinstance(pop, Population) and not any(one.evaluated for one in pop.tolist())
        skip = False if all_new else skip_already_evaluated  # pymoo is slow to find none to skip
        return super().eval(problem, pop, skip, *args, **options)

    def _eval(
        self, problem: Problem, pop: Population, evaluate_values_of: list[str], **options: Any
    ) -> None:
        individuals = pop.tolist()
        out = problem.evaluate(
            np.array([one.X for one in individuals]),
            return_values_of=evaluate_values_of,
            return_as_dictionary=True,
            **options,
        )
        given = {name: values for name, values in out.items() if values is not None}
        if all(np.ndim(given.get(name, ())) == 2 for name in _USUAL):
            usual = [np.array(given.pop(name)) for name in _USUAL]
            for one, F, G, H in zip(individuals, *usual, strict=True):
                one.F, one.G, one.H = F, G, H
        if given:
            pop.set(**given)
        names = set(out)
        for one in individuals:
            one.evaluated.update(names)
