"""The keywords of the feed network, which limit the weights of any family."""

import copy
from collections.abc import Callable
from typing import Any

from arrayswarm.antenna.built.feed import Feed, Look
from arrayswarm.checks import InputError
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.quantised import Quantised
from arrayswarm.problems.encodings.subarrays import Subarrays, read_sizes, shared_groups
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.partition import Partition


def with_subarrays(
    problem: Any, geometry: Geometry, encode: Callable[[Geometry], Encoding], look: Look
) -> Encoding:
    """Return a family's encoding, in which the elements of any subarray share their weight."""
    if problem.subarrays is None and problem.subarray_size is None:
        if problem.steer_by == "subarray":
            raise InputError('steer_by="subarray" needs subarray_size or subarrays')
        return encode(geometry)
    if problem.subarrays is None:
        labels = read_sizes(geometry, problem.subarray_size)
        geometry = copy.copy(geometry)
    elif problem.subarray_size is None:
        geometry = Partition(geometry, problem.subarrays)
        (labels,) = geometry.labels(geometry.start[None])
    else:
        raise InputError("give subarray_size, or subarrays to search the sizes; not both")
    geometry.groups = shared_groups(geometry.groups, labels)
    plain = encode(geometry)
    if plain.binary or getattr(problem, "absolute_phase", False):
        raise InputError("subarrays cannot be thinned, and cannot have absolute_phase")
    return Subarrays(plain, labels, problem.steer_by, look)


def with_steps(problem: Any, encoding: Encoding, look: Look) -> Encoding:
    """Return the encoding, with its weights rounded to any steps of the hardware."""
    if problem.phase_bits is None and problem.amplitude_step_db is None:
        return encoding
    # Over a scan range, even fixed weights have steering phases to round.
    has_table = problem.scan_range is not None and problem.amplitude_step_db is None
    if encoding.binary or not (any(encoding.excitation.free) or has_table):
        name = "amplitude_step_db" if problem.phase_bits is None else "phase_bits"
        raise InputError(
            f"{name} is for free weights, but this problem's are all fixed, or come from build"
        )
    return Quantised(encoding, look, Feed.read(problem).phase_step, problem.amplitude_step_db)
