"""The one TOML reader, for problem files and study files."""

import re
import tomllib
from typing import Any

from arrayswarm.checks import InputError, require_holdable
from arrayswarm.files.text import MEGABYTE, AnyPath, naming, read_text

MAX_TOML_BYTES = 2 * MEGABYTE

# What a line that TOML refuses most often holds, and the way out.
_HINTS = {
    r"[\u2018\u2019\u201c\u201d\u201e]": 'use straight quotes (")',
    r'".*\\': "write paths with / or in single quotes",
    r"=\s*-?\d+,\d": "write decimals with a point",
    r"(?<!\d)\.\d|\d\.(?!\d)": "write a digit on each side of the decimal point",
    r"=\s*(True|False|TRUE|FALSE)\b": "write true and false in lower case",
    r"=\s*\(": "write lists in square brackets",
    r"=\s*([^\W\d]|[\d.]+\s*[^\W\d])": "put text, and numbers with units, in quotes",
}


def read_toml(path: AnyPath) -> dict[str, Any]:
    """The keys of a TOML file. Every error names the file."""
    with naming(path):
        # Both come with values pasted from a paper, and mean only one thing.
        text = read_text(path, MAX_TOML_BYTES).replace("\u2212", "-").replace("\xa0", " ")
        try:
            keys = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}{_explain(text, str(error))}") from None
        _require_holdable(keys)
        return keys


def _require_holdable(keys: dict[str, Any]) -> None:
    """Refuse a huge whole number at any depth, and name its key."""
    waiting = list(keys.items())
    while waiting:
        key, value = waiting.pop()
        require_holdable(key, value)
        if isinstance(value, dict):
            waiting += value.items()
        elif isinstance(value, list):
            waiting += [(key, part) for part in value]


def _explain(text: str, message: str) -> str:
    """The line that a parser's message points to, with a hint where one fits."""
    place = re.search(r"at line (\d+)", message)
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()[:80]
    code = line.partition("#")[0]
    hint = next((f"; {hint}" for sign, hint in _HINTS.items() if re.search(sign, code)), "")
    return f" in `{line}`{hint}"
