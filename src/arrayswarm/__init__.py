"""Antenna-array pattern synthesis. The problems and algorithms are in `.pymoo` and `.pygmo`."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arrayswarm.antenna.element import Element
    from arrayswarm.antenna.mask import Region
    from arrayswarm.checks import InputError
    from arrayswarm.comparing import compare, merge, pack
    from arrayswarm.design import Design
    from arrayswarm.files.elements import read_element
    from arrayswarm.files.masks import read_mask
    from arrayswarm.files.touchstone import read_coupling
    from arrayswarm.problems.quantities.base import Quantity
    from arrayswarm.pymoo.problems import load_problem
    from arrayswarm.solving import solve
    from arrayswarm.study.runners.with_function import optimizer

__all__ = [
    "Design",
    "Element",
    "InputError",
    "Quantity",
    "Region",
    "compare",
    "load_problem",
    "merge",
    "optimizer",
    "pack",
    "read_coupling",
    "read_element",
    "read_mask",
    "solve",
]

# Each is imported on first use, so that the command starts without numba or a host.
_HOMES = {
    "Design": "design",
    "Element": "antenna.element",
    "InputError": "checks",
    "Quantity": "problems.quantities.base",
    "Region": "antenna.mask",
    "compare": "comparing",
    "load_problem": "pymoo.problems",
    "merge": "comparing",
    "optimizer": "study.runners.with_function",
    "pack": "comparing",
    "read_coupling": "files.touchstone",
    "read_element": "files.elements",
    "read_mask": "files.masks",
    "solve": "solving",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version(__name__)
    if name in ("plots", "pygmo", "pymoo", "swarm"):
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
