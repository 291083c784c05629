"""HPSO and FPSO as releases 0.1.0 and 0.2.0 read their papers. Their studies go on in that way."""

import copy
from collections.abc import Collection, Iterable
from typing import Any

from arrayswarm.study.records import AlgorithmInfo

# The keywords that bring that reading back. Settings that lack them were stored by those releases.
RELEASED = {"vertices": "bests", "scattered": True}
_BESIDE = {"vertices": "launch", "scattered": "kappa"}  # a keyword that the same swarm always had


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


def earlier_readings(algorithms: Iterable[AlgorithmInfo]) -> list[str]:
    """Return a note on each swarm whose settings lack the keyword for its reading."""
    return [
        f"{one.label} runs as an earlier release read its paper, which has since been corrected "
        "(see docs/upgrading.md). For the new reading, use another label or --replace."
        for one in algorithms
        if any(known in one.settings and key not in one.settings for key, known in _BESIDE.items())
    ]
