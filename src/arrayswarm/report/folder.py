"""A report's files in its folder: replaced together, with none left stale or half-written."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

PAGE = "report.html"
# The name and checksum of each file written, which tell them from the user's own files later.
RECORD = ".report-files.json"
_SUBFOLDERS = ("tables", "figures", "ioh")


def earlier_files(folder: Path) -> list[str]:
    """The tables, figures and exports that an earlier report wrote and nobody has changed."""
    present = {
        path.relative_to(folder).as_posix(): path
        for name in _SUBFOLDERS
        for path in (folder / name).rglob("*")
        if path.is_file()
    }
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return _unrecorded(folder, present)
    return [
        name
        for name, path in present.items()
        if name in record and record[name] == _checksum(path.read_bytes())
    ]


def replace_files(folder: Path, files: Mapping[str, bytes], earlier: list[str]) -> None:
    """Write the files, and remove the earlier ones. Nothing is replaced until all are written."""
    record = json.dumps({name: _checksum(content) for name, content in files.items()}, indent=0)
    drafts: dict[Path, Path] = {}
    try:
        for name, content in {**files, RECORD: record.encode()}.items():
            path = folder / name
            drafts[path] = path.with_name(f".{path.name}.{os.getpid()}.part")
            with _naming(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path].write_bytes(content)
        for name in set(earlier) - set(files):
            _remove(folder, name)
        for path, draft in drafts.items():
            with _naming(path):
                draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """A full disk names no file, and a draft's name would mean nothing to the user."""
    try:
        yield
    except OSError as error:
        kept = "the old file is kept" if path.is_file() else "it was not written"
        raise OSError(error.errno, f"{error.strerror}; {kept}", str(path)) from error


def _remove(folder: Path, name: str) -> None:
    """Remove a file, and the folders that this leaves empty."""
    (folder / name).unlink(missing_ok=True)
    with suppress(OSError):
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _unrecorded(folder: Path, present: dict[str, Path]) -> list[str]:
    """Release 0.1.0 kept no record, so its files are known by its page and by what they hold."""
    if not (folder / PAGE).is_file():
        return []
    page = (folder / PAGE).read_text("utf-8", errors="replace")
    figures = re.findall(r'class="file">(figures/[\w.-]+)\.\w+<', page)
    found = []
    for name, path in present.items():
        stem, _, suffix = name.rpartition(".")
        if re.fullmatch(r"tables/(summary|pairwise|medians|ranks)\.(csv|md|tex)", name):
            found.append(name)
        elif stem in figures and suffix in ("svg", "pdf", "png"):
            if b"matplotlib" in path.read_bytes():
                found.append(name)
        elif re.fullmatch(r"ioh/algorithm-[^/]+/IOHprofiler_f\d+\.json", name):
            index = path.read_text("ascii", errors="replace")
            data = re.findall(r'"path": "([^"]+)"', index)
            if '"suite": "arrayswarm"' in index:
                found += [name, *(f"{name.rpartition('/')[0]}/{file}" for file in data)]
    return [name for name in found if name in present]
