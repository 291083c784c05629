"""The particle swarms, as batch ask and tell. Knows no antenna and no host.

`PSO` and `variant` are public: with them a user writes a swarm as ours are written.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arrayswarm.swarm.core.settings import variant
    from arrayswarm.swarm.pso import PSO

__all__ = ["PSO", "variant"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that listing the swarms' names does not load numba."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.pso"), name)
