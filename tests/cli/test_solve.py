import json
from pathlib import Path

import numpy as np
import pytest

from arrayswarm import solving

QUICK = "--algorithm pso --budget 600"
RADAR = """
problem = "position-phase"
frequency = "14.9896229 GHz"
length_unit = "mm"
elements = 10
spacing = [10, 14]
scan = 15
main_lobe = 24
element = "patch.csv"
nulls = [[-40, -25]]
"""


def result(folder="result"):
    return json.loads(Path(folder, "result.json").read_text(), parse_constant=pytest.fail)


def columns(path):
    return np.genfromtxt(path, delimiter=",", names=True)


@pytest.fixture
def radar(tmp_path):
    rows = [f"{t},{-t * t / 800 + t / 100}" for t in range(-90, 91, 10)]
    (tmp_path / "patch.csv").write_text("\n".join(["theta,gain_db", *rows]))
    (tmp_path / "radar.toml").write_text(RADAR)
    return "radar.toml"


def test_a_saved_design_measures_as_it_was_reported(arrayswarm, radar):
    assert arrayswarm(f"solve {radar} {QUICK} --seed 3").status == 0
    reported = result()
    assert (reported["algorithm"], reported["seed"], reported["evaluations"]) == ("pso", 3, 600)
    assert reported["feasible"]
    assert "numpy" in reported["versions"]
    assert Path("result/pattern.png").read_bytes().startswith(b"\x89PNG")
    assert columns("result/design.csv").dtype.names == ("x", "y", "amplitude", "phase_deg")
    assert columns("result/design_mm.csv")["x_mm"] == pytest.approx(
        20 * columns("result/design.csv")["x"]
    )
    for table in ("design.csv", "design_mm.csv"):
        for view in (f"--problem {radar}", "--scan 15 --main-lobe 24 --element patch.csv"):
            measured = arrayswarm(f"measure result/{table} {view} --json").json
            same = {name: measured[name] for name in reported["metrics"]}
            assert same == pytest.approx(reported["metrics"], abs=1e-4)


@pytest.mark.parametrize("case", ["secant60", "planar100-gauss", "jammers10-fit3"])
@pytest.mark.slow
def test_measure_agrees_on_the_requirements(arrayswarm, case):
    solved = arrayswarm(f"solve {case} --algorithm random --budget 20")
    checked = arrayswarm(f"measure result/design.csv --problem {case} --json")
    assert checked.status == solved.status
    assert checked.json["psll_db"] == pytest.approx(result()["metrics"]["psll_db"], abs=1e-4)
    for measured, reported in zip(
        checked.json["requirements"], result()["requirements"], strict=True
    ):
        assert measured == pytest.approx(reported, abs=1e-4)


def test_a_miss_is_no_success(arrayswarm):
    Path("a.toml").write_text('problem = "position-only"\nelements = 8\nbeamwidth = 2')
    status, out, _ = arrayswarm(f"solve a.toml {QUICK}")
    (missed,) = (row for row in result()["requirements"] if not row["met"])
    assert (status, result()["feasible"]) == (1, False)
    assert missed["margin"] == pytest.approx(2 - result()["metrics"]["fnbw_deg"])
    assert "MISSES 1 of" in out
    assert "meets" not in out


@pytest.mark.parametrize("out", ["taken", "taken/design.csv", "taken/design.csv/deeper"])
def test_the_folder_is_checked_before_any_work(arrayswarm, monkeypatch, out):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    Path("taken").mkdir()
    Path("taken/design.csv").write_text("mine")
    assert arrayswarm(f"solve aperture10 --out {out}").status == 2
    assert Path("taken/design.csv").read_text() == "mine"


def test_force_replaces_a_whole_result_and_nothing_else(arrayswarm):
    assert arrayswarm("solve taper20-front --algorithm random --budget 9").status == 0
    Path("result/notes.csv").write_text("mine")
    assert arrayswarm("solve aperture10 --algorithm ilps --force").status == 2
    assert Path("result/front.csv").exists()
    assert arrayswarm(f"solve aperture10 {QUICK} --force").status == 0
    assert sorted(path.name for path in Path("result").rglob("*.csv")) == [
        "design.csv",
        "notes.csv",
    ]


def test_polishing_an_earlier_result(arrayswarm):
    arrayswarm("solve aperture10 --algorithm random --budget 20 --out rough")
    assert arrayswarm("solve aperture10 --start rough --budget 500").status == 0
    assert result()["metrics"]["psll_db"] < result("rough")["metrics"]["psll_db"] - 0.5
    for line in ("aperture24 --start rough", "aperture10 --start rough/design.csv"):
        assert arrayswarm(f"solve {line} --out other").status == 2
    assert not Path("other").exists()


def test_a_front(arrayswarm):
    assert arrayswarm("solve taper20-front --algorithm mopso --budget 200").status == 0
    front, designs = columns("result/front.csv"), sorted(Path("result/designs").iterdir())
    assert front.dtype.names == ("psll_db", "fnbw_deg")
    assert len(front) == len(designs) > 1
    assert Path("result", result()["knee"]) in designs
    assert Path("result/front.png").exists()
    for point, design in zip(front, designs, strict=True):
        measured = arrayswarm(f"measure {design} --scan 0 --json").json
        assert (measured["psll_db"], measured["fnbw_deg"]) == pytest.approx(tuple(point), abs=0.01)
