"""The folder of a report, and which files in it an earlier report wrote."""

import re
from pathlib import Path

from arrayswarm.files.outputs import OutputFolder

PAGE = "report.html"
RECORD = ".report-files.json"
_TABLES = ("summary", "medians", "means", "settings")
_IN_EVERY_REPORT = (
    *(PAGE, "runs.csv"),
    *(f"tables/{name}.{form}" for name in _TABLES for form in ("csv", "md", "tex")),
)
_OUR_PAGE = "Which is best here, and is the difference real?"


def report_folder(path: Path, force: bool) -> OutputFolder:
    return OutputFolder(path, RECORD, _unrecorded, force)


def check_folder(path: Path, force: bool) -> None:
    """Refuse, before a study begins, a folder in which its report would lose a user's file."""
    folder = report_folder(path, force)
    folder.check([*_IN_EVERY_REPORT, *folder.recorded])


def _unrecorded(folder: Path) -> list[str]:
    """Release 0.1.0 kept no record, so its files are known by its page and by what they hold."""
    page = (folder / PAGE).read_text("utf-8", errors="replace") if (folder / PAGE).is_file() else ""
    found = [PAGE] if _OUR_PAGE in page else []
    if _is_table_of_runs(folder / "runs.csv") and (found or (folder / "study.sqlite").is_file()):
        found.append("runs.csv")
    if PAGE not in found:
        return found
    tables = "summary|pairwise|medians|ranks"
    if "<dt>Win</dt>" in page:  # a later release's, in a folder that was copied without its record
        tables += "|means|ranks-pairwise|ranks-by-budget|focus|focus-medians|designs|settings"
    figures = re.findall(r'class="file">(figures/[\w.-]+)\.\w+<', page)
    for path in (
        path for name in ("tables", "figures", "ioh") for path in folder.glob(f"{name}/**/*")
    ):
        name = path.relative_to(folder).as_posix()
        stem, _, suffix = name.rpartition(".")
        if re.fullmatch(rf"tables/({tables})\.(csv|md|tex)", name):
            found.append(name)
        elif stem in figures and suffix in ("svg", "pdf", "png"):
            if b"matplotlib" in path.read_bytes():
                found.append(name)
        elif re.fullmatch(r"ioh/algorithm-[^/]+/IOHprofiler_f\d+\.json", name):
            index = path.read_text("ascii", errors="replace")
            data = re.findall(r'"path": "([^"]+)"', index)
            if '"suite": "arrayswarm"' in index:
                found += [name, *(f"{name.rpartition('/')[0]}/{file}" for file in data)]
    return found


def _is_table_of_runs(path: Path) -> bool:
    header = b"problem,algorithm,seed,evaluations,best,feasible,psll_db,"
    return path.is_file() and path.read_bytes().startswith(header)
