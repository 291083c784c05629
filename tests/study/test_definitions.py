"""Runs that a release stored under a definition which has since been corrected."""

from dataclasses import replace

import pytest

from arrayswarm.pymoo import Circular, ComplexWeights
from arrayswarm.study.planning.problems import resolve
from arrayswarm.study.provenance.definitions import earlier_definition


@pytest.mark.parametrize(
    ("family", "keywords", "is_corrected"),
    [
        (ComplexWeights, {"scan": 90, "beamwidth": 100}, True),
        (ComplexWeights, {"scan_range": (-90, 0), "beamwidth": 100}, True),
        (ComplexWeights, {"scan": 60, "beamwidth": 100}, False),
        (ComplexWeights, {"scan": 90, "main_lobe": 100}, False),
        (Circular, {"scan": 90, "beamwidth": 100}, False),
    ],
)
def test_the_first_null_width_at_endfire(family, keywords, is_corrected):
    _, now = resolve(family(10, spacing=0.25, **keywords), {}, "line")
    reason = earlier_definition(replace(now, correction=""), now, [])
    assert ("endfire" in reason) == is_corrected
    assert not earlier_definition(now, now, [])
