import base64
import csv
import math
import re
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from markdown_it import MarkdownIt
from report.reading import Page, page_text, read_csv, read_page, svg_texts, terminal, write
from report.synthetic import study

from arrayswarm.report import text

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


@pytest.fixture(scope="module")
def awkward():
    row = {label: [i + 0.5, i + 0.25, ERROR if i == 6 else i] for i, label in enumerate(LABELS)}
    return study({PROBLEM: row, "plain": row}, best_value=0)


@pytest.fixture(scope="module")
def folder(awkward, tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward") / "deep" / "study"
    write(awkward, folder, focus=LABELS[2], ioh=True)
    return folder


@pytest.mark.slow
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
    assert len(figures) == 4 + 2 * 3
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


@pytest.mark.parametrize(
    "name", ["summary", "pairwise", "medians", "means", "ranks", "focus-medians"]
)
def test_labels_stay_text_in_markdown(folder, name):
    source = (folder / "tables" / f"{name}.md").read_text(encoding="utf-8")
    page = Page(MarkdownIt().enable(["table", "strikethrough"]).render(source))
    assert set(LABELS) <= set(page.texts)
    assert page.tags <= {"h3", "p", "table", "thead", "tbody", "tr", "th", "td", "strong"}


def test_labels_stay_text_in_latex(folder):
    source = (folder / "tables" / "summary.tex").read_text(encoding="utf-8")
    assert r"\_my\_pso\_" in source
    assert r"\$\textbackslash{}frac\{\$ 5\% \& \#1 \textasciicircum{}" in source
    assert r"\textless{}script\textgreater{}" in source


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
    write(study({"p": {"a": [-8, {"best": -3, "trace": trace}]}}), tmp_path, ioh=True)
    manager.add_folder(str(tmp_path / "ioh"))
    assert manager.load()["raw_y"].to_list() == [2, -8, math.inf, 2.5, -3]


def test_runs_csv_keeps_full_precision(tmp_path):
    value = np.float64(-22.1) / 3
    results = study({"p": {"a": [{"best": value, "metrics": {"psll_db": value}}, (1, 2), "boom"]}})
    write(results, tmp_path)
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
    write(results, tmp_path)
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
        ({"a": [1e200, 1e200], "b": [0, 1]}, ("f1",), "too few runs"),
        ({"a": [[]], "b": ["boom"]}, ("f1", "f2"), "a came closest"),
        ({"a": [[[0, 1, 2], [1, 0, 2]]], "b": [[]]}, ("f1", "f2", "f3"), "projected"),
    ],
)
@pytest.mark.slow
def test_odd_studies_get_a_report(outcomes, objectives, words, tmp_path):
    results = study({"p": outcomes}, objectives=objectives)
    write(results, tmp_path)
    assert words in " ".join(read_page(tmp_path).texts)
    assert "nan" not in terminal(results)


def test_the_users_matplotlib_settings_neither_matter_nor_change(tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        write(study({"p": {"a_b": [1]}}), tmp_path)
        assert matplotlib.rcParams["svg.fonttype"] == "path"
    assert "a_b" in svg_texts(tmp_path / "figures" / "p.final.svg")


def test_a_start_is_marked_wherever_its_algorithm_is_named(tmp_path):
    long = "informed-" + "x" * 60
    row = {long: [1, 2], "plain": [3, 4], "warm": [5, "boom"]}
    results = study({"p": row, "q": row}, starts=[long, "warm"], best_value=0)
    write(results, tmp_path, focus="plain")
    for path in (tmp_path / "tables").glob("*.md"):
        source = path.read_text("utf-8")
        assert f"{long}‡" in source and "‡ uses an informed start" in source, path.name
        assert "plain‡" not in source and "†" not in source
        assert r"warm$^{\ddagger}$" in path.with_suffix(".tex").read_text("utf-8")
        assert "uses_start" in path.with_suffix(".csv").read_text("utf-8")
    for path in (tmp_path / "figures").iterdir():
        assert {"xxx‡", "arm‡", "lain"} <= {words[-4:] for words in svg_texts(path)}, path.name
        assert "‡ uses an informed start" in svg_texts(path)
    assert [run["uses_start"] for run in read_csv(tmp_path / "runs.csv")[1:3]] == ["True", "False"]
    assert terminal(results).count("warm^") == 2 + 1 + 2  # ranked, across problems, and failed
    assert "warm‡" in page_text(tmp_path)


def test_a_label_that_looks_marked_is_not(tmp_path):
    row = {"a†": [1], "b‡": [2]}
    results = study({"p": row, "q": row})
    write(results, tmp_path)
    assert "a†" in terminal(results)
    assert "uses" not in terminal(results) + page_text(tmp_path)


def test_long_labels_stay_distinct_in_a_figure(tmp_path):
    write(study({"p": {f"{'x' * 30}{i}{'y' * 30}": [i] for i in range(2)}}), tmp_path)
    assert len({one for one in svg_texts(tmp_path / "figures" / "p.final.svg") if "…" in one}) == 2


def test_the_csv_files_keep_the_released_columns(tmp_path):
    row = {"a": [1], "b": [2]}
    write(study({"p": row, "q": row}, derivatives=["a"], starts=["a", "b"]), tmp_path)
    for name, columns in {
        "summary": "problem,measure,rank,algorithm,uses_derivatives,runs,feasible,failed,median,q1,"
        "q3,iqr,best,median_violation,best_violation,evaluations,seconds,median_low,median_high,"
        "p_holm,superiority,target,successes,success_rate,expected_evaluations",
        "pairwise": "problem,measure,first,second,superiority,p,p_holm,significant",
        "medians": "problem,measure,median a†,median b",
        "ranks": "algorithm,mean_rank,first_places,leader_wins,leader_losses,p_holm",
    }.items():
        assert (tmp_path / "tables" / f"{name}.csv").read_text("utf-8").startswith(f"{columns},")


def test_the_best_and_its_ties_are_bold(tmp_path):
    row = {"a": [1.0, 1.0, 7.0], "b": [1.005] * 3, "c": [1.02] * 3, "d": [-5, (0, 1), (0, 1)]}
    write(study({"p": row}), tmp_path)
    bold = {
        name: re.findall(r"\*\*(.+?)\*\*", (tmp_path / "tables" / f"{name}.md").read_text("utf-8"))
        for name in ("summary", "medians", "means")
    }
    assert sorted(bold["summary"]) == bold["medians"] == ["1.0000", "1.0050"]
    assert bold["means"] == ["1.0050 ± 0"]  # not d, whose mean leaves out two runs
    assert "| (-5.0000) |" in (tmp_path / "tables" / "means.md").read_text("utf-8")


def test_the_page_says_how_the_runs_were_made(tmp_path):
    versions = [
        {"versions": {"numpy": v, "machine": "Linux Z80"}, "best": 1} for v in ("2.0", "2.1")
    ]
    results = study({"p": {"a": versions, "b": [2]}}, published=-25.0, best_known=-22.0)
    seeing = replace(results.algorithms[0], sees_terms=True)
    write(replace(results, algorithms=(seeing, results.algorithms[1])), tmp_path)
    for words in (
        "Seeds: 0 to 1 for a; 0 for b.",
        "Versions: numpy 2.0 and 2.1.",
        "Machine: Linux Z80.",
        "-25.00 dB, may lie beyond reach",
        "a also sees each sidelobe",
        "expected running time (ERT)",
    ):
        assert words in page_text(tmp_path)
    write(study({"p": {"a": [1]}}, published=-20.0, best_known=-22.0), tmp_path)
    assert "beyond reach" not in page_text(tmp_path)
    assert "Machine: not recorded" in page_text(tmp_path)


def test_an_unfinished_study_says_how_many_runs_are_done(tmp_path):
    missing = [("p", label, seed) for label in "abc" for seed in range(2, 12)]
    results = study({"p": {"a": [1, 2], "b": [3, 4], "c": [5, 6]}}, missing=missing)
    write(results, tmp_path)
    assert "6 of 36 runs" in page_text(tmp_path) and "6 of 36 runs" in terminal(results)
    assert "30 planned runs" in (tmp_path / "tables" / "medians.tex").read_text("utf-8")
