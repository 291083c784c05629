"""The examples in the README and the docs run, their links lead somewhere, and tables render.

Python blocks run in one namespace for each page, and so does each `arrayswarm` line of an sh block.
A block whose first line is `# name.ext` is saved as that file instead. Console blocks do not run.
The pages of measurements in comparisons/ have only their links and tables checked.
"""

import ast
import importlib.util
import re
import runpy
import shlex
from pathlib import Path

import matplotlib
import pytest
from markdown_it import MarkdownIt

from arrayswarm.cli.app import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
MEASUREMENTS = sorted(ROOT.glob("comparisons/*.md"))
each_page_and_measurement = pytest.mark.parametrize(
    "page", PAGES + MEASUREMENTS, ids=lambda page: page.relative_to(ROOT).as_posix()
)


@each_page
@pytest.mark.slow
def test_examples_run(page, tmp_path, monkeypatch):
    text, names = page.read_text("utf-8"), {"__name__": "__main__"}
    if "import pygmo" in text and not importlib.util.find_spec("pygmo"):
        pytest.skip("needs pygmo")
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if file := re.match(r"# ([\w-]+\.\w+)\n", block):
            Path(file[1]).write_text(block[file.end() :], "utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "sh":
            for arguments in re.findall(r"^arrayswarm (.*)", block.replace("\\\n", " "), re.M):
                with pytest.raises(SystemExit) as stop:
                    main(shlex.split(arguments, comments=True))
                assert not stop.value.code, arguments


@each_page_and_measurement
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@each_page_and_measurement
def test_tables_render_as_written(page):
    """A table takes the text that follows it for rows, and drops cells that its header lacks."""
    text = page.read_text("utf-8")
    for token in MarkdownIt().enable("table").parse(text):
        if token.type not in ("table_open", "paragraph_open"):
            continue
        lines = text.splitlines()[slice(*token.map)]
        bars = [len(re.findall(r"(?<!\\)\|", line)) for line in lines]
        for line, count in zip(lines, bars, strict=True):
            if token.type == "table_open":
                assert line.startswith("|") and count == bars[0], line
            else:
                assert not line.startswith("|"), line


@pytest.mark.parametrize("old", ["", "\n", "\n| old |\n", "\n| old |\n\n"])
def test_a_generated_table_stands_apart_from_the_text(old, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"<!-- name -->\n{old}Text.\n", "utf-8")
    runpy.run_path(ROOT / "comparisons/pages.py")["fill"](page, "name", [["a"], ["b|c"]])
    assert page.read_text("utf-8") == "<!-- name -->\n\n| a |\n| --- |\n| b\\|c |\n\nText.\n"


@each_page
def test_examples_use_only_listed_names(page):
    if page.name == "extending.md":  # it teaches the internals, which are no promise
        return
    api = (ROOT / "docs/api.md").read_text("utf-8")
    listed = set()
    for modules, names in re.findall(r"^\| (`arrayswarm.*?) \| (.*?) \|", api, re.M):
        for module in re.findall(r"`(.*?)`", modules):
            listed |= {f"{module}.{name}" for name in re.findall(r"`(.*?)`", names)}
            listed.add(module)
    code = "".join(re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))
    used = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom):
            used |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute):
            used.add(ast.unparse(node))
    assert {name for name in used if re.fullmatch(r"arrayswarm[.\w]+", name)} <= listed
