"""What holds for every named case, and for problems that cover what the cases leave out."""

import pickle

import by_eye
import numpy as np
import pytest
import reference
from problems.assorted import EVERY, SMALL_CASES, points, problem
from pytest import approx

from arrayswarm.problems.cases import CASES
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.pymoo import Planar


def expected(name, design):
    """A case's objectives, from its paper's formula on a dense pattern."""
    if name == "secant60":
        return [reference.secant_error(design)[0]]
    if name.startswith("jammers"):
        return [reference.null_fitness(design, CASES[name].keywords["objectives"])]
    if name == "cec2011-p10":
        return [reference.cec2011_p10(design)]
    psll = reference.psll(design)
    if name.endswith("front"):
        return [dense(one, name, design, psll) for one in problem(name).evaluator.objectives]
    if name.startswith(("circular", "position")):
        over = reference.fnbw(design) / CASES[name].keywords["beamwidth"] - 1
        null = reference.level(design, 9) + 60 if name.endswith("null") else 0
        return [psll + 100 * max(over, 0) + max(null, 0)]
    if name.startswith("linear32-null"):
        angles, widest = ([9], 8.094) if name == "linear32-null" else ([30, 32.5, 35], 8)
        over = reference.fnbw(design) - widest, reference.level(design, angles).max() + 60
        return [0.8 * psll + 0.1 * max(over[0], 0) + 0.1 * max(over[1], 0)]
    if name == "disc100":
        distances = np.hypot(design.x[:, None] - design.x, design.y[:, None] - design.y)
        return [psll + 100 * np.maximum(0.5 - distances[np.triu_indices(100, 1)], 0).sum()]
    return [psll]


def dense(objective, case, design, psll):
    """One minimised objective of a front."""
    sizes, keywords = np.abs(design.weights), CASES[case].keywords
    if objective == "mask_error":
        theta = np.arange(-90, 91.0)
        levels = reference.level(design, theta)
        levels -= levels.max()
        ripple, outside = -1 - levels[np.abs(theta) <= 14], levels[np.abs(theta) >= 22] + 25
        return np.sum(np.r_[ripple, outside].clip(0) ** 2)
    return {
        "psll_db": lambda: psll,
        "fnbw_deg": lambda: reference.fnbw(design),
        "hpbw_deg": lambda: by_eye.half_power_width(design),
        "directivity_dbi": lambda: -reference.directivity(design),
        "dynamic_range_db": lambda: 20 * np.log10(sizes.max() / sizes.min()),
        "null_db": lambda: reference.level(design, [at for at, _ in keywords["nulls"]]).max(),
        "elements_on": lambda: np.count_nonzero(sizes),
    }[objective]()


def test_these_problems_use_every_quantity():
    used = {one.name for name in EVERY for one in problem(name).evaluator.specification.quantities}
    assert used - {"cec2011_p10"} == {name for name, one in BUILT_IN.items() if one.optimisable}


@pytest.mark.parametrize("name", SMALL_CASES)
@pytest.mark.slow
def test_objectives_match_a_dense_reference(name):
    evaluator = problem(name).evaluator
    tried = points(evaluator, 3)
    for point, values in zip(tried, evaluator.evaluate(tried)[0], strict=True):
        assert values == approx(expected(name, evaluator.design(point)), abs=0.01)


@pytest.mark.parametrize(
    "problem",
    [
        Planar((10, 7), main_lobe=(20, 30)),
        Planar((3, 4), spacing=(0.2, 0.9), amplitude=(0, 1)),
        Planar((5, 6), symmetric=False, phase=0, main_lobe=100),
        Planar((2, 2), spacing=(0.3, 0.7), phase=0),
    ],
)
@pytest.mark.slow
def test_the_product_of_two_lines_agrees_with_a_search_of_the_plane(problem):
    evaluator = problem.evaluator
    tried = points(evaluator, 150)
    searched = [max(evaluator.design(point).measure().psll_db, -300) for point in tried]
    assert evaluator.evaluate(tried)[0][:, 0] == approx(searched, abs=0.003)


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.slow
def test_a_score_does_not_depend_on_the_batch(name):
    evaluator = problem(name).evaluator
    tried = np.r_[points(evaluator, 10), [evaluator.start, evaluator.lower, evaluator.upper]]
    together = np.hstack(evaluator.evaluate(tried))
    alone = np.vstack([np.hstack(evaluator.evaluate(point[None])) for point in tried])
    copied = np.hstack(
        pickle.loads(pickle.dumps(problem(name))).evaluator.evaluate(tried[::-1].copy())
    )
    assert np.isfinite(together).all()
    assert together.tobytes() == alone.tobytes() == copied[::-1].tobytes()


@pytest.mark.parametrize("name", EVERY)
def test_every_point_of_the_box_can_be_built(name):
    evaluator = problem(name).evaluator
    geometry = evaluator.encoding.geometry
    corners = np.where(
        points(evaluator, 10) > points(evaluator, 10, 1), evaluator.lower, evaluator.upper
    )
    for point in [*points(evaluator, 10), *corners, evaluator.upper]:
        for extent in geometry.extents(evaluator.design(point)):
            if not (geometry.least_distance and extent.name == "least distance"):
                assert extent.low - 1e-9 <= extent.value <= extent.high + 1e-9, extent


@pytest.mark.parametrize("name", EVERY)
def test_gradients_match_finite_differences(name):
    evaluator = problem(name).evaluator
    steps = np.diag(1e-6 * (evaluator.upper - evaluator.lower))
    share = 1e-2 if evaluator.model.beam else 2e-3  # a shaped beam's peaks are placed less exactly
    for point in points(evaluator, 2):
        ahead, behind = (np.hstack(evaluator.evaluate(point + sign * steps)) for sign in (1, -1))
        for found, change in zip(
            np.vstack(evaluator.gradient(point)), (ahead - behind).T, strict=True
        ):
            assert found * 2 * np.diag(steps) == approx(
                change, abs=share * np.abs(change).max() + 1e-12
            )


@pytest.mark.parametrize("name", EVERY)
def test_a_design_measures_as_it_scored(name):
    evaluator = problem(name).evaluator
    (point,) = points(evaluator, 1)
    values, excess = evaluator.evaluate(point[None])
    penalty = 0 if evaluator.explicit else evaluator.penalty(excess)
    design = evaluator.design(point)
    measured = evaluator.verify(design).quantities
    scored = np.abs((values[0] - penalty) / evaluator.weight)
    share = 0.03 if evaluator.mask else 1e-4  # a search sees the mask coarser, and drawn in
    share = 0.03 if evaluator.setup.errors else share  # and other draws
    assert scored == approx(
        [abs(measured[key]) for key in evaluator.objectives], rel=share, abs=1e-3
    )
    if excess.size and excess.max() > 0:
        assert not all(requirement.met for requirement in evaluator.verify(design).requirements)
