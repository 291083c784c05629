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
    """Return the row of `places` at which each element stands. The array may be shifted."""
    require_count(what, len(places), x)
    distances, rows = KDTree(places).query(centred(x, y))
    if distances.max() > _SAME_PLACE or len(set(rows)) < len(rows):
        raise InputError(
            f"the {what} belong to other positions: element {distances.argmax() + 1} is "
            f"{distances.max():.3g} wavelengths from the nearest of them"
        )
    return rows


def packed(**arrays: Any) -> dict[str, str]:
    """Return arrays as text that JSON can hold."""
    texts = {}
    for name, array in arrays.items():
        np.save(file := io.BytesIO(), array)
        texts[name] = base64.b64encode(file.getvalue()).decode()
    return texts


def unpacked(texts: dict[str, str]) -> dict[str, Any]:
    return {name: np.load(io.BytesIO(base64.b64decode(text))) for name, text in texts.items()}
