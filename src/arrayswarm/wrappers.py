"""Looking inside pygmo's wrappers, without importing pygmo."""

import sys
from collections.abc import Iterator
from typing import Any

# pygmo's classes that are written in C++ and hold another problem or algorithm.
_HOLDERS = ("translate", "unconstrain", "decompose", "mbh", "cstrs_self_adaptive")


def python_layers(wrapper: Any) -> Iterator[Any]:
    """Yield the Python objects in a `pygmo.problem` or `pygmo.algorithm`, the outermost first."""
    pygmo = sys.modules["pygmo"]
    while isinstance(wrapper, pygmo.problem | pygmo.algorithm):
        layer = wrapper.extract(object)
        if layer is None:
            kinds = (getattr(pygmo, name) for name in _HOLDERS)
            layer = next((wrapper.extract(kind) for kind in kinds if wrapper.is_(kind)), None)
        else:
            yield layer
        wrapper = getattr(layer, "inner_problem", None) or getattr(layer, "inner_algorithm", None)


def takes_batches(problem: Any) -> bool:
    """Return whether a `pygmo.problem` has a `batch_fitness` that agrees with its `fitness`.

    pygmo's `decorator_problem` passes a batch to the inner problem without the decorator.
    """
    return problem.has_batch_fitness() and not any(
        layer.get_decorator("fitness") and not layer.get_decorator("batch_fitness")
        for layer in python_layers(problem)
        if isinstance(layer, sys.modules["pygmo"].decorator_problem)
    )
