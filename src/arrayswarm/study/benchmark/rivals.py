"""Which archived algorithms a study is ranked against. It keeps its own copy of each."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from arrayswarm.files.text import AnyPath, naming, read_bytes
from arrayswarm.labels import picked
from arrayswarm.study.benchmark.archive import LARGEST_FILE, by_algorithm
from arrayswarm.study.benchmark.suites import Suite

_FILE = "file-"  # begins the source of a copy that is not from a suite


class Copy(NamedTuple):
    """One algorithm's archived runs."""

    source: str  # a suite's full name, or a file's checksum
    label: str
    packed: bytes
    shown: bool = True


@dataclass(frozen=True)
class Rivals:
    """What a user asked for. None leaves that part as the study has it."""

    suites: Sequence[Suite] | None = None
    files: Sequence[Copy] | None = None
    against: Sequence[str] | None = None

    def applied(self, held: Sequence[Copy]) -> list[Copy]:
        """Return the copies that a study holds afterwards, each marked as shown or not.

        A study keeps its first copy of a suite's archive, so that a later release does not change
        its report. It gains an algorithm of that suite only when `against` names it.
        """
        sources = {copy.source for copy in held}
        copies = {copy[:2]: copy for copy in held}
        offered = [
            Copy(suite.full_name, label, packed)
            for suite in self.suites or ()
            for label, packed in suite.archives().items()
        ]
        offered += self.files or ()
        wanted = {copy.source for copy in offered} | {one.full_name for one in self.suites or ()}

        def is_asked(copy: Copy) -> bool:
            given = self.files if copy.source.startswith(_FILE) else self.suites
            return copy.shown if given is None else copy.source in wanted

        labels = dict.fromkeys(copy.label for copy in (*held, *offered) if is_asked(copy))
        chosen = self.against and picked("archived algorithm", self.against, list(labels))
        for copy in offered:
            if copy.source not in sources or copy.label in (chosen or ()):
                copies.setdefault(copy[:2], copy)
        return [
            copy._replace(shown=is_asked(copy) and copy.label in (chosen or labels))
            for copy in copies.values()
        ]


def read_archive(path: AnyPath) -> list[Copy]:
    """Return a copy for each algorithm in an archive file."""
    with naming(Path(path)):
        packed = read_bytes(path, LARGEST_FILE)
        source = _FILE + hashlib.sha256(packed).hexdigest()[:16]
        return [Copy(source, label, part) for label, part in by_algorithm(packed).items()]
