import csv
import statistics

import pytest

from arrayswarm.cli.app import main
from arrayswarm.comparing import compare


def status(*arguments):
    with pytest.raises(SystemExit) as ending:
        main(["report", *map(str, arguments)])
    return ending.value.code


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
