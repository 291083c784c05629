"""HPSO and FPSO as releases 0.1.0 and 0.2.0 read their papers. Their studies go on in that way."""

import copy
from collections.abc import Collection, Iterable
from typing import Any

from arrayswarm.study.records import AlgorithmInfo

# The keywords that bring that reading back. Settings that lack them were stored by those releases.
RELEASED = {"vertices": "bests", "scattered": True}


def begun_by_a_release(stored: Iterable[AlgorithmInfo], given: Iterable[AlgorithmInfo]) -> set[str]:
    """Return the labels of the given swarms whose stored runs have the earlier reading."""
    old = {algorithm.label: algorithm.settings for algorithm in stored}
    return {
        one.label
        for one in given
        if one.label in old and RELEASED.keys() & one.settings.keys() - old[one.label].keys()
    }


def as_released(swarm: Any, chosen: Collection[str]) -> tuple[Any, list[str]]:
    """Return a swarm with the earlier reading, and the keywords set; none of `chosen`."""
    keywords = [key for key in RELEASED if key in swarm.__dataclass_fields__ and key not in chosen]
    swarm = copy.copy(swarm)
    vars(swarm).update({key: RELEASED[key] for key in keywords})
    return swarm, keywords


def note(label: str) -> str:
    return (
        f"{label} goes on as an earlier release began it. Its reading of the paper has since been "
        "corrected (see docs/upgrading.md); for the new one, use another label or --replace."
    )
