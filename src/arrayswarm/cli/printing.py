"""Tables, JSON and warnings on the terminal."""

import json
import math
import sys
from collections.abc import Collection, Mapping
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

MISSED = 1  # the exit status when a design misses a requirement
INTERRUPTED = 130  # and after Ctrl-C, as shells have it


def console(*, stderr: bool = False) -> Console:
    """A console on which users' text stays text."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def table(*headings: str, numeric: Collection[int] = ()) -> Table:
    """An empty table that never cuts a name or a number short."""
    columns = [
        Column(
            heading,
            justify="right" if index in numeric else "left",
            no_wrap=index == 0,
            overflow="fold",
        )
        for index, heading in enumerate(headings)
    ]
    return Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )


def to_json(value: Any) -> str:
    """Strict JSON, in which a number that is not finite is null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False)


def warn(message: object, *_: object, **__: object) -> None:
    """Show a warning as one line; this stands in for `warnings.showwarning` too."""
    print(f"warning: {message}", file=sys.stderr)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
