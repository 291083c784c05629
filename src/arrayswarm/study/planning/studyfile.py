"""Study files: the arguments of `compare`, in TOML."""

from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError, keywords
from arrayswarm.files.text import naming
from arrayswarm.files.toml import read_toml
from arrayswarm.references import import_from
from arrayswarm.study.benchmark.suites import get_suite
from arrayswarm.study.planning.entries import entries, is_file, labelled, tables

KEYS = (
    *("problems", "algorithms", "budget", "runs", "seed", "time_limit"),
    *("suite", "cases", "archive", "against", "shard"),
)


def expanded(problems: Any, **arguments: Any) -> dict[str, Any]:
    """A study's arguments. If `problems` is a study file, those that were given override it."""
    given = {key: value for key, value in arguments.items() if value is not None}
    if problems is None:
        return given
    listed = tables(problems)
    paths = [Path(table["name"]) for table in listed if is_file(table.get("name"))]
    for path in paths:
        study = read_toml(path)
        if study.keys() & {"problems", "algorithms", "suite"}:
            if len(listed) > 1:
                raise InputError(f"{path} is a study file, so it cannot be one problem of several")
            with naming(path):
                return _overridden(_read(study, path.parent, "suite" in given), given)
    return {"problems": listed, **given}


def _read(study: dict[str, Any], folder: Path, has_suite: bool) -> dict[str, Any]:
    keywords(study, KEYS, "key")
    if "suite" in study:
        get_suite(study["suite"])
    elif "problems" not in study and not has_suite:
        raise InputError("a study file needs a list of `problems`, or a `suite`")
    import_from(folder)
    for kind in ("problem", "algorithm"):
        if f"{kind}s" in study:
            entries(kind, study[f"{kind}s"])  # checked here, so that a complaint names the file
            study[f"{kind}s"] = tables(study[f"{kind}s"])
    for table in study.get("problems", []):
        if is_file(table["name"]):
            table["name"] = folder / table["name"]
    if "archive" in study:
        archives = study["archive"] if isinstance(study["archive"], list) else [study["archive"]]
        study["archive"] = [folder / one if isinstance(one, str) else one for one in archives]
    return study


def _overridden(study: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    if "algorithms" in given:  # a label picks the file's entry, with its options
        own = labelled("algorithm", study["algorithms"]) if "algorithms" in study else {}
        given["algorithms"] = [
            own.get(table["name"], table) if _is_bare_name(table) else table
            for table in tables(given["algorithms"])
        ]
    for table in study.get("problems", []) + study.get("algorithms", []):
        for key in given:
            table.pop(key, None)
    return study | given


def _is_bare_name(table: dict[str, Any]) -> bool:
    return list(table) == ["name"] and isinstance(table["name"], str)
