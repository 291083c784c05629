"""A user's own objectives and limits: in every family, both hosts, `solve`, `compare` and files."""

import csv
import functools
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx

import arrayswarm.pymoo
from arrayswarm import InputError, Quantity, compare, solve
from arrayswarm.cli.app import main
from arrayswarm.pymoo import ComplexWeights, Planar, PositionComplex, PositionOnly, PositionPhase
from arrayswarm.study.store import load

ANGLES = [10, 12, 14]


def skirt(design):
    return design.levels(ANGLES).max()


def extent(design):
    return np.ptp(design.x)


LENGTH = Quantity("length", extent, unit="wavelengths")
SPAN = Quantity("span", extent, unit="wavelengths", maximize=True)
FAMILIES = {
    PositionOnly: {"elements": 8, "scan": 3},
    PositionPhase: {"elements": 8, "element": "cos"},
    ComplexWeights: {"elements": 6, "scan": -5, "absolute_phase": True},
    PositionComplex: {"elements": 5},
    Planar: {"elements": (4, 3)},
}


@pytest.mark.parametrize("family", FAMILIES)
def test_values_and_gradients_in_every_family_and_both_hosts(family):
    keywords = FAMILIES[family] | {
        "objectives": [skirt, SPAN],
        "limits": {LENGTH: 2},
        "constraints": "explicit",
    }
    problem = pickle.loads(pickle.dumps(family(**keywords)))

    def expected(point):
        design = problem.design(point)
        return np.array(
            [reference.level(design, ANGLES).max(), -extent(design), extent(design) - 2]
        )

    tried = points(problem.evaluator, 3)
    assert np.hstack(problem.evaluate(tried)) == approx(np.array([*map(expected, tried)]))
    steps = 1e-5 * np.eye(problem.n_var)
    slopes = np.transpose([expected(tried[0] + h) - expected(tried[0] - h) for h in steps]) / 2e-5
    assert np.vstack(problem.evaluator.gradient(tried[0])) == approx(slopes, rel=2e-3, abs=1e-4)

    pygmo = pytest.importorskip("pygmo")
    hosted = pygmo.problem(getattr(arrayswarm.pygmo, family.__name__)(**keywords))
    assert hosted.fitness(tried[0]) == approx(expected(tried[0]))


def test_a_limit_costs_one_for_each_per_cent_unless_told():
    def penalty(limits, **keywords):
        problem = PositionOnly(3, objectives="aperture", limits=limits, **keywords)
        return problem.evaluate(np.array([0.6]))[0] - 1.2

    assert penalty({LENGTH: 1}) == approx(20)
    assert penalty({SPAN: 1}) == approx(0, abs=1e-12)
    assert penalty({SPAN: 2}) == approx(40)
    for key in ("length", LENGTH):
        assert penalty({LENGTH: 1}, penalty={key: 3}) == approx(0.6)
    assert penalty({(lambda design: -extent(design)): -1.5}) == approx(20)


def test_names():
    functions = [skirt, lambda _: 1, lambda _: 2, functools.partial(extent), "psll"]
    names = PositionOnly(4, objectives=functions).evaluator.objectives
    assert names == ("skirt", "<lambda>", "<lambda> 2", "extent", "psll_db")


def test_an_array_that_radiates_nothing_scores_worst_and_infinity_stays_finite():
    problem = ComplexWeights(4, objectives=[skirt, SPAN, lambda _: -np.inf])
    assert problem.evaluate(problem.xl).tolist() == [1e30] * 3
    assert problem.evaluate(problem.xu)[2] == -1e30


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-7, 0), (1e5, -1e7)])
def test_solve_finds_the_least_mean_power_at_any_scale(scale, offset):
    theta = np.linspace(20, 90, 50)
    steering = np.exp(1j * np.pi * np.outer(np.sin(np.radians(theta)), np.arange(6)))
    least = 1 / np.linalg.inv((steering.conj().T @ steering).real / len(theta)).sum()

    def mean_power(design):
        return offset + scale * np.mean(10 ** (design.levels(theta) / 10))

    found = solve(ComplexWeights(6, phase=0, objectives=mean_power), budget=1000)
    assert (found.quantities["mean_power"] - offset) / scale == approx(least, rel=1e-3)


def test_solve_keeps_an_own_limit_as_it_does_the_built_in_one():
    own, built_in = (solve(PositionOnly(16, limits={key: 8.2})) for key in (LENGTH, "aperture"))
    assert own.feasible and own.requirements[0][:4] == ("length", extent(own), 8.2, "wavelengths")
    assert reference.psll(own) == approx(reference.psll(built_in), abs=0.01)
    missed = solve(PositionOnly(8, limits={SPAN: 9}), budget=200)
    assert not missed.feasible and missed.requirements[0].margin == approx(-2, abs=1e-3)


def test_finite_differences_are_paid_for():
    calls = []

    def counted(design):
        calls.append(1)
        return skirt(design)

    found = solve(PositionOnly(12, objectives=counted, limits={counted: 0}), budget=500)
    assert len(calls) == found.evaluations + 1  # and once to report it


def test_a_front_with_an_own_objective():
    front = solve(PositionOnly(8, objectives=["psll", SPAN]), budget=3000)
    assert front.objectives == ("psll_db", "span") and len(front) > 5
    assert (np.diff(front.values, axis=0) > 0).all()  # a longer array pays with higher sidelobes


@pytest.mark.slow
def test_a_study_shows_designs_and_metrics(tmp_path):
    error = Quantity("error", lambda design: design.levels(ANGLES).max(), unit="dB")
    span = Quantity("span", lambda design: np.ptp(design.x), unit="wavelengths", maximize=True)
    problem = PositionOnly(8, objectives=span, limits={error: -3})
    compare(problem, ["pso", "minimax"], budget=120, runs=2, out=tmp_path, jobs=2)
    results = load(tmp_path)
    for run in results.runs:
        design = results.problems[0].design(run)
        assert (run.metrics["span"], -run.best) == approx((extent(design),) * 2)
        assert run.metrics["error"] == approx(skirt(design)) and "psll_db" in run.metrics
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "span (wavelengths), higher is better" in page and "Best design" in page
    (row, *_) = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8").splitlines())
    assert row["error"] == "" and float(row["error (quantity)"]) < -3


def test_a_study_is_not_extended_with_another_function(tmp_path):
    def study(function):
        problem = PositionOnly(8, objectives=Quantity("mine", function))
        return compare(problem, "random", budget=9, runs=1, out=tmp_path)

    study(lambda design: design.x[0] + design.x[1]), study(lambda design: design.x[0] + design.x[1])
    with pytest.raises(InputError, match=r"other settings.*own_quantities.mine"):
        study(lambda design: design.x[0] - design.x[1])


MODULE = """
import numpy as np
import arrayswarm

def skirt(design):
    return design.levels({angle}).max()

length = arrayswarm.Quantity("length", lambda design: np.ptp(design.x), unit="wavelengths")
"""
FILE = """
problem = "position-only"
frequency = "14.9896229 GHz"
length_unit = "mm"
elements = 8
objectives = "beside_the_problem:skirt"
limits = { "beside_the_problem:length" = 80 }
"""


@pytest.fixture
def problem_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(angle):
        (folder := tmp_path / str(angle)).mkdir()
        (folder / "beside_the_problem.py").write_text(MODULE.format(angle=angle))
        (folder / "mine.toml").write_text(FILE)
        return folder / "mine.toml"

    return write


@pytest.mark.slow
def test_each_problem_file_finds_the_module_beside_it(problem_file):
    files = {angle: problem_file(angle) for angle in (10, 20)}
    results = compare(
        {str(a): file for a, file in files.items()}, "random", budget=9, runs=1, jobs=2
    )
    for angle, info, run in zip(files, results.problems, results.runs, strict=True):
        assert run.metrics["skirt"] == approx(reference.level(info.design(run), angle))


def test_the_commands_report_them(problem_file, tmp_path, capsys):
    file, out = problem_file(12), tmp_path / "out"
    for line in (
        f"solve {file} --budget 300 --out {out}",
        f"measure {out}/design.csv --problem {file}",
    ):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        printed = capsys.readouterr().out
        assert not stop.value.code and "skirt" in printed and "80.000" in printed
    result = json.loads(Path(out, "result.json").read_text())
    assert result["quantities"]["length"] == approx(
        extent(arrayswarm.Design.load(out / "design.csv"))
    )
    assert result["settings"]["limits"] == approx({"length": 4})


@pytest.mark.parametrize("host", ["pymoo", "pygmo"])
def test_both_hosts_take_a_problem_file(host, problem_file):
    pytest.importorskip(host)
    module, file = getattr(arrayswarm, host), problem_file(15)
    for name in (file, str(file)):
        problem = module.get_problem(name, elements=6)
        assert type(problem) is module.PositionOnly and problem.evaluator.n_var == 3
        assert problem.evaluator.limits[0].bound == approx(4)


def fails(design):
    return design.lenght


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (fails, "function of fails raised AttributeError.*lenght"),
        (lambda _: np.nan, "returned NaN"),
        (lambda _: None, "one real number, not None"),
        (lambda design: design.x, r"not an array of shape \(4,\)"),
        (lambda design: design.field(0.1), "one real number"),
        (lambda: 1, "raised TypeError"),
    ],
)
def test_a_faulty_function_is_named(function, message):
    with pytest.raises(InputError, match=message):
        solve(PositionOnly(4, limits={function: 1}), budget=10)


def aperture(design):
    return 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: PositionOnly(4, objectives=3), "a name, a function of a Design or a Quantity"),
        (lambda: PositionOnly(4, objectives=aperture), "already the name of a built-in"),
        (lambda: PositionOnly(4, objectives=[LENGTH, Quantity("length", skirt)]), "already the"),
        (lambda: PositionOnly(4, objectives=[skirt, skirt]), "each once"),
        (lambda: PositionOnly(4, objectives="nowhere:f"), "nowhere:f cannot be loaded"),
        (lambda: PositionOnly(4, objectives="peak_deg"), "can be measured, but"),
        (lambda: PositionOnly(4, objectives=Quantity("bare")), "needs a function"),
        (lambda: PositionOnly(4, limits={LENGTH: "9"}), "limit on length must be a finite"),
        (lambda: Quantity(skirt), "name comes first"),
        (lambda: Quantity("a", skirt, maximise=True), "did you mean 'maximize'"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_quantity_may_depend_on_the_scale_of_the_weights():
    power = Quantity("power", lambda design: np.sum(np.abs(design.weights) ** 2))
    found = solve(ComplexWeights(8, main_lobe=40, limits={power: 0.5}), budget=3000)
    chebyshev = -20 * np.log10(
        np.cosh(7 * np.arccosh(1 / np.cos(np.pi / 2 * np.sin(np.radians(20)))))
    )
    assert found.feasible and reference.psll(found) == approx(chebyshev, abs=0.02)
