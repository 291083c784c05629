"""The tables compile with plain pdflatex, and can be read."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from report.synthetic import study

from arrayswarm.report.contents import Contents
from arrayswarm.report.tables.latex import latex
from arrayswarm.report.tables.spelling import distinct_spellings, spelling

LABELS = [
    *("(μ,λ)-ES", "Рой частиц", "Roy chastits", "粒子群", "粒子", "🐺\ufe0f GWO", "늑대 かな"),
    *("Müller-Øst ąę ğ", r"$\frac{$ 5% & #1 ^~_", "[x]*<\"a\" `b` 'c'>|", "a†", "W" * 70),
    *("ΑΩ ذئب", "pygmo-cmaes"),
]
# This takes the place of the safety net, and logs how far it would have shrunk each part.
PREAMBLE = r"""\documentclass{article}\usepackage{booktabs, graphicx}
\renewcommand{\resizebox}[3]{\sbox0{#3}\typeout{width \the\wd0: \the\linewidth}\usebox0}"""
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")


def compiled(source, folder, preamble=PREAMBLE):
    document = rf"{preamble}\begin{{document}}{source}\end{{document}}"
    (folder / "paper.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"]
    ended = subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "paper.log").read_text(errors="replace")
    assert ended.returncode == 0, log[-1000:]
    assert "Missing character" not in log and "Float too large" not in log
    return log


@pytest.fixture(scope="module")
def source():
    rng = np.random.default_rng(0)
    outcomes = {
        f"задача-{scale}": {
            label: [*(-scale * rng.uniform(1, 2, 6)), (0, 0.5), "boom"] for label in LABELS
        }
        for scale in np.geomspace(1e-12, 1e9, 8).round(12)
    }
    results = study(outcomes, derivatives=LABELS[:2], starts=LABELS[1:3], best_value=-1)
    return "".join(map(latex, Contents(results, focus=LABELS[0]).tables.values()))


@needs_latex
@pytest.mark.slow
def test_fourteen_algorithms_with_any_labels_fit_the_page_unshrunk(source, tmp_path):
    widths = re.findall(r"width ([\d.]+)pt: ([\d.]+)pt", compiled(source, tmp_path))
    assert len(widths) == source.count(r"\toprule")
    assert max(float(width) / float(room) for width, room in widths) < 1.03


@needs_latex
def test_the_tables_compile_in_two_columns(source, tmp_path):
    preamble = r"\documentclass[twocolumn]{article}\usepackage{booktabs, graphicx}"
    assert "Overfull" not in compiled(source, tmp_path, preamble)


@needs_latex
def test_every_script_compiles(tmp_path):
    codes = [*range(0x530), *range(0x1E00, 0x2200), *range(0x2200, 0x20000, 211)]
    starts = range(0, len(codes), 8)
    outcomes = {"".join(map(chr, codes[i : i + 8])): {"a": [1]} for i in starts}
    compiled(latex(Contents(study(outcomes)).tables["medians"]), tmp_path)


@pytest.mark.slow
def test_a_split_table_loses_no_cell():
    medians = [f"{10 + problem}.{100 + i}" for problem in range(50) for i in range(14)]
    outcomes = {
        f"p{problem}": {f"a{i}": [float(medians[14 * problem + i])] for i in range(14)}
        for problem in range(50)
    }
    source = latex(Contents(study(outcomes)).tables["medians"])
    assert sorted(re.findall(r"\d\d\.\d\d\d", source)) == medians
    assert source.count("p49 &") == source.count(r"\toprule") / 2 > 1


@pytest.mark.parametrize(
    ("label", "spelt"),
    [
        ("(μ,λ)-ES", "(μ,λ)-ES"),
        ("Рой частиц", "Roy chastits"),
        ("Mu\u0308ller", "Müller"),
        ("늑대", "NeugDae"),
        ("🐺\ufe0f", "[wolf face]"),
        ("粒子", "U+7C92 U+5B50"),
    ],
)
def test_spelling(label, spelt):
    assert spelling(label) == spelt


def test_labels_that_are_spelt_alike_stay_distinct(source):
    labels = ["Рой", "Roy", "Roy (2)", "Roy ", "\N{GREEK CAPITAL LETTER ALPHA}", "A"]
    spellings = distinct_spellings(labels)
    assert len(set(spellings.values())) == len(labels) and spellings["Roy"] == "Roy"
    assert "Roy chastits (2)" in source
