"""The report as one self-contained page."""

import base64
from importlib.resources import files
from typing import NamedTuple

import jinja2

from arrayswarm.report import conclusions, marks, notes, text
from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics import inference
from arrayswarm.report.tables import summary, table
from arrayswarm.report.tables.runs import failures_table, tracebacks

PIXELS_IN_AN_INCH = 105


class Picture(NamedTuple):
    title: str
    caption: str
    file: str
    inches: float  # its width
    svg: bytes

    @property
    def width(self) -> int:
        return round(PIXELS_IN_AN_INCH * self.inches)

    @property
    def source(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"


def render(contents: Contents, overall: list[Picture], of_problems: list[list[Picture]]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    said: set[str] = set()

    def once(sentences: list[str]) -> str:
        """Leave out what the page has said before, as it would under each of many tables."""
        new = [sentence for sentence in sentences if sentence not in said]
        said.update(new)
        return " ".join(new)

    environment.globals |= {
        "once": once,
        "conclusions": conclusions,
        "inference": inference,
        "marks": marks,
        "name": table.name,
        "notes": notes,
        "text": text,
    }
    return environment.from_string(_read("page.html")).render(
        contents=contents,
        results=contents.results,
        leading=contents.leading,
        ranks=contents.ranks,
        medians=[summary.median(contents.summaries[one].rows[0]) for one in contents.leading],
        failures=failures_table(contents.results),
        tracebacks=tracebacks(contents.results),
        overall_pictures=overall,
        problem_pictures=of_problems,
        stylesheet=_read("page.css"),
    )


def _read(name: str) -> str:
    return files("arrayswarm.report").joinpath(name).read_text(encoding="utf-8")
