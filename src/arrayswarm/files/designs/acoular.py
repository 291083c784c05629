"""acoular's layout of microphones: XML with a `pos` for each, in metres."""

import math
from xml.etree import ElementTree

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.files.designs.listing import Listing


def read_listing(text: str) -> Listing:
    """Return the positions of the microphones."""
    if "<!ENTITY" in text:  # entities can make a small file fill the memory
        raise InputError("its XML defines entities, which are not read")
    try:
        microphones = list(ElementTree.fromstring(text.strip()).iter("pos"))
    except ElementTree.ParseError as error:
        raise InputError(f"it is not whole XML: {error}") from None
    if not microphones:
        raise InputError('it holds no microphone, such as <pos x="0" y="0" z="0"/>')
    rows = [
        [_coordinate(microphone, axis, count) for axis in "xyz"]
        for count, microphone in enumerate(microphones, start=1)
    ]
    return Listing.in_metres(np.array(rows))


def _coordinate(microphone: ElementTree.Element, axis: str, count: int) -> float:
    text = microphone.get(axis, "").strip()
    try:
        value = float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"microphone {count}: expected {axis} in metres, found {text[:40]!r}")
    return value
