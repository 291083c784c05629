"""The table of each algorithm's settings, source and version."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from arrayswarm.report import marks, notes
from arrayswarm.report.tables import summary
from arrayswarm.report.tables.table import Column, ReportTable, Row
from arrayswarm.study.catalog import BASELINES, library_of
from arrayswarm.study.records import AlgorithmInfo, Results

_OWN_CODE = "own code"
_NOT_SETTINGS = ("name", "class", "code", "own")
_LONGEST = 400  # characters that a reader is shown; the CSV file has all


def settings_table(results: Results, algorithms: Sequence[AlgorithmInfo]) -> ReportTable:
    rows = [_row(results, algorithm) for algorithm in algorithms]
    shown = {algorithm.label: _in_words(algorithm.settings) for algorithm in algorithms}
    columns = [
        summary.ALGORITHM,
        Column("Source", lambda row: "{source} {version}".format(**row), numeric=False, longest=16),
        Column("Settings", lambda row: shown[row["algorithm"]], numeric=False, longest=42),
    ]
    legend = [
        "A setting that is not shown has its source's default.",
        *notes.by_authors(algorithms),
    ]
    if any(row["source"] == _OWN_CODE for row in rows):
        legend.append("The version of a user's own code is a checksum of it.")
    return ReportTable("The algorithms and their settings", columns, rows, legend, algorithms)


def _row(results: Results, algorithm: AlgorithmInfo) -> Row:
    settings = algorithm.settings
    source = _OWN_CODE if algorithm.code or settings.get("code") else library_of(settings)
    runs = [run for run in results.runs if run.algorithm == algorithm.label]
    versions = sorted({run.versions[source] for run in runs if source in run.versions})
    if source == _OWN_CODE:
        code = json.dumps(algorithm.code or settings["code"], sort_keys=True)
        versions = [hashlib.sha256(code.encode()).hexdigest()[:8]]
    return {
        "algorithm": algorithm.label,
        "name": str(settings.get("class") or settings.get("name") or algorithm.label),
        "source": source,
        "version": " and ".join(versions),
        "settings": json.dumps(settings),
        "note": algorithm.note,
        **marks.fields(algorithm),
    }


def _in_words(settings: dict[str, Any]) -> str:
    options = settings.get("options")
    given = {key: value for key, value in settings.items() if key not in _NOT_SETTINGS}
    words = _word(options if isinstance(options, dict) and "code" in settings else given)[1:-1]
    words = words if len(words) <= _LONGEST else f"{words[:_LONGEST]}..."
    name = str(settings.get("class") or settings.get("name") or "")
    about = name if "code" in settings else BASELINES.get(name, name)
    if settings.get("population"):
        about = about.partition("; its population")[0]
    return "; ".join(filter(None, [about, words]))


def _word(value: Any) -> str:
    if isinstance(value, dict):
        parts = (
            f"{key}={_word(item)}" for key, item in value.items() if item not in (None, {}, [])
        )
        return f"({', '.join(parts)})"
    if isinstance(value, list):
        return f"({', '.join(map(_word, value))})"
    return f"{value:g}" if isinstance(value, float) else str(value)
