"""What a command may replace or remove, and how it writes without losing anything.

A command removes only files that it wrote itself. It replaces someone else's file, or one that was
edited, only when it is forced to, and never one that it has read. Nothing is replaced until every
new file is whole.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path

from arrayswarm.checks import InputError

_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Keep every file that is read in this context from being replaced or removed in it."""
    token = _inputs.set(set(_inputs.get() or ()))
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: Path) -> None:
    """Record that a file is being read."""
    if (inputs := _inputs.get()) is not None:
        inputs.add(path.resolve())


def check_file(path: Path, force: bool, why: str = "already exists") -> None:
    """Refuse to write a file if that would lose something; `why` says what is in the way."""
    if not path.exists():
        return
    if _is_input(path):
        raise InputError(f"{path} is an input of this command, so it is never replaced")
    if not path.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    if not force:
        raise InputError(f"{path} {why}; move it, write elsewhere, or add --force to replace it")


def write_file(path: Path, content: bytes, force: bool) -> None:
    """Write one file completely, or else leave it as it was."""
    check_file(path, force)
    try:
        _replace_all([(path, content)])
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


class OutputFolder:
    """The files that one command keeps in a folder, which are replaced together.

    The file `record` holds their checksums. In a folder without one, `unrecorded` gives the names
    of the files that a release wrote before it kept a record.
    """

    def __init__(
        self, path: Path, record: str, unrecorded: Callable[[Path], Iterable[str]], force: bool
    ) -> None:
        self.path, self._record, self._unrecorded, self._force = path, record, unrecorded, force

    @cached_property
    def recorded(self) -> dict[str, str]:
        """The names of the files that the command wrote, with their checksums at that time."""
        try:
            record = dict(json.loads((self.path / self._record).read_bytes()))
        except (OSError, ValueError, TypeError, RecursionError):
            record = {name: self._checksum(name) for name in self._unrecorded(self.path)}
        # The record is a file too, so it must not lead out of the folder.
        return {
            name: str(checksum)
            for name, checksum in record.items()
            if isinstance(name, str) and not Path(name).anchor and ".." not in Path(name).parts
        }

    @cached_property
    def own(self) -> dict[str, str]:
        """Those of them that nobody has changed since."""
        present = {name: self._checksum(name) for name in self.recorded}
        return {name: now for name, now in present.items() if now in self.recorded[name].split()}

    def check(self, names: Iterable[str]) -> None:
        """Refuse if one of these files may not be written."""
        for name in names:
            edited = name in self.recorded
            why = "has been edited" if edited else "was not written by arrayswarm"
            check_file(self.path / name, self._force or name in self.own, why)

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write the files, and remove the command's earlier ones."""
        new = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        self.check(name for name in files if self._checksum(name) != new[name])
        # If the command is killed between two files, the old and the new are both its own.
        both = self.own | {name: f"{new[name]} {self.own.get(name, '')}" for name in new}
        record = self.path / self._record
        contents = [
            (record, json.dumps(both, indent=0).encode()),
            *((self.path / name, content) for name, content in files.items()),
        ]
        for folder in {path.parent for path, _ in contents}:
            folder.mkdir(parents=True, exist_ok=True)
        _replace_all(contents)
        for name in self.own.keys() - files.keys():
            self._remove(name)
        write_file(record, json.dumps(new, indent=0).encode(), force=True)

    def _checksum(self, name: str) -> str:
        path = self.path / name
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""

    def _remove(self, name: str) -> None:
        """Remove a file, and the folders that this leaves empty."""
        if _is_input(self.path / name):
            return
        (self.path / name).unlink(missing_ok=True)
        with suppress(OSError):
            for parent in Path(name).parents[:-1]:
                (self.path / parent).rmdir()


def _is_input(path: Path) -> bool:
    inputs = [one for one in _inputs.get() or () if one.exists()]
    return path.exists() and any(map(path.samefile, inputs))


def _replace_all(contents: list[tuple[Path, bytes]]) -> None:
    """Write a draft beside each file, and put the drafts in place once all are written."""
    drafts = {}
    try:
        for path, content in reversed(contents):  # so that a full disk names a result, not a record
            target = path.resolve()  # a link stays a link
            drafts[path] = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
            with _naming(path):
                drafts[path].write_bytes(content)
        for path, _ in contents:
            with _naming(path):
                drafts[path].replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Name the file in an error: a full disk names none, and a draft's name would mean nothing."""
    try:
        yield
    except OSError as error:
        kept = "the old file is kept" if path.is_file() else "it was not written"
        raise OSError(error.errno, f"{error.strerror}; {kept}", str(path)) from error
