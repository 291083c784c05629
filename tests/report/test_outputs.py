import base64
import csv
import io
import math
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from markdown_it import MarkdownIt
from report.synthetic import study
from rich.console import Console

from arrayswarm.checks import InputError
from arrayswarm.report import text
from arrayswarm.report.ioh import write_ioh
from arrayswarm.report.page import write_report
from arrayswarm.report.tables.overviews import write_runs_csv
from arrayswarm.report.terminal import summary_tables

LABELS = [
    "<script>alert(1)</script>",
    "\"a\", 'b' onload=x",
    "=SUM(A1)",
    "_my_pso_",
    r"$\frac{$ 5% & #1 ^~",
    "[bold]x[/y] :smile:",
    "../../a|b `c` *d*",
]
PROBLEM = "../<b>$_$</b>"
ERROR = "ValueError: <img src=x> [/red] \x1b[2J"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_page(folder):
    return Page((folder / "report.html").read_text(encoding="utf-8"))


def terminal(results):
    console = Console(file=io.StringIO(), width=80)
    for part in summary_tables(results):
        console.print(part)
    return console.file.getvalue()


def svg_texts(path):
    return ["".join(node.itertext()) for node in ElementTree.parse(path).findall(".//{*}text")]


@pytest.fixture(scope="module")
def awkward():
    row = {label: [i + 0.5, i + 0.25, ERROR if i == 6 else i] for i, label in enumerate(LABELS)}
    return study({PROBLEM: row, "plain": row})


@pytest.fixture(scope="module")
def folder(awkward, tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward") / "deep" / "study"
    write_report(awkward, folder)
    write_runs_csv(awkward, folder / "runs.csv")
    write_ioh(awkward, folder / "ioh")
    return folder


def test_labels_and_errors_stay_text_in_the_page(folder):
    page = read_page(folder)
    assert {*LABELS, PROBLEM, ERROR} <= set(page.texts)
    assert "script" not in page.tags
    assert not [name for name, _ in page.attributes if name.startswith("on")]


def test_the_page_is_self_contained(folder):
    links = [value for name, value in read_page(folder).attributes if name in ("src", "href")]
    assert all(link.startswith(("#", "data:image/svg+xml;base64,")) for link in links)
    pictures = {base64.b64decode(link.split(",")[1]) for link in links if link[0] != "#"}
    assert pictures == {path.read_bytes() for path in (folder / "figures").iterdir()}


def test_labels_stay_text_in_every_figure(folder):
    figures = list((folder / "figures").iterdir())
    assert len(figures) == 2 + 2 * 3
    for path in figures:
        assert set(LABELS) <= set(svg_texts(path)), path.name


def test_no_label_starts_a_formula(folder):
    for path in folder.rglob("*.csv"):
        with path.open(newline="", encoding="utf-8") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]
    labels = {row["algorithm"] for row in read_csv(folder / "runs.csv")}
    assert labels == {*LABELS, "'=SUM(A1)"} - {"=SUM(A1)"}
    assert [text.for_spreadsheet(f"{start}1")[0] for start in ("+", "-", "@", "\t", " =")] == [
        "'"
    ] * 5


@pytest.mark.parametrize("name", ["summary", "pairwise", "medians", "ranks"])
def test_labels_stay_text_in_markdown(folder, name):
    source = (folder / "tables" / f"{name}.md").read_text(encoding="utf-8")
    page = Page(MarkdownIt().enable(["table", "strikethrough"]).render(source))
    assert set(LABELS) <= set(page.texts)
    assert page.tags <= {"h3", "p", "table", "thead", "tbody", "tr", "th", "td"}


def test_labels_stay_text_in_latex(folder):
    source = (folder / "tables" / "summary.tex").read_text(encoding="utf-8")
    assert r"\_my\_pso\_" in source
    assert r"\$\textbackslash{}frac\{\$ 5\% \& \#1 \textasciicircum{}" in source
    assert r"\textless{}script\textgreater{}" in source


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_tables_compile(folder, tmp_path):
    tables = "".join(path.read_text(encoding="utf-8") for path in folder.rglob("*.tex"))
    preamble = r"\documentclass{article}\usepackage{booktabs, graphicx, longtable}"
    document = rf"{preamble}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "paper.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_labels_stay_text_in_the_terminal(awkward):
    shown = terminal(awkward)
    assert all(label in shown for label in [*LABELS, PROBLEM])
    assert "2 runs failed" in shown
    assert "[/red]" in shown
    assert "\x1b" not in shown


def test_file_names_are_safe_and_distinct(folder):
    written = [path for path in folder.parent.parent.rglob("*") if path.is_file()]
    assert all(folder in path.parents for path in written)
    assert all(
        re.fullmatch(r"[\w.-]+", part) for p in written for part in p.relative_to(folder).parts
    )
    labels = ["a b", "a-b", "A-b", "a/b", "", "粒子", "群", "x" * 300, "x" * 301]
    assert len({text.for_file_name(label).lower() for label in labels}) == len(labels)


def test_iohinspector_reads_the_export(folder):
    manager = pytest.importorskip("iohinspector").DataManager()
    manager.add_folder(str(folder / "ioh"))
    assert {algorithm.name for algorithm in manager.algorithms} == set(LABELS)
    assert {function.name for function in manager.functions} == {PROBLEM, "plain"}
    assert manager.n_runs == 2 * (7 * 3 - 1)
    data = manager.select(function_ids=[1], algorithms=[LABELS[1]]).load(monotonic=False)
    second = [row[1:] for row in data["run_id", "evaluations", "raw_y"].rows() if row[0] == 2]
    assert second == [(1, 11.25), (101, 1.25), (1000, 1.25)]


def test_exported_infeasible_points_lie_above_every_feasible_one(tmp_path):
    manager = pytest.importorskip("iohinspector").DataManager()
    trace = np.array([[1, math.inf, math.inf], [2, -99, 0.5], [7, -3, 0]])
    write_ioh(study({"p": {"a": [-8, {"best": -3, "trace": trace}]}}), tmp_path)
    manager.add_folder(str(tmp_path))
    assert manager.load()["raw_y"].to_list() == [2, -8, math.inf, 2.5, -3]


def test_fronts_cannot_be_exported(tmp_path):
    with pytest.raises(InputError, match="one objective"):
        write_ioh(study({"p": {"a": [[[0, 1]]]}}, objectives=("f1", "f2")), tmp_path)


def test_runs_csv_keeps_full_precision(tmp_path):
    value = np.float64(-22.1) / 3
    results = study({"p": {"a": [{"best": value, "metrics": {"psll_db": value}}, (1, 2), "boom"]}})
    write_runs_csv(results, tmp_path / "runs.csv")
    good, infeasible, failed = read_csv(tmp_path / "runs.csv")
    assert ",".join(good).startswith("problem,algorithm,seed,evaluations,best,feasible,psll_db,sec")
    assert float(good["best"]) == float(good["psll_db"]) == value
    assert [row["feasible"] for row in (good, infeasible, failed)] == ["True", "False", "False"]
    assert (infeasible["violation"], failed["error"]) == ("2", "boom")


def test_the_terminal_table_keeps_every_digit_in_80_columns():
    runs = [{"best": -k * 1.23456e100, "evaluations": 5_000_000, "seconds": 1234.5} for k in (1, 3)]
    shown = terminal(study({"p": {"z" * 60: runs}}))
    assert max(map(len, shown.splitlines())) <= 80
    row = next(line for line in shown.splitlines() if "5,000,000" in line).split()
    assert row[2:] == ["-2.4691e+100", "1.23e+100", "-3.7037e+100", "2/2", "5,000,000", "1234.50"]
    assert "…" not in shown


def test_derivatives_are_marked_and_the_best_design_drawn(tmp_path):
    design = (np.arange(8) / 2, np.zeros(8), np.ones(8, complex))
    best = {"best": -12.8, "design": design, "metrics": {"psll_db": -12.8}}
    results = study(
        {"case": {"pso": [-5], "minimax": [-6, best]}},
        derivatives=["minimax"],
        published=-13.5,
        best_known=-14.25,
        regions=[{"start": 20, "stop": 90, "upper": -15}],
    )
    write_report(results, tmp_path)
    assert re.search(r"minimax\* .*\* uses derivatives", terminal(results), re.DOTALL)
    page = " ".join(read_page(tmp_path).texts)
    assert "† uses derivatives" in page
    assert "From minimax†, seed 1: PSLL -12.80 dB; published -13.50 dB; best known -14.25" in page
    drawn = " ".join(svg_texts(tmp_path / "figures" / "case.design.svg"))
    assert all(words in drawn for words in ("Mask", "13.50 dB", "14.25 dB"))
    rows = read_csv(tmp_path / "tables" / "summary.csv")
    assert [row["uses_derivatives"] for row in rows] == ["True", "False"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("outcomes", "objectives", "words"),
    [
        ({}, ("f1",), "no finished runs"),
        ({"a": [0]}, ("f1",), "only algorithm"),
        ({"a": ["boom"]}, ("f1",), "1 run failed"),
        ({"a": [(1, 1)], "b": [(1, math.inf)]}, ("f1",), "a came closest"),
        ({"粒子群": [-math.inf, 0], "b": [math.nan, 1e30]}, ("psll_db",), "too few runs"),
        ({"a": [[]], "b": ["boom"]}, ("f1", "f2"), "a came closest"),
        ({"a": [[[0, 1, 2], [1, 0, 2]]], "b": [[]]}, ("f1", "f2", "f3"), "projected"),
    ],
)
def test_odd_studies_get_a_report(outcomes, objectives, words, tmp_path):
    results = study({"p": outcomes}, objectives=objectives)
    write_report(results, tmp_path)
    write_runs_csv(results, tmp_path / "runs.csv")
    assert words in " ".join(read_page(tmp_path).texts)
    assert "nan" not in terminal(results)


def test_the_users_matplotlib_settings_neither_matter_nor_change(tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        write_report(study({"p": {"a_b": [1]}}), tmp_path)
        assert matplotlib.rcParams["svg.fonttype"] == "path"
    assert "a_b" in svg_texts(tmp_path / "figures" / "p.final.svg")
