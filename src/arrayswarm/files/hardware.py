"""The keywords `element` and `coupling`, where they name files."""

from os import PathLike
from pathlib import Path
from typing import Any

from arrayswarm.files.embedded import read_pattern
from arrayswarm.files.touchstone import read_coupling


def with_files_read(element: Any, coupling: Any) -> tuple[Any, Any]:
    """Return both keywords, with what each file holds in the place of its name."""
    if isinstance(element, list | tuple):
        element = [
            read_pattern(str(one), Path(), None) if isinstance(one, str | PathLike) else one
            for one in element
        ]
    if isinstance(coupling, str | PathLike) and Path(coupling).suffix:
        coupling = read_coupling(coupling)
    return element, coupling
