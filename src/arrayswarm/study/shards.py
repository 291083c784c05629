"""Equal shares of a study's runs, for the tasks of a cluster's job array."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from arrayswarm.checks import InputError
from arrayswarm.study.records import Key

MOST_SHARDS = 100_000
_MOST_NAMED = 20


class Shard(NamedTuple):
    """One of so many shares, counted from 1."""

    number: int
    total: int

    @classmethod
    def read(cls, given: Any) -> "Shard":
        """Return the shard that "I/N" or a pair (I, N) means."""
        text = "/".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
        found = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
        if not (found and 1 <= int(found[1]) <= int(found[2]) <= MOST_SHARDS):
            raise InputError(f"shard must be I/N, with I from 1 to N, such as 1/4; not {given!r}")
        return cls(int(found[1]), int(found[2]))

    def share(self, keys: Sequence[Key]) -> set[Key]:
        """Return this shard's runs. They are dealt in turn, so that all shards cost alike."""
        return set(sorted(keys)[self.number - 1 :: self.total])


def lacking_shards(present: Sequence[Shard]) -> list[str]:
    """Return a sentence for each division of a study of which some shards are not there."""
    sentences = []
    for total in sorted({shard.total for shard in present}):
        numbers = {shard.number for shard in present if shard.total == total}
        if lacking := [str(number) for number in range(1, total + 1) if number not in numbers]:
            named = ", ".join(lacking[:_MOST_NAMED]) + (", ..." if lacking[_MOST_NAMED:] else "")
            verb = "are" if lacking[1:] else "is"
            sentences.append(f"{len(lacking):,} of {total:,} shards {verb} missing: {named}.")
    return sentences
