"""Data that a solver gave for each element of one array: finding its owners, and storing it."""

import base64
import io
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from arrayswarm._typing import Floats, Integers
from arrayswarm.checks import InputError

SAME_FREQUENCY = 1e-3  # the share by which two frequencies may differ
_SAME_PLACE = 2e-3  # wavelengths; allows for a table that was rounded


def centred(x: Floats, y: Floats) -> Floats:
    """Return rows of (x, y) about the middle of the array."""
    places = np.column_stack([x, y])
    return places - (places.min(axis=0) + places.max(axis=0)) / 2


def require_count(what: str, count: int, x: Floats) -> None:
    if count != len(x):
        raise InputError(f"there are {count:,} {what}, but the array has {len(x):,} elements")


def ports_of(what: str, places: Floats, x: Floats, y: Floats) -> Integers:
    """Return the row of `places` at which each element stands. The array may be shifted.

    Ports at one position, as two polarisations are, go to the elements there in their order.
    """
    require_count(what, len(places), x)
    sites, site_of_port = np.unique(places, axis=0, return_inverse=True)
    site_of_port = site_of_port.ravel()
    distances, site_of_element = KDTree(sites).query(centred(x, y))
    if distances.max() > _SAME_PLACE:
        raise InputError(
            f"the {what} belong to other positions: element {distances.argmax() + 1} is "
            f"{distances.max():.3g} wavelengths from the nearest of them"
        )
    ports = np.argsort(site_of_port, kind="stable")
    elements = np.argsort(site_of_element, kind="stable")
    is_filled = np.array_equal(site_of_port[ports], site_of_element[elements])
    # Elements that only nearly coincide may have been sorted, which loses their order.
    if not is_filled or len(np.unique(x + 1j * y)) != len(sites):
        raise InputError(
            f"the {what} belong to other positions: where two ports or two elements are at one "
            "position, as with two polarisations, both must be exactly there"
        )
    return ports[np.argsort(elements)]


def packed(**arrays: Any) -> dict[str, str]:
    """Return arrays as text that JSON can hold."""
    texts = {}
    for name, array in arrays.items():
        np.save(file := io.BytesIO(), array)
        texts[name] = base64.b64encode(file.getvalue()).decode()
    return texts


def unpacked(texts: dict[str, str]) -> dict[str, Any]:
    return {name: np.load(io.BytesIO(base64.b64decode(text))) for name, text in texts.items()}
