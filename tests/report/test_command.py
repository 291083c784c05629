import csv
import statistics

import pytest
from report.reading import page_text, read_csv, status

from arrayswarm import compare


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    # This case minimises 0.8 times the PSLL, and has limits that a point can miss.
    compare("linear32-null", ["pso", "random"], budget=3000, runs=3, out=folder)
    return folder


def test_the_store_alone_gives_the_same_report(folder, tmp_path, capsys):
    (tmp_path / "study.sqlite").write_bytes((folder / "study.sqlite").read_bytes())
    assert status(tmp_path) == 0
    for name in ("report.html", "runs.csv", "tables/summary.tex"):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()
    with (folder / "runs.csv").open(encoding="utf-8") as file:
        levels = [
            float(row["psll_db"]) for row in csv.DictReader(file) if row["algorithm"] == "pso"
        ]
    shown = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("1  pso"))
    assert float(shown.split()[2]) == pytest.approx(statistics.median(levels), abs=0.01)


@pytest.mark.slow
def test_pdf_figures_and_the_export(folder, tmp_path):
    (tmp_path / "study.sqlite").write_bytes((folder / "study.sqlite").read_bytes())
    assert status(tmp_path, "--figures", "pdf", "--ioh") == 0
    assert (tmp_path / "figures" / "linear32-null.design.pdf").read_bytes().startswith(b"%PDF")
    manager = pytest.importorskip("iohinspector").DataManager()
    manager.add_folder(str(tmp_path / "ioh"))
    with (folder / "runs.csv").open(encoding="utf-8") as file:
        best = sorted(float(row["best"]) for row in csv.DictReader(file))
    assert sorted(manager.load().group_by("data_id").min()["raw_y"]) == pytest.approx(best)


def test_bad_input_is_named(folder, tmp_path, capsys):
    assert status(tmp_path) == 2
    assert "study.sqlite" in capsys.readouterr().err
    assert status(folder, "--figures", "pfd") == 2
    assert "did you mean 'pdf'" in capsys.readouterr().err
    assert status(folder, "--algorithms", "pso,randon") == 2
    assert "unknown algorithm 'randon'; did you mean 'random'?" in capsys.readouterr().err
    assert status(folder, "--problems", "zzz") == 2
    assert "unknown problem 'zzz'; choose from linear32-null" in capsys.readouterr().err
    assert status(folder, "--focus", "PSO") == 2
    assert "did you mean 'pso'?" in capsys.readouterr().err
    assert status(folder, "--focus", "pso", "--algorithms", "pso") == 2
    assert "no other algorithm" in capsys.readouterr().err
    assert status(folder, "--focus", "pso", "--algorithms", "random") == 2
    assert "leaves out the focus 'pso'" in capsys.readouterr().err


def test_fronts_without_a_fixed_scale_cannot_be_exported(tmp_path, capsys):
    unscaled = {"name": "linear32-front", "options": {"elements": 8}}
    compare(unscaled, "random", budget=20, runs=1, out=tmp_path)
    assert status(tmp_path, "--ioh") == 2
    assert "fixed scale" in capsys.readouterr().err


@pytest.mark.slow
def test_entries_are_left_out_by_labels_that_may_hold_commas(tmp_path, capsys):
    algorithms = {"(μ,λ)-ES": "pso", "a": "random", "a, b": "pso-cf", "left-out": "apso"}
    compare(["aperture10", "perturb10"], algorithms, budget=100, runs=1, out=tmp_path)
    chosen = "--algorithms", "a, b, (μ,λ)-ES", "--problems", "perturb10", "--focus", "(μ,λ)-ES"
    assert status(tmp_path, *chosen) == 0
    assert "(μ,λ)-ES against each other algorithm" in capsys.readouterr().out
    for name in ("runs.csv", "tables/summary.csv"):
        found = {(row["problem"], row["algorithm"]) for row in read_csv(tmp_path / name)}
        assert found == {("perturb10", "(μ,λ)-ES"), ("perturb10", "a, b")}
    assert "this report leaves out a, left-out." in page_text(tmp_path)
    assert not [*tmp_path.glob("*/aperture10.*"), *tmp_path.glob("*/ranks.*")]
    assert status(tmp_path, "--algorithms", "a,(μ,λ)-E") == 2
    assert "'(μ,λ)-E'; did you mean '(μ,λ)-ES'?" in capsys.readouterr().err


@pytest.mark.slow
def test_two_algorithms_that_reach_the_optimum_tie_and_succeed(tmp_path):
    pytest.importorskip("pygmo")
    compare("aperture10", ["minimax", "pygmo-cmaes"], budget=3000, runs=10, out=tmp_path)
    rows = {row["algorithm"]: row for row in read_csv(tmp_path / "tables" / "summary.csv")}
    assert [(row["rank"], row["successes"]) for row in rows.values()] == [("1", "10")] * 2
    assert read_csv(tmp_path / "tables" / "pairwise.csv")[0]["p"] == "1.0"
    expected = {label: float(row["expected_evaluations"]) for label, row in rows.items()}
    assert expected == pytest.approx({"minimax": 26, "pygmo-cmaes": 900}, rel=0.25)
