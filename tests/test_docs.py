"""The examples in the README and the docs run, and their links lead somewhere.

Python blocks run in one namespace for each page, and so does each `arrayswarm` line of an sh block.
A block whose first line is `# name.ext` is saved as that file instead. Console blocks do not run.
"""

import importlib.util
import re
import shlex
from pathlib import Path

import matplotlib
import pytest

from arrayswarm.cli.app import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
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


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
