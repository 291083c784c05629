"""The plain NumPy pattern model and the compiled one give the same answers."""

import json
import os
import subprocess
import sys
from dataclasses import fields
from functools import partial

import numpy as np
import pytest
from problems.assorted import EVERY, points, problem
from pytest import approx

from arrayswarm import Design
from arrayswarm.antenna import array as designs
from arrayswarm.antenna.models.building import build_model
from arrayswarm.antenna.models.plain import NumpyModel
from arrayswarm.antenna.tapers import amplitudes
from arrayswarm.problems.evaluator import Evaluator

TOO_SLOW = ("thinned200", "thinned20x10", "thinned16x16", "thinned32x32")  # for the plain model


@pytest.mark.parametrize("name", [name for name in EVERY if name not in TOO_SLOW])
@pytest.mark.slow
def test_the_same_scores_and_gradients(name):
    compiled = problem(name).evaluator
    settings = {field.name: getattr(compiled.model, field.name) for field in fields(NumpyModel)}
    model = build_model(**settings, compiled=False)
    plain = Evaluator(compiled.encoding, model, compiled.specification, compiled.explicit)
    tried = points(compiled, 1 if compiled.model.planar or compiled.specification.errors else 3)
    assert np.hstack(plain.evaluate(tried)) == approx(
        np.hstack(compiled.evaluate(tried)), abs=0.005, rel=1e-4
    )
    ours, theirs = (np.vstack(each.gradient(tried[0])) for each in (plain, compiled))
    assert ours == approx(theirs, abs=0.01 * np.abs(theirs).max())


def random_design(seed):
    rng = np.random.default_rng(seed)
    count, planar = rng.integers(4, 20), seed % 3 == 0
    x, y = rng.uniform(0, count**0.5 / 1.5 if planar else count / 1.5, (2, count)) * [[1], [planar]]
    u, v = rng.uniform(-0.5, 0.5, 2)
    return {
        "x": x,
        "y": y,
        "weights": rng.uniform(0.3, 1, count) * np.exp(-2j * np.pi * (x * u + y * v)),
        "main_lobe": rng.choice([None, 40]),
        "element": rng.choice(["isotropic", "cos", "dipole"]),
    }


@pytest.mark.parametrize(
    "keywords",
    [
        *map(random_design, range(18)),
        {"x": [0]},
        {"x": [0, 0.5, 1], "weights": [1, 2, 1]},
        {"x": np.arange(9) / 2, "weights": amplitudes(("chebyshev", -90), 9)},
        {"x": np.arange(16) / 4, "weights": (-1j) ** np.arange(16)},  # endfire
        {"x": np.arange(16) / 4, "weights": (-1j) ** (0.95 * np.arange(16)), "scan": 90},
        {"x": [0, 0.5, 0, 0.5], "y": [0, 0, 0.5, 0.5], "weights": [1, 0, 0, 0]},
    ],
)
@pytest.mark.slow
def test_the_same_metrics(keywords, monkeypatch):
    compiled = dict(Design(**keywords).measure())
    monkeypatch.setattr(designs, "build_model", partial(build_model, compiled=False))
    plain = dict(Design(**keywords).measure())
    assert plain.pop("peak_phi_deg") == approx(compiled.pop("peak_phi_deg"), abs=0.05)
    assert plain == approx(compiled, abs=0.005, nan_ok=True)


WITHOUT_JIT = """
import json, sys
import numpy as np
import arrayswarm
from arrayswarm.pymoo import get_problem

problems = [get_problem(name) for name in sys.argv[1:]]
assert {type(one.evaluator.model).__name__ for one in problems} == {"NumpyModel"}
scores = [one.evaluate(np.random.default_rng(0).uniform(one.xl, one.xu))[0] for one in problems]
runs = arrayswarm.compare("aperture10", ["hpsos", "fpso", "minimax"], budget=250, runs=1).runs
for name in ("thinned100", "circular8"):
    assert arrayswarm.solve(name, budget=600).measure().psll_db < -5
print(json.dumps([scores, [run.error or run.best for run in runs]]))
"""


@pytest.mark.slow
def test_everything_runs_without_compiling():
    names = ["linear32-null", "secant60", "jammers10-fit2", "planar100-gauss", "disc100"]
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", WITHOUT_JIT, *names]
    printed = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    scores, (*swarms, minimax) = json.loads(printed)
    for name, score in zip(names, scores, strict=True):
        evaluator = problem(name).evaluator
        assert score == approx(evaluator.evaluate(points(evaluator, 1))[0][0, 0], abs=0.005)
    assert max(swarms) < -17 and minimax == approx(-19.71, abs=0.01)
