"""The p-norm search for large position problems."""

import numpy as np
import pytest
import reference
from pytest import approx

from arrayswarm import solve
from arrayswarm.antenna.models.lobes import Ellipse
from arrayswarm.pymoo import Planar, PositionOnly, PositionPhase, get_problem
from arrayswarm.solver.large.layouts import LineGaps, LinePositions, PlanePositions
from arrayswarm.solver.large.search import suits
from arrayswarm.solver.large.sidelobes import SidelobeNorm
from arrayswarm.solver.minimax import check_size, minimax

FREE = {"layout": "free", "spacing": 0.5, "main_lobe": 24}
PROBLEMS = {
    "disc": Planar(151, radius=4.5, **FREE),
    "rectangle": Planar(153, size=(9, 7), symmetric=False, scan=(25, 40), element="cos", **FREE),
    "line": PositionOnly(151, spacing=(0.5, 0.9), aperture=100, scan=-20, main_lobe=2),
    "lopsided": PositionOnly(302, spacing=(0.4, 1), symmetric=False, element="cos"),
}
LAYOUTS = [
    ("disc", PlanePositions),
    ("rectangle", PlanePositions),
    ("line", LinePositions),
    ("line", LineGaps),
    ("lopsided", LineGaps),
]


class Ledger:
    """A budget that keeps what it is told."""

    def __init__(self, remaining):
        self.remaining, self.charges, self.excesses = remaining, [], []

    def charge(self, count):
        self.remaining -= count
        self.charges.append(count)

    def record(self, points, values, excess):
        self.remaining -= len(points)
        self.excesses.append(excess.max(initial=0))


def sampled(name, density):
    """The norm, and a random design's variables."""
    evaluator = PROBLEMS[name].evaluator
    model, geometry = evaluator.model, evaluator.encoding.geometry
    left, right = np.clip(model.cuts[0].cap, -0.03, 0.03)
    main_lobe = Ellipse((left + right) / 2, ((right - left) / 2, 1.0))
    main_lobe = model.main_ellipse if model.planar else main_lobe
    norm = SidelobeNorm(model, np.ones(geometry.count), main_lobe, density)
    return norm, geometry.repair(geometry.draw(np.random.default_rng(0))[None])[0]


@pytest.mark.parametrize(("name", "kind"), LAYOUTS[:3])
def test_a_high_norm_is_the_sidelobe_level_of_a_plain_sum(name, kind):
    (norm, z), evaluator = sampled(name, 24), PROBLEMS[name].evaluator
    level, _ = norm(kind(evaluator.encoding.geometry).encode(z), 1e6)
    expected = reference.psll(evaluator.design(z), to_nulls=False)
    assert 20 * level / np.log(10) == approx(expected, abs=0.03)


@pytest.mark.parametrize(("name", "kind"), LAYOUTS)
def test_gradients_match_finite_differences(name, kind):
    (norm, z), layout = sampled(name, 4), kind(PROBLEMS[name].evaluator.encoding.geometry)
    rng, t = np.random.default_rng(1), layout.encode(z)
    noise = rng.standard_normal((2, *t.shape))
    shake, direction = noise if kind is LineGaps else map(layout.symmetric, noise)
    t = t + 0.1 * shake  # so that some limits are missed
    for function in (lambda positions: norm(positions, 16), layout.penalty):
        ahead, behind = (function(layout.positions(t + h * direction))[0] for h in (1e-5, -1e-5))
        gradient = layout.vjp(t, function(layout.positions(t))[1])
        error = 0.01 * np.linalg.norm(gradient)
        assert np.vdot(gradient, direction) == approx((ahead - behind) / 2e-5, abs=error)


@pytest.mark.parametrize(
    ("name", "level"), [("disc", -29), ("rectangle", -28), ("line", -19.5), ("lopsided", -26)]
)
@pytest.mark.slow
def test_a_users_problem_gets_low_sidelobes_within_its_limits(name, level):
    problem = PROBLEMS[name]
    found = solve(problem, budget=250 * problem.evaluator.n_var)
    distances = np.hypot(found.x[:, None] - found.x, found.y[:, None] - found.y)
    least = distances[np.triu_indices(len(found.x), 1)].min()
    assert found.feasible and least >= np.min(problem.spacing) - 1e-9
    assert reference.psll(found) <= level


def test_the_same_seed_gives_the_same_design():
    one, same, other = (solve(PROBLEMS["disc"], budget=10_000, seed=seed) for seed in (3, 3, 4))
    assert one.variables.tobytes() == same.variables.tobytes() != other.variables.tobytes()


def test_a_start_is_polished():
    rough = solve(PROBLEMS["lopsided"], budget=20_000)
    polished = solve(PROBLEMS["lopsided"], budget=20_000, start=rough)
    assert polished.quantities["psll_db"] < rough.quantities["psll_db"]


@pytest.mark.parametrize("name", ["disc", "line"])
@pytest.mark.parametrize("budget", [1, 2, 152, 400, 3001])
def test_any_budget_is_kept_and_only_feasible_designs_are_recorded(name, budget):
    evaluator, ledger = PROBLEMS[name].evaluator, Ledger(budget)
    (point,) = minimax(evaluator, ledger, np.random.default_rng(0))
    assert ledger.remaining >= 0 and max(ledger.excesses) <= 0
    assert all(one.met for one in evaluator.verify(evaluator.design(point)).requirements)


def test_every_value_and_gradient_is_paid_for(monkeypatch):
    calls, norm = [], SidelobeNorm.__call__
    monkeypatch.setattr(SidelobeNorm, "__call__", lambda *given: calls.append(1) or norm(*given))
    evaluator, ledger = PROBLEMS["disc"].evaluator, Ledger(10_000)
    minimax(evaluator, ledger, np.random.default_rng(0))
    assert calls and ledger.charges == [1 + evaluator.n_var] * len(calls)


def test_a_null_is_left_to_the_sqp():
    found = solve(PositionOnly(150, spacing=(0.5, 1), nulls=[(20, -60)]), budget=15_000)
    assert found.feasible and reference.level(found, 20) <= -60


def test_which_problems_it_takes():
    check_size(Planar(3000, layout="free", radius=25, symmetric=False).evaluator)
    others = [get_problem("sparse132"), PositionPhase(200), PositionOnly(200, scan_range=(0, 20))]
    assert not any(suits(problem.evaluator) for problem in others)
