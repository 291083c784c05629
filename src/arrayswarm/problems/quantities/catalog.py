"""The built-in quantities by name."""

from importlib import import_module

from arrayswarm.problems.quantities.base import Quantity

# Each of these files has a list called QUANTITIES. `measure` reports them in this order.
_FILES = (
    "sidelobe_level",
    "beamwidth",
    "peak_direction",
    "pointing_error",
    "directivity",
    "reflection",
    "efficiency",
    "distances",
    "elements_on",
    "dynamic_range",
    "grating_lobes",
    "principal_planes",
    "null_level",
    "mask_error",
    "null_fitness",
)

BUILT_IN: dict[str, Quantity] = {
    quantity.name: quantity
    for file in _FILES
    for quantity in import_module(f"{__package__}.{file}").QUANTITIES
}


def built_in(name: str) -> Quantity:
    return BUILT_IN[name]
