"""What one of pygmo's own algorithms accepts. It does not say, so it is tried on a toy problem."""

import copy
import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pygmo as pg

from arrayswarm._typing import Floats

_GENERATIONS = 3  # an algorithm that wraps another evaluates a population before it calls that one


class Needs(NamedTuple):
    size: int  # of the population
    takes_constraints: bool


class _Accepted(BaseException):
    """The trial has gone on for long enough."""


class _Toy:
    def __init__(self, n_var: int, n_obj: int, n_constraints: int, most: int) -> None:
        self.n_var, self.n_obj, self.n_constraints, self.left = n_var, n_obj, n_constraints, most

    def __deepcopy__(self, memo: object) -> "_Toy":
        return self

    def fitness(self, x: Floats) -> Floats:
        self.left -= 1
        if self.left < 0:
            raise _Accepted
        return np.cos(x.sum() + np.arange(self.n_obj + self.n_constraints))

    def batch_fitness(self, points: Floats) -> Floats:
        return np.concatenate([self.fitness(x) for x in points.reshape(-1, self.n_var)])

    def gradient(self, x: Floats) -> Floats:
        raise _Accepted

    def get_bounds(self) -> tuple[Floats, Floats]:
        return np.zeros(self.n_var), np.ones(self.n_var)

    def get_nobj(self) -> int:
        return self.n_obj

    def get_nic(self) -> int:
        return self.n_constraints


def needs(
    algorithm: Any, sizes: Sequence[int], n_var: int, n_obj: int, n_constraints: int
) -> Needs:
    """The first size that it accepts, with constraints if it can.

    If it accepts nothing, this is the first of all, so that the run fails with pygmo's own reason.
    """
    for size, shown in itertools.product(sizes, dict.fromkeys([n_constraints, 0])):
        trial = copy.deepcopy(algorithm)
        if trial.has_set_verbosity():
            trial.set_verbosity(0)
        try:
            trial.evolve(
                pg.population(_Toy(n_var, n_obj, shown, _GENERATIONS * size), size, seed=0)
            )
        except _Accepted:
            pass
        except Exception:
            continue
        return Needs(size, shown == n_constraints)
    return Needs(sizes[0], True)
