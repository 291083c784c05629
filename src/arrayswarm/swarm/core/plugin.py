"""What the algorithm classes of both hosts add to an algorithm's settings."""

import inspect
from typing import Any, dataclass_transform

from arrayswarm.checks import Class, integer
from arrayswarm.swarm.core.settings import Settings, settings
from arrayswarm.swarm.registry import recipe

DEFAULT_GENERATIONS = 1000  # the length of a run that is given no budget


@settings
class Plugin(Settings):
    """The base of each host's adapter."""

    budget: int | None = None
    seed: int | None = None

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {
            "budget": None if self.budget is None else integer("budget", self.budget, 1),
            "seed": None if self.seed is None else integer("seed", self.seed, 0),
        }

    @classmethod
    def named(cls, name: str, options: dict[str, Any]) -> Any:
        """This host's algorithm for a name in the catalog."""
        kind, presets = recipe(name)
        hosted = next(each for each in cls.__subclasses__() if kind in each.__bases__)
        return hosted(**presets | options)


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def plugin(cls: Class) -> Class:
    """Join the keywords and the docstrings of a class's two bases: an algorithm and an adapter."""
    cls.__doc__ = "\n\n".join(inspect.cleandoc(base.__doc__ or "") for base in cls.__bases__)
    settings(cls)
    cls.__setattr__ = object.__setattr__  # type: ignore[assignment]  # hosts keep state on it
    return cls


def suggested_start(problem: object) -> Any:
    """The starting point that a problem suggests, if it does."""
    return getattr(getattr(problem, "evaluator", None), "start", None)
