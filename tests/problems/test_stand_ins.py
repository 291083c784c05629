"""An array that radiates nothing never wins, and no stand-in for infinity sets a scale."""

import numpy as np
import pytest
from pytest import approx
from report import synthetic

from arrayswarm import InputError, compare, solve
from arrayswarm.pymoo import ComplexWeights, Thinned
from arrayswarm.solving import Front, Solution

TAPER = {"elements": 10, "symmetric": True, "phase": 0}
PAIR = ["psll_db", "directivity_dbi"]
WORST = {"directivity_dbi": 300, "fnbw_deg": 180, "hpbw_deg": 180, "pointing_error_deg": 180}
WORST |= {"efficiency": 0, "dynamic_range_db": 300, "aperture": 1e30}


@pytest.mark.parametrize("amplitude", [0, 1e-170])
@pytest.mark.parametrize("name", WORST)
def test_zero_weights_have_the_worst_value(name, amplitude):
    problem = ComplexWeights(**TAPER, objectives=["psll_db", name], constraints="explicit")
    points = np.array([[1.0] * 5, [amplitude] * 5, [0, 0, 0, 0, 1]])
    F = problem.evaluate(points, return_values_of=["F"])
    assert F[1].tolist() == [300, WORST[name]]
    assert np.array_equal(F[[0, 2]], problem.evaluate(points[[0, 2]], return_values_of=["F"]))


def test_so_has_an_array_with_all_elements_off():
    problem = Thinned((4, 4), objectives=PAIR, constraints="explicit")
    assert problem.evaluate(np.zeros(problem.n_var), return_values_of=["F"]).tolist() == [300, 300]


def test_they_meet_no_limit_and_are_on_no_front():
    limits = {"directivity_dbi": 12}  # ten elements have at most 10 dBi
    beyond = ComplexWeights(**TAPER, objectives=["psll_db", "fnbw_deg"], limits=limits)
    assert not any(run.feasible for run in compare(beyond, "mopso", budget=1500, runs=3).runs)
    front = solve(ComplexWeights(**TAPER, objectives=PAIR), algorithm="mopso", budget=1500)
    assert len(front) > 5 and front.values[:, 1].max() <= 10.001


def test_a_missing_sidelobe_does_not_set_the_scale():
    fronts = {"a": [[[-300, -7], [-90, -7.5], [-70, -8], [-30, -9], [-13, -10]]]}
    scale = synthetic.ranking(fronts, objectives=tuple(PAIR)).yardstick.indicators
    assert (scale.ideal.tolist(), scale.nadir.tolist()) == ([-60, -10], [-13, -8])


def test_nor_the_knee():
    problem = ComplexWeights(**TAPER, objectives=PAIR)
    from_centre = [126, 84, 36, 9, 1], [1, 0.8, 0.5, 0.25, 0.08], [1, 0.9, 0.7, 0.5, 0.35], [1] * 5
    tapers = [np.divide(taper, taper[0]) for taper in from_centre]
    front = Front(tuple(Solution(problem, taper, "", 0, 0) for taper in tapers))
    assert front.values[0, 0] == approx(-300) and front.knee == 1 + Front(front[1:]).knee == 2


@pytest.mark.parametrize("reference", [[[-40, 8], [-13, 10]], [[-40, 10], [-13, 8]]])
def test_a_reference_with_the_tables_sign_is_refused_with_the_right_form(reference):
    entry = {"name": ComplexWeights(**TAPER, objectives=PAIR), "reference": reference}
    with pytest.raises(InputError, match=r"write \[\[-40.0, -10.0\], \[-13.0, -8.0\]\]"):
        compare(entry, "random")
