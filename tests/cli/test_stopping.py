"""A solve that is cut short, and what a solve says of its proof."""

import json
import signal
from pathlib import Path

import pytest

from arrayswarm import InputError, solve
from arrayswarm.cli import progress, results
from arrayswarm.pymoo import ComplexWeights, PositionOnly, Thinned
from arrayswarm.solving import monitored_solve
from arrayswarm.study.running.monitor import Monitor

AT_ONCE = 1e-9  # seconds
PRESSES = """
import signal

calls = 0


def level(design):
    global calls
    calls += 1
    if calls in {when}:
        signal.raise_signal(signal.SIGINT)
    return design.measure().psll_db
"""


def result():
    return json.loads(Path("result/result.json").read_text())


@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [
        ("linear32-psll", None),
        ("linear32-psll", "ilpso"),
        ("linear32-psll", "pymoo-de"),
        ("linear32-psll", "pygmo-de"),
        ("taper24", None),
        ("secant60", None),
        ("sparse251", None),
        ("linear32-front", None),
        (Thinned(40, main_lobe=8), None),
        (ComplexWeights(12, phase_bits=4), None),
    ],
)
def test_a_time_limit_ends_any_search_with_a_design(problem, algorithm):
    if algorithm == "pygmo-de":
        pytest.importorskip("pygmo")
    found = solve(problem, algorithm=algorithm, time_limit=AT_ONCE)
    first = found[0] if problem == "linear32-front" else found
    assert first.stopped == "time limit" and 1 <= first.evaluations <= 200


def test_a_search_that_ends_in_time_is_the_same():
    limited, free = solve("aperture10", time_limit=1e6), solve("aperture10")
    assert limited.stopped is None and limited.variables.tolist() == free.variables.tolist()


@pytest.mark.parametrize("seconds", [0, -1, "soon", float("nan")])
def test_a_bad_time_limit(seconds):
    with pytest.raises(InputError, match="time_limit"):
        solve("aperture10", time_limit=seconds)


@pytest.mark.parametrize(
    ("problem", "after"),
    [(PositionOnly(20), 300), (ComplexWeights(24), 60), (ComplexWeights(12, phase_bits=6), 400)],
)
def test_what_was_shown_as_best_is_kept(problem, after):
    shown = []

    def report(status):
        shown.append(status.best)
        if status.spent > after:
            monitor.interrupt()

    monitor = Monitor(None, report)
    found = monitored_solve(problem, None, None, 0, None, monitor)
    assert found.stopped == "interrupt" and found.evaluations < 2 * after
    assert found.quantities["psll_db"] == pytest.approx(shown[-1][1], abs=0.005)
    assert found.quantities["psll_db"] < -18  # a uniform array has -13


def own_problem(module, when):
    Path(f"{module}.py").write_text(PRESSES.format(when=when))
    text = f'problem = "position-only"\nelements = 8\nobjectives = "{module}:level"\n'
    Path("own.toml").write_text(text)


@pytest.mark.parametrize("algorithm", ["minimax", "pymoo-cmaes"])
def test_ctrl_c_writes_the_best_design(arrayswarm, algorithm):
    own_problem(f"once_{algorithm[0]}", (40,))
    handler = signal.getsignal(signal.SIGINT)
    ran = arrayswarm(f"solve own.toml -a {algorithm}")
    assert ran.status == 130 and "stopped by the interrupt" in ran.out
    assert result()["stopped"] == "interrupt" and 30 < result()["evaluations"] < 100
    assert Path("result/design.csv").exists()
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_second_ctrl_c_ends_it_at_once(arrayswarm):
    own_problem("twice", (5, 6))
    assert arrayswarm("solve own.toml -a pso").status == 130
    assert not Path("result/design.csv").exists()


def test_ctrl_c_lets_the_writing_end(arrayswarm, monkeypatch):
    def pressed(*arguments):
        signal.raise_signal(signal.SIGINT)
        return design_files(*arguments)

    design_files = results.design_files
    monkeypatch.setattr(results, "design_files", pressed)
    assert arrayswarm("solve taper10").status == 0 and result()["stopped"] is None


@pytest.mark.slow
def test_a_long_solve_shows_its_best_level_in_a_log(arrayswarm, monkeypatch):
    assert arrayswarm("solve taper10 --out quick").err == ""
    monkeypatch.setattr(progress, "_IN_A_LOG", AT_ONCE)
    ran = arrayswarm("solve aperture10 --time-limit 1000")
    assert "of 20,000 evaluations; best so far: psll_db = -19.71 dB" in ran.err
    assert result()["stopped"] is None and result()["bound"] is None
    assert "optimal" not in ran.out


def test_the_proof_in_words_and_in_the_result(arrayswarm):
    ran = arrayswarm("solve taper16")
    assert "It is optimal to within 0.01 dB" in ran.out
    assert "no design's peak sidelobe level is better than -29.97 dB" in ran.out
    assert -29.975 < result()["bound"] < -29.9689 and result()["impossible"] is None


def test_a_miss_that_is_physics_is_called_so(arrayswarm):
    text = 'problem = "complex-weights"\nelements = 16\nmain_lobe = 20\n'
    Path("deep.toml").write_text(text + "limits = { psll_db = -40 }\n")
    ran = arrayswarm("solve deep.toml")
    assert ran.status == 1 and "Try a larger" not in ran.out
    assert "cannot be met" in ran.out and "is -29.97 dB at best, and its limit is -40 dB" in ran.out
    assert "This is for your main_lobe of 20 degrees" in ran.out
    assert result()["impossible"] == {
        "name": "peak sidelobe level",
        "best": pytest.approx(-29.97, abs=0.01),
        "limit": -40,
        "unit": "dB",
    }
