"""Any subclass of Element is scored rightly, and is stored with its study."""

import math

import by_eye
import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx

from arrayswarm import Design, Element, InputError, compare, solve
from arrayswarm.pymoo import ComplexWeights, Planar, PositionOnly
from arrayswarm.study.store import load


class Lopsided(Element):
    def __init__(self, slope=0.8, scale=1.0):
        self.slope, self.scale = slope, scale

    def formula(self, u, v):
        return self.scale * (1 - self.slope * u + 0.1 * v)

    def magnitude(self, theta, phi):
        sine = np.sin(np.radians(theta))
        return self.formula(sine * np.cos(np.radians(phi)), sine * np.sin(np.radians(phi)))


class ByPower(Element):
    def formula(self, u, v):
        return 1 - 0.8 * u

    def power(self, u, v=0.0):
        return super().power(u, v) * self.formula(u, v) ** 2


class Subarray(Lopsided):
    """It has lobes of its own, far narrower than a small array's; and a complex field."""

    def formula(self, u, v):
        return np.sinc(7 * (u - 0.02)) * np.sinc(5 * v) * np.exp(3j * u)


def test_an_uneven_element_is_not_taken_to_be_even():
    problem = PositionOnly(16, element=ByPower())
    assert problem.evaluate(np.full(8, 0.9))[0] == approx(-9.21, abs=0.005)


TILTED = np.linspace(-90, 90, 181)
TABLE = Element.from_cut(TILTED, (1 - 0.8 * np.sin(np.radians(TILTED))) ** 2)


def test_nor_is_an_uneven_table():
    assert PositionOnly(16, element=TABLE).evaluate(np.full(8, 0.9))[0] == approx(-9.21, abs=0.005)


@pytest.mark.parametrize(
    "element", [Lopsided(), Lopsided(-0.8, 1e-12), ByPower(), Subarray()], ids=type
)
@pytest.mark.parametrize(
    "make",
    [
        lambda element: PositionOnly(12, element=element),
        lambda element: ComplexWeights(3, phase=0, spacing=0.9, element=element),
        lambda element: Planar((4, 3), element=element),
        lambda element: Planar(
            (3, 3), layout="rectangular", phase=0, main_lobe=20, element=element
        ),
        lambda element: Planar(
            8, layout="free", radius=1.5, constraints="explicit", element=element
        ),
    ],
)
@pytest.mark.slow
def test_scores_match_a_dense_pattern(make, element):
    evaluator = make(element).evaluator
    tried = points(evaluator, 3)
    for point, (value,) in zip(tried, evaluator.evaluate(tried)[0], strict=True):
        design = evaluator.design(point)
        assert design.element is element
        level = reference.psll(design)
        if design.shoulders:  # its main lobe is ours, so lobes inside it count
            level = max(level, by_eye.highest_feature(design, flatness=0.5))
        assert [value, design.measure().psll_db] == approx([level] * 2, abs=0.02)


@pytest.mark.parametrize("y", [None, [0, 0.7]])
def test_two_elements_of_one_class_and_a_changed_one_are_told_apart(y):
    def directivity(element):
        return Design([0, 0], y, [1, 0], scan=0, element=element).measure().directivity_dbi

    def expected(slope):  # the mean of u squared over the sphere is a third, as is v's
        return approx(-10 * np.log10(1 + (slope**2 + 0.01) / 3), abs=1e-3)

    element = Lopsided(0.8)
    assert [directivity(element), directivity(Lopsided(0.2))] == [expected(0.8), expected(0.2)]
    element.slope = 0.5
    assert directivity(element) == expected(0.5)


def test_the_solver_sees_the_high_side():
    found = solve(PositionOnly(12, element=Lopsided()), budget=2000)
    assert found.quantities["psll_db"] == approx(reference.psll(found), abs=0.01)


@pytest.mark.parametrize(
    "problem", [PositionOnly(8, element=Lopsided()), Planar(9, element=ByPower())]
)
@pytest.mark.slow
def test_a_study_stores_the_pattern(problem, tmp_path):
    compare(problem, "random", budget=30, runs=1, out=tmp_path)
    (info,), (run,) = load(tmp_path).problems, load(tmp_path).runs
    again = info.design(run).measure()
    assert run.best == approx(reference.psll(problem.design(run.x)), abs=0.01)
    for name in ("psll_db", "directivity_dbi"):
        assert again[name] == approx(run.metrics[name], abs=0.01)


@pytest.mark.slow
def test_a_study_is_not_extended_with_another_pattern(tmp_path):
    def study(slope):
        compare(PositionOnly(8, element=Lopsided(slope)), "random", budget=9, runs=1, out=tmp_path)

    study(0.8), study(0.8)
    with pytest.raises(InputError, match="element was 'Lopsided"):
        study(0.7)


@pytest.mark.parametrize(
    ("field", "message"),
    [
        (lambda theta: math.cos(theta), "must give a field for arrays.*TypeError"),
        (lambda theta: np.where(theta > 90, np.nan, 1), "field nan at theta 90.5"),
        (lambda theta: 0, "radiates nothing"),
    ],
)
def test_a_faulty_element_is_named(field, message):
    class Faulty(Element):
        def magnitude(self, theta, phi):
            return field(theta)

    with pytest.raises(InputError, match=f"Faulty.*{message}"):
        PositionOnly(8, element=Faulty())


def test_slips_in_a_subclass():
    class Squared(Element):
        def power(self, u, v=0.0):
            return 1 - u**2 - v**2  # which rounding takes below 0 on the horizon

    class Misspelt(Element):
        def pattern(self, theta, phi):
            return theta

    class Spike(Element):
        def magnitude(self, theta, phi):
            return super().magnitude(theta, phi) + 5 * np.exp(-(((theta - 40) / 0.1) ** 2))

    design = Design(np.arange(8) * 0.9)
    assert design.measure(element=Squared()).psll_db == approx(
        design.measure(element="cos").psll_db
    )
    for element, warning in ((Misspelt(), "is isotropic"), (Spike(), "may be read too low")):
        with pytest.warns(UserWarning, match=warning):
            design.measure(element=element)
    for make, message in ((lambda: Spike(4.0), "is its name"), (lambda: Spike, "an instance")):
        with pytest.raises(InputError, match=message):
            design.measure(element=make())
