"""Text files: read however an editor or a spreadsheet saved them, and written plainly."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from arrayswarm.checks import InputError
from arrayswarm.files.outputs import note_input

AnyPath = str | PathLike[str]
MEGABYTE = 1_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1253", "cp932", "gbk", "cp949", "cp950", "cp850", "mac_roman")
_SIGN = re.compile(r"[(\[][°λ][)\]]|\d°|[\u2013\uff0d]\d")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def naming(where: object) -> Iterator[None]:
    """Start the message of any InputError with the file, line or key that it concerns."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def read_bytes(path: AnyPath, limit: int) -> bytes:
    """Return the content of a file of at most `limit` bytes."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        if os.path.isdir(path):  # noqa: PTH112, since Path.is_dir fails on a name that is too long
            is_result = Path(path, "design.csv").is_file()
            hint = f"; its design is {Path(path, 'design.csv')}" if is_result else ""
            raise InputError(f"expected a file, not a folder{hint}") from None
        raise InputError(f"cannot be read ({error.strerror})") from None
    except UnicodeEncodeError as error:
        raise InputError(f"cannot be read, because {unwritable(error)}") from None
    except ValueError as error:
        raise InputError(f"cannot be read ({error})") from None
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit / MEGABYTE:g} MB")
    note_input(Path(path))
    return data


def unwritable(error: UnicodeEncodeError) -> str:
    """Return the message for a name that this system's encoding cannot hold."""
    letters = error.object[error.start : error.end]
    return (
        f"this system's encoding, {error.encoding}, has no {letters!r}; use another name, or set "
        "PYTHONUTF8=1"
    )


def read_text(path: AnyPath, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with "\\n" at the end of each line."""
    data = read_bytes(path, limit)
    if data.startswith(_WORKBOOKS):
        raise InputError("this is a workbook or an archive, not text; save it as CSV")
    text = _decode(data)
    if "\0" in text:
        raise InputError("this is not a text file")
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def table_text(columns: Mapping[str, Iterable[object]]) -> str:
    """Return columns as CSV, with numbers at full precision."""
    file = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    csv.writer(file, lineterminator="\n").writerows([columns, *rows])
    return file.getvalue()


def _decode(data: bytes) -> str:
    for marks, encoding in _MARKS.items():
        if data.startswith(marks):
            return data.decode(encoding, errors="replace")
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:  # UTF-16 without a mark: most high bytes are zero
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(_code_page(data[:100_000]), errors="replace")


def _code_page(data: bytes) -> str:
    """Code pages agree on digits and ASCII names, and differ in signs: take one that shows them."""
    return max(_CODE_PAGES, key=lambda page: len(_SIGN.findall(data.decode(page, "replace"))))
