"""No command loses a user's file, its own input, or the result before."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from arrayswarm.study.store import load

COMPARE = "compare aperture10 -a random --budget 20 --runs 2 --jobs 1 --out ."
WEIGHTS = 'problem = "complex-weights"\npositions = "{}"\n'


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def write(name, text="mine"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)


@pytest.mark.parametrize("name", ["runs.csv", "report.html", "tables/summary.tex"])
def test_compare_keeps_a_users_file_and_runs_nothing(arrayswarm, name):
    write(name)
    refused = arrayswarm(COMPARE)
    assert refused.status == 2 and name in refused.err and "--force" in refused.err
    assert files() == {Path(name): b"mine"}


@pytest.mark.slow
def test_an_edited_table_is_replaced_only_by_force(arrayswarm):
    write("runs.csv")
    assert arrayswarm(f"{COMPARE} --force").status == 0
    write("tables/summary.tex")
    before = files()
    for line in ("report .", COMPARE):
        assert "summary.tex has been edited" in arrayswarm(line).err
    assert files() == before
    assert arrayswarm("report . --force").status == 0
    assert "tabular" in Path("tables/summary.tex").read_text()


def test_a_record_cannot_lead_out_of_its_folder(arrayswarm):
    write("precious.txt", "")
    empty = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
    write("result/.solve-files.json", f'{{"../precious.txt": "{empty}"}}')
    assert arrayswarm("solve aperture10 --budget 50").status == 0
    assert Path("precious.txt").exists()


def test_solve_removes_only_its_own_files(arrayswarm):
    assert arrayswarm("solve taper20-front -a random --budget 5 --out .").status == 0
    write("design_in.csv", "x\n0\n0.5\n1\n1.5\n")
    write("p.toml", WEIGHTS.format("design_in.csv"))
    write("design_mm.csv"), write("designs/001.csv")
    assert arrayswarm("solve p.toml --budget 50 --out . --force").status == 0
    assert {path.as_posix() for path in files() if path.suffix == ".csv"} == {
        "design.csv", "design_in.csv", "design_mm.csv", "designs/001.csv"
    }  # fmt: skip


@pytest.mark.parametrize(
    "line", ["solve p.toml --budget 50 --out .", "export design.csv --format nec --out design.csv"]
)
def test_an_input_is_never_replaced(arrayswarm, line):
    write("design.csv", "x\n0\n0.5\n1\n1.5\n")
    write("p.toml", WEIGHTS.format("design.csv"))
    before = files()
    assert "design.csv is an input" in arrayswarm(f"{line} --force").err
    assert files() == before


def test_a_full_disk_leaves_the_old_result(arrayswarm, monkeypatch):
    def full(path, content):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    arrayswarm("solve aperture10 --budget 50")
    before = files()
    monkeypatch.setattr(Path, "write_bytes", full)
    refused = arrayswarm("solve aperture16 --budget 50 --force")
    assert refused.status == 2 and "pattern.png" in refused.err and "is kept" in refused.err
    assert files() == before


@pytest.mark.parametrize("plot", ["a.png", "a.pdf", "a.svg"])
@pytest.mark.slow
def test_measure_replaces_only_its_own_plot(arrayswarm, plot):
    write("a.csv", "x\n0\n0.5\n1\n"), write(plot)
    lines = [f"measure a.csv --plot {plot}{force}" for force in ("", " --force", " --scan 5")]
    assert [arrayswarm(line).status for line in lines] == [2, 0, 0]
    if plot == "a.svg":
        write(plot, Path(plot).read_text().replace("</svg>", "<text>mine</text></svg>"))
        assert arrayswarm(lines[0]).status == 2


@pytest.mark.slow
def test_a_study_finishes_although_nobody_reads_its_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-c", "from arrayswarm.cli.app import main; main()"]
    ended = subprocess.run(command + COMPARE.split(), stdout=writer, stderr=writer, cwd=tmp_path)
    os.close(writer)
    assert ended.returncode == 0 and len(load(tmp_path).runs) == 2
