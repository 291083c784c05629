"""The array problems and the swarms, as pygmo's user-defined problems and algorithms."""

from typing import Any

try:
    import pygmo as _pygmo  # noqa: F401
except ImportError as error:
    raise ImportError(
        "arrayswarm.pygmo needs pygmo, which has wheels only for Python up to 3.14 on Linux with "
        'glibc (x86-64 or Arm64). There, run: pip install "arrayswarm[pygmo]". '
        "Elsewhere, run: conda install -c conda-forge pygmo",
        name="pygmo",
    ) from error

from arrayswarm.families.catalog import PUBLIC_NAMES as _FAMILIES
from arrayswarm.pygmo import problems as _problems
from arrayswarm.pygmo.algorithms import Adapter as _Adapter
from arrayswarm.pygmo.algorithms import get_algorithm
from arrayswarm.pygmo.problems import get_problem
from arrayswarm.swarm.catalog import CLASSES as _SWARMS
from arrayswarm.swarm.core.plugin import exported as _exported

__all__ = ["get_algorithm", "get_problem"]
__all__ += [*_FAMILIES, *_SWARMS]


def __getattr__(name: str) -> Any:
    """Return the class of a family or of a swarm. These follow from their catalogs."""
    return getattr(_problems, name) if name in _FAMILIES else _exported(_Adapter, name)


def __dir__() -> list[str]:
    return __all__
