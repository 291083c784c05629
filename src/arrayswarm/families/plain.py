"""A keyword's value as plain data, which a study can store and compare."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from arrayswarm.antenna.built.coupling import Coupling
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.mask import Mask, Region
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.lookup import name_of


def plain(value: Any) -> Any:
    if isinstance(value, Element):
        return normalised(value).name
    if isinstance(value, Coupling):
        return value.name
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, Quantity) or (callable(value) and not isinstance(value, type)):
        return name_of(value)
    if isinstance(value, Mask):
        return plain(value.regions)
    if isinstance(value, Region):
        return plain(value.keywords())
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(part) for part in value]
    return value.item() if isinstance(value, np.generic) else value
