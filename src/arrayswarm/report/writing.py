"""Writing a report: its page, with runs.csv, the tables and the figures as files beside it."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from arrayswarm.checks import choice
from arrayswarm.report import folder, page, text
from arrayswarm.report.contents import Contents
from arrayswarm.report.figures import canvas, drawings
from arrayswarm.report.figures.drawings import Drawing
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.ioh import ioh_files
from arrayswarm.report.page import Picture
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables.designs import result_files
from arrayswarm.report.tables.formats import in_each_format
from arrayswarm.report.tables.runs import runs_csv

FIGURE_FORMATS = ("svg", "pdf", "png")


def write_report(
    contents: Contents,
    directory: str | PathLike[str],
    *,
    figures: str = "svg",
    ioh: bool = False,
    force: bool = False,
) -> Path:
    """Write the report, with figure files in the format `figures`, and return the page's path.

    The figures in other formats and the IOHprofiler export of an earlier report are made again.
    """
    choice("figure format", figures, FIGURE_FORMATS)
    directory, results = Path(directory), contents.results
    target = folder.report_folder(directory, force)
    earlier = target.own
    formats = {figures} | {
        name.rpartition(".")[2] for name in earlier if name.startswith("figures/")
    }
    images: dict[str, bytes] = {}

    def saved(drawn: Iterable[Drawing], prefix: str = "") -> list[Picture]:
        pictures = []
        for name, title, caption, figure in drawn:
            if figure is not None:
                stem = f"figures/{prefix}{name}"
                svg = canvas.saved(figure, "svg")
                for form in sorted(formats):
                    images[f"{stem}.{form}"] = svg if form == "svg" else canvas.saved(figure, form)
                inches = figure.get_figwidth()
                pictures.append(Picture(title, caption, f"{stem}.{figures}", inches, svg))
        return pictures

    def of_problem(measures: list[Ranking]) -> list[Picture]:
        problem = measures[0].problem
        looks = Looks([algorithm.on(problem) for algorithm in contents.by_rank], contents.focus)
        return saved(drawings.of_problem(measures, looks), f"{text.for_file_name(problem.label)}.")

    looks = Looks(contents.by_rank, contents.focus)
    with canvas.house_style():
        overall = saved(drawings.across_problems(contents.ranks, contents.leading, looks))
        of_problems = list(map(of_problem, contents.problems))
    texts = {
        folder.PAGE: page.render(contents, overall, of_problems),
        "runs.csv": runs_csv(results, contents.leading),
    }
    for name, tables in contents.tables.items():
        texts |= {
            f"tables/{name}.{form}": source for form, source in in_each_format(tables).items()
        }
    for ranking in contents.leading:
        texts |= result_files(ranking)
    if ioh or any(name.startswith("ioh/") for name in earlier):
        texts |= {f"ioh/{name}": source for name, source in ioh_files(results).items()}
    files = {name: source.encode(errors="replace") for name, source in texts.items()}
    target.write(files | images)
    return directory / folder.PAGE
