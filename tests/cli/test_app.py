import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from arrayswarm.problems.cases import CASES
from arrayswarm.study.catalog import ALGORITHMS

SHOW_IMPORTS = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from arrayswarm.cli.app import main
main()
"""


@pytest.mark.parametrize("line", ["--help", "list", "list --json", "solve --help"])
@pytest.mark.slow
def test_help_and_list_load_nothing_heavy(line):
    ran = subprocess.run(
        [sys.executable, "-c", SHOW_IMPORTS, *line.split()], capture_output=True, check=True
    )
    loaded = set(ran.stderr.decode().split())
    assert "typer" in loaded
    assert not loaded & {"numba", "pymoo", "pygmo", "scipy", "matplotlib"}


def test_version(arrayswarm):
    assert arrayswarm("--version").out == f"arrayswarm {version('arrayswarm')}\n"


def test_list(arrayswarm):
    listed, words = arrayswarm("list --json").json, arrayswarm("list").out.split()
    assert [case["name"] for case in listed["problems"]] == list(CASES)
    assert [algorithm["name"] for algorithm in listed["algorithms"]] == list(ALGORITHMS)
    assert {*CASES, *ALGORITHMS, "100,000", "-22.65", "Liu"} <= set(words)
    assert listed["problems"][0].keys() >= {"source", "budget", "published", "best_known"}
    suites = {suite["name"]: suite["problems"] for suite in listed["suites"]}
    assert list(suites) == ["core", "core-long", "papers", "fronts", "fronts-v1"]
    assert set(suites) <= set(words)
    assert "secant60" in suites["core"] and len(suites["papers"]) == 24


def test_init_keeps_an_existing_file(arrayswarm):
    Path("mine.toml").write_text("# mine")
    assert arrayswarm("init secant60 --out mine.toml").status == 2
    assert Path("mine.toml").read_text() == "# mine"
    assert arrayswarm("init secant60 --out mine.toml --force").status == 0
    assert Path("mine.toml").read_text() == arrayswarm("init secant60").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("init secant6", "did you mean 'secant60'"),
        ("init secant60 --out gone/a.toml", "a.toml"),
        ("measure gone.csv", "gone.csv: cannot be read"),
        ("measure .", "not a folder"),
    ],
)
def test_bad_input_is_one_line(arrayswarm, line, message):
    status, out, err = arrayswarm(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
