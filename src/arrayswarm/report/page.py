"""The report: one self-contained page, and its tables and figures as files."""

import base64
from collections.abc import Iterator
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2

from arrayswarm.checks import choice
from arrayswarm.report import conclusions, text
from arrayswarm.report.figures import canvas, drawings
from arrayswarm.report.figures.drawings import Drawing
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.overall import overall
from arrayswarm.report.statistics.rankings import marked, rankings
from arrayswarm.report.tables import overviews, summary
from arrayswarm.report.tables.formats import write_tables
from arrayswarm.study.records import Results

FIGURE_FORMATS = ("svg", "pdf", "png")


def write_report(results: Results, directory: str | PathLike[str], *, figures: str = "svg") -> Path:
    """Write report.html, tables/ and figures/ (in the format `figures`); return the page's path."""
    choice("figure format", figures, FIGURE_FORMATS)
    directory = Path(directory)
    for folder in ("tables", "figures"):
        (directory / folder).mkdir(parents=True, exist_ok=True)
    problems = rankings(results)
    leading = [measures[0] for measures in problems]
    ranks = overall(leading)
    summaries = {s: summary.summary_table(s) for measures in problems for s in measures}
    medians = overviews.medians_table(leading, [marked(a) for a in results.algorithms])
    for name, group in {
        "summary": list(summaries.values()),
        "pairwise": [overviews.pairwise_table(s) for s in summaries if s.pairs],
        "medians": [medians],
        "ranks": [overviews.ranks_table(ranks)] if ranks else [],
    }.items():
        if group:
            write_tables(group, directory / "tables" / name)

    def saved(drawn: Iterator[Drawing], prefix: str = "") -> list[dict[str, Any]]:
        with canvas.house_style():
            stem = directory / "figures"
            return [_save(d, stem / f"{prefix}{d.name}.{figures}") for d in drawn if d.figure]

    styles = canvas.looks(results.algorithms)
    sections = [
        {
            "rankings": measures,
            "images": saved(
                drawings.of_problem(measures, styles),
                f"{text.for_file_name(measures[0].problem.label)}.",
            ),
        }
        for measures in problems
    ]
    page = _template().render(
        results=results,
        sections=sections,
        leading=leading,
        summaries=summaries,
        ranks=ranks,
        overall_images=saved(drawings.across_problems(ranks, leading, styles)) if ranks else [],
        versions=sorted({pair for run in results.runs for pair in run.versions.items()}),
    )
    path = directory / "report.html"
    path.write_text(page, encoding="utf-8", errors="replace")
    return path


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {
        "marked": marked,
        "inference": inference,
        "summary": summary,
        "overviews": overviews,
        "text": text,
        "conclusions": conclusions,
        "stylesheet": _read("page.css"),
    }
    return environment.from_string(_read("page.html"))


def _read(name: str) -> str:
    return files("arrayswarm.report").joinpath(name).read_text(encoding="utf-8")


def _save(drawing: Drawing, path: Path) -> dict[str, Any]:
    """Write a figure's file, and return what the page needs to hold it."""
    assert drawing.figure is not None
    picture = canvas.svg(drawing.figure).encode()
    if path.suffix == ".svg":
        path.write_bytes(picture)
    else:
        drawing.figure.savefig(path)
    return {
        "title": drawing.title,
        "caption": drawing.caption,
        "file": f"figures/{path.name}",
        "width": round(100 * drawing.figure.get_figwidth()),
        "source": f"data:image/svg+xml;base64,{base64.b64encode(picture).decode()}",
    }
