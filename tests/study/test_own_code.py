"""Runs under one label come from one algorithm: every edit is noticed, and nothing else is."""

import importlib
import sys

import pytest

from arrayswarm import InputError, compare, merge
from arrayswarm.study.planning.plan import plan
from arrayswarm.study.provenance.changes import changed_code
from arrayswarm.study.provenance.own_code import own_code

HEAD = """
import functools, logging, sys
from dataclasses import dataclass
from types import SimpleNamespace
import numba, numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
import arrayswarm
from arrayswarm.pymoo import PositionOnly
from arrayswarm.swarm import PSO, variant
"""
USERS = """
@arrayswarm.optimizer
def function(problem, rng):
    "It guesses."
    problem(problem.lower + {use} * rng.random((10, len(problem.lower))))

@variant
class Variant(PSO):
    population: int = 5
    def update_position(self, swarm, rows):
        return swarm.x[rows] + {use}

class Genetic(GA):
    def _infill(self):
        return super()._infill() if {use} else None

def objective():
    return PositionOnly(4, objectives=arrayswarm.Quantity("q", lambda design: {use}))

class Hosted(Problem):
    def __init__(self):
        super().__init__(n_var=2, xl=0, xu=1)
    def _evaluate(self, X, out):
        out["F"] = {use} * X[:, 0]
"""
SPLINE = "from scipy.interpolate import CubicSpline\n"
# Where the step 0.25 may be kept, and how it is used.
PLACES = {
    "dict": ("PARAMS = {'step': 0.25}", "PARAMS['step']"),
    "array": ("steps = np.r_[np.ones(500), 0.25]", "steps[-1]"),
    "lower case": ("_step = 0.25", "_step"),
    "default": ("def helper(step=0.25): return step", "helper()"),
    "keyword": ("def helper(*, step=0.25): return step", "helper()"),
    "numba": ("@numba.njit\ndef helper(): return 0.25", "helper()"),
    "vectorized": ("@numba.vectorize\ndef helper(x): return 0.25", "helper(1)"),
    "cached": ("@functools.cache\ndef helper(): return 0.25", "helper()"),
    "partial": ("helper = functools.partial(min, 0.25)", "helper(1)"),
    "closure": ("def make(s): return lambda: s[0]\nhelper = make([0.25])", "helper()"),
    "method": ("class Steps:\n  def size(self): return 0.25", "Steps().size()"),
    "static": ("class Steps:\n  @staticmethod\n  def size(): return 0.25", "Steps.size()"),
    "property": ("class S:\n  @property\n  def size(self): return 0.25\ns = S()", "s.size"),
    "special": ("class S:\n  def __call__(self): return 0.25\ns = S()", "s()"),
    "private": ("class S:\n  def __init__(self, s): self._s = s\ns = S(0.25)", "s._s"),
    "dataclass": ("@dataclass(slots=True)\nclass S:\n  size: float = 0.25", "S().size"),
    "namespace": ("s = SimpleNamespace(size=0.25)", "s.size"),
    "attribute": ("def s(): pass\ns.size = 0.25", "s.size"),
    "spline": (f"{SPLINE}s = CubicSpline([0, 1], [0.25, 1])", "float(s(0))"),
    "polynomial": ("s = np.polynomial.Polynomial([0.25])", "s(0)"),
    "mapping": ("from collections import ChainMap\ns = ChainMap({'a': 0.25})", "s['a']"),
    "enum": ("import enum\nMODE = enum.Enum('M', {'A': 0.25}).A", "MODE.value"),
    "long float": ("s = np.longdouble(0.25)", "float(s)"),
    "keywords": ("class S:\n  def __init__(s, **k): s._k = k\ns = S(a=0.25)", "s._k['a']"),
    "arguments": ("import argparse\nargs = argparse.Namespace(size=0.25)", "args.size"),
    "import_module": ("import importlib", "importlib.import_module('beside').SIZE"),
    "by name": ("size = 0.25", "globals()['size']"),
    "module": ("import beside", "beside.step()"),
    "from a module": ("from beside import step", "step()"),
    "late import": ("def helper():\n  from beside import step\n  return step()", "helper()"),
    "getattr": ("import beside", "getattr(beside, 'step')()"),
}
BESIDE = "SIZE = 0.25\ndef step(): return SIZE\n"
HARMLESS = "# a comment\n\nOTHER = 3\ndef unrelated(): return OTHER\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write the user's two modules, as a new process would find them."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in ("edited", "beside"):
            sys.modules.pop(name, None)

    def write(place, edit=lambda text: text):
        definition, use = PLACES.get(place, place)
        (tmp_path / "edited.py").write_text(edit(f"{HEAD}{definition}\n{USERS.format(use=use)}"))
        (tmp_path / "beside.py").write_text(edit(BESIDE))
        forget()
        importlib.invalidate_caches()

    yield write
    forget()


def checksums():
    algorithms = ["edited:function", "edited:Variant", "edited:Genetic"]
    study = plan(["edited:objective", "edited:Hosted"], algorithms, runs=1)
    return list(map(own_code, [*study.specs, *study.objectives]))


@pytest.mark.parametrize("place", PLACES)
def test_an_edit_is_noticed_wherever_it_is_and_a_harmless_one_is_not(write, place):
    write(place)
    before = checksums()
    write(place, lambda text: HARMLESS + text.replace("It guesses.", "It tries."))
    assert checksums() == before
    write(place, lambda text: text.replace("0.25", "0.5"))
    assert all(differ(before, checksums()))


@pytest.mark.parametrize("edited", ["algorithm", "problem"])
def test_the_refusal_says_how_to_go_on_and_that_works(write, edited, tmp_path, store_only):
    pair = ("aperture10", "mine=edited:function")
    pair = pair if edited == "algorithm" else ({"mine": "edited:objective"}, "random")

    def study(**keywords):
        return compare(*pair, budget=20, out=tmp_path / "study", **keywords)

    write("dict")
    old = study(runs=2)
    write("dict", lambda text: HARMLESS + text.replace("It guesses.", "It tries."))
    assert len(study(runs=3).runs) == 3
    write("dict", lambda text: text.replace("0.25", "0.5"))
    with pytest.raises(InputError, match=f"{edited} 'mine'.*PARAMS was changed.*--replace mine"):
        study(runs=3)
    new = study(runs=1, replace="mine")
    assert len(new.runs) == 1 and not new.missing and new.runs[0].best != old.runs[0].best


def differ(before, after):
    return [bool(changed_code(old, new)) for old, new in zip(before, after, strict=True)]


def test_values_that_change_places_are_an_edit(write):
    make = "def make(s): return lambda: s\nexplore, exploit = make({}), make({})"
    write((make.format(0.1, 0.5), "(explore() - exploit())"))
    before = checksums()
    write((make.format(0.5, 0.1), "(explore() - exploit())"))
    assert all(differ(before, checksums()))


def test_another_shard_folder_or_namesake_is_no_edit(write):
    script = """
import argparse, beside, pathlib
args, HERE = argparse.Namespace(size=0.25, shard={0}), pathlib.Path.cwd() / "place{0}"
def helper(): return np.clip(args.size + beside.SIZE, 0, 1) if HERE else 0
"""
    write((script.format(1), "helper()"))
    before = checksums()
    write((script.format(2), "helper()"), lambda text: text + "def clip(): return 1\n")
    assert not any(differ(before, checksums()))


def test_the_failures_of_earlier_code_are_dropped(write, tmp_path, store_only):
    def study(folder, runs):
        return compare("aperture10", "edited:function", budget=20, runs=runs, out=tmp_path / folder)

    write("dict", lambda text: text.replace("'step': 0.25", ""))
    assert len(study("a", 2).failures) == len(study("b", 2).failures) == 2
    write("dict")
    assert not study("a", 1).failures
    for order in ("ab", "ba"):
        assert len(merge([tmp_path / folder for folder in order]).runs) == 1


@pytest.mark.slow
def test_a_worker_warns_if_it_imports_other_code(write, tmp_path, store_only, capfd):
    write("dict")
    importlib.import_module("edited").PARAMS["step"] = 0.5
    compare("aperture10", "edited:function", budget=20, runs=1, time_limit=60, out=tmp_path / "s")
    assert "PARAMS was changed" in capfd.readouterr().err


def test_logs_and_caches_that_the_runs_fill_are_no_edit(write, tmp_path, store_only):
    helper = """
log, out, noise = logging.getLogger("x"), sys.stdout, np.random.default_rng()
seen, calls = [], 0
class Closed(dict):
    def items(self): raise ValueError("closed")
log = log, Closed()
def helper():
    global calls, made
    calls, made = calls + 1, (log, out, noise)
    seen.append(noise.random())
    return 0.25 + 0 * len(made)
"""
    write((helper, "helper()"))
    for runs in (1, 2, 3, 4):
        if runs == 4:
            write((helper, "helper()"))
        results = compare("aperture10", "edited:function", budget=20, runs=runs, out=tmp_path / "s")
        assert len(results.runs) == runs and not results.failures
