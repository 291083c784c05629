"""Study files, defaults, and mistakes that are refused before any work."""

import sys
import threading
from collections import Counter

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from study.guests import Bowl

from arrayswarm import InputError, compare
from arrayswarm.study.planning.plan import plan
from arrayswarm.study.planning.studyfile import expanded

STUDY = """
budget = 500
runs = 3
seed = 7
problems = ["aperture10", { name = "mine.toml", budget = 300, runs = 2, target = -15 }]
algorithms = [
    "random",
    { name = "pso", label = "small", options = { population = 10 } },
    { name = "beside_the_study:make", runs = 1 },
]
"""


@pytest.fixture
def study_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.toml").write_text(
        'problem = "position-only"\nelements = 8\nspacing = [0.5, 1]'
    )
    (tmp_path / "beside_the_study.py").write_text("from study.guests import Walk as make")
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def test_a_study_file_names_everything(study_file):
    results = compare(study_file)
    assert Counter((run.problem, run.algorithm, run.evaluations) for run in results.runs) == {
        ("aperture10", "random", 500): 3,
        ("aperture10", "small", 500): 3,
        ("aperture10", "beside_the_study:make", 500): 1,
        ("mine", "random", 300): 2,
        ("mine", "small", 300): 2,
        ("mine", "beside_the_study:make", 300): 1,
    }
    assert {run.seed for run in results.runs} == {7, 8, 9}
    assert results.problems[1].target == -15
    assert results.algorithms[1].settings["population"] == 10


def test_arguments_override_a_study_file(study_file):
    study = plan(**expanded(study_file, algorithms=["small", "apso"], budget=100, runs=1, seed=0))
    assert [(job.budget, job.seed) for job in study.jobs] == [(100, 0)] * 4
    assert [info.settings["name"] for info in study.algorithms] == ["PSO", "APSO"]
    assert study.algorithms[0].settings["population"] == 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('problems = ["aperture10"]\nbugdet = 5', r"study\.toml.*did you mean 'budget'"),
        ('problems = [{ name = "aperture10", lable = "a" }]', r"study\.toml.*did you mean 'label'"),
        ('algorithms = ["pso"]', "needs a list of `problems`"),
        ('problems = ["aperture10"]\nruns = "ten"', "runs must be a whole number"),
        ("problems = [3]", "expected a name"),
    ],
)
def test_mistakes_in_a_study_file(study_file, text, message):
    study_file.write_text(text)
    with pytest.raises(InputError, match=message):
        compare(study_file)


def test_defaults_follow_the_problem():
    pytest.importorskip("pygmo")
    study = plan("linear32-psll")
    assert {(job.budget, job.seed) for job in study.jobs} == {(100_000, s) for s in range(10)}
    assert [info.label for info in study.algorithms][:2] == ["ilpso", "pymoo-de"]
    assert plan("taper20-front").algorithms[0].label == "mopso"


def test_without_pygmo_the_rest_runs_and_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygmo", None)
    results = compare(Bowl(), budget=120, runs=1)
    assert [run.algorithm for run in results.runs] == [
        "ilpso",
        "pymoo-de",
        "pymoo-ga",
        "pymoo-cmaes",
    ]
    assert "pygmo-de, pygmo-sga, pygmo-cmaes" in results.notes[0]
    with pytest.raises(InputError, match="conda-forge"):
        compare(Bowl(), "pygmo-de")


def unsendable():
    problem = Bowl()
    problem.lock = threading.Lock()
    return problem


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithms": ["random", "ilspo"]}, "did you mean 'ilpso'"),
        ({"algorithms": ["random", "pymoo-ga"], "budget": 99}, "below its population of 100"),
        ({"algorithms": ["random", "ilpso"], "budget": 5}, "below its population"),
        ({"algorithms": ["random", GA(pop_size=400)]}, "below its population of 400"),
        ({"algorithms": ["random", "mopso"]}, "needs several objectives"),
        ({"algorithms": ["random", "pso"], "also": Bowl(2)}, "takes one objective"),
        ({"algorithms": ["random", GA()], "also": Bowl(2)}, "takes one objective"),
        ({"algorithms": ["random", "minimax"]}, "antenna problem.s derivatives"),
        ({"algorithms": ["pso", "pso"]}, "two algorithms are called 'pso'"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"algorithms": [3]}, "expected a name"),
        ({"algorithms": "study.guests:Wlak"}, "cannot be loaded.*Wlak"),
        ({"algorithms": {"name": "pso", "options": {"populaton": 9}}}, "mean 'population'"),
        ({"algorithms": {"name": "pymoo-de", "options": {"cr": 0.5}}}, "unknown option 'cr'"),
        ({"algorithms": {"name": "pymoo-de", "options": {"F": np.nan}}}, "F must be a finite"),
        ({"algorithms": {"name": "pso", "population": 9}}, "use `options`"),
        ({"also": "linear32-pssl"}, "did you mean 'linear32-psll'"),
        ({"also": {"name": "aperture10", "options": {"elemnts": 8}}}, "mean 'elements'"),
        ({"also": Problem(n_var=2)}, "finite lower and upper bound"),
        ({"also": {"name": Bowl(2), "reference": [[1, 1], [0, 2]]}}, "higher nadir"),
        ({"also": unsendable(), "jobs": 2}, "cannot be sent to a worker"),
        ({"budget": np.nan}, "budget must be a whole number"),
        ({"runs": 0}, "runs must be at least 1"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"seed": 2**32}, "seed must be at most"),
        ({"jobs": 0}, "jobs must be at least 1"),
    ],
)
def test_refused_before_any_work(arguments, message, tmp_path):
    first, arguments = Bowl(), {"algorithms": "random", "budget": 200} | arguments
    problems = [first, arguments.pop("also", Bowl())]
    with pytest.raises(InputError, match=message):
        compare(problems, out=tmp_path / "out", **arguments)
    assert not len(first.seen) and not (tmp_path / "out").exists()


def test_a_sidelobe_level_without_its_minus_gets_a_warning():
    with pytest.warns(UserWarning, match="success_at = 15; did you mean -15"):
        plan({"name": "aperture10", "success_at": 15}, "pso")
