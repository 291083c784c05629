"""Saving and showing what `solve` found. Both functions tell whether every requirement is met."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from arrayswarm.cli.built import assumptions
from arrayswarm.cli.findings import Findings, shown
from arrayswarm.cli.folder import design_files, save
from arrayswarm.cli.printing import console, table, to_json
from arrayswarm.cli.proof import defaults_text, proof_record, proof_text
from arrayswarm.families.defaults import defaults, narrowing
from arrayswarm.files.text import table_text
from arrayswarm.files.units import Scale
from arrayswarm.plots.sheet import front_sheet, picture
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.report.text import for_spreadsheet
from arrayswarm.solving import Front, Solution
from arrayswarm.study.running.run import package_versions


def save_solution(solution: Solution, name: str, scale: Scale, folder: Path, force: bool) -> bool:
    findings = Findings(solution, solution.problem.evaluator)
    files = design_files(solution, scale) | {
        "result.json": _record(solution, name, scale, _outcome(solution, findings)),
        "pattern.png": picture(findings.sheet(f"{name}: the design")),
    }
    save(folder, files, force)

    print(f"{name}: {_effort(solution)}\n{_assumptions(solution)}\n")
    findings.show(scale)
    _announce(folder, files)
    print(f"The design {findings.verdict}.")
    if text := proof_text(solution):
        print(text)
    elif solution.stopped and solution.beams:
        print("The search was cut short, so the beams' codes may be plainly rounded.")
    elif findings.missed and solution.stopped:
        print("The search was cut short: give it more time, or relax the limits.")
    elif findings.missed:
        print("Try a larger --budget or another --seed, or relax the limits.")
    if not text:
        _name_defaults(solution)
    return not findings.missed


def save_front(front: Front, name: str, scale: Scale, folder: Path, force: bool) -> bool:
    columns = zip(map(for_spreadsheet, front.objectives), front.values.T, strict=True)
    files = {"front.csv": table_text(dict(columns)).encode()}
    found, points = [], []
    for number, solution in enumerate(front, start=1):
        tables = design_files(solution, scale, number)
        files |= tables
        found.append(Findings(solution, solution.problem.evaluator))
        points.append({"design": next(iter(tables)), **_outcome(solution, found[-1])})
    missing = sum(bool(findings.missed) for findings in found)
    verdict = (
        f"{missing} of {len(front)} designs {'MISSES' if missing == 1 else 'MISS'} a requirement"
        if missing
        else f"{len(front)} designs, each meeting every requirement"
    )
    if len(front) == 1:
        verdict = f"The only design {found[0].verdict}"
    knee = points[front.knee]["design"]
    record = {
        "feasible": not missing,
        "objectives": front.objectives,
        "knee": knee,
        "points": points,
    }
    sheet = front_sheet(front.values, _quantities(front), front.knee, f"{name}: {verdict}")
    files["result.json"] = _record(front[0], name, scale, record)
    files["front.png"] = picture(sheet)
    files["pattern.png"] = picture(found[front.knee].sheet(f"{name}: the knee, {knee},"))
    save(folder, files, force)

    print(f"{name}: {_effort(front[0])}\n{_assumptions(front[0])}\n")
    _show_front(front, found, scale)
    folders = (f"{Path(name).parent}/" for name in tables)
    _announce(folder, ["front.csv", *folders, "result.json", "front.png", "pattern.png"])
    print(f"{verdict}. The knee is {folder / knee}.")
    _name_defaults(front[0])
    return not missing


def _assumptions(solution: Solution) -> str:
    return assumptions(solution, solution.problem.evaluator.specification.errors)


def _name_defaults(solution: Solution) -> None:
    if kept := narrowing(solution.problem):
        print(f"The search kept to {defaults_text(solution, kept)}")


def _quantities(front: Front) -> tuple[Quantity, ...]:
    return front[0].problem.evaluator.specification.objectives


def _show_front(front: Front, found: list[Findings], scale: Scale) -> None:
    labels = [(one.label, one.unit) for one in _quantities(front)]
    headings = [
        f"{label} {shown([], unit, scale)[0].join('()') if unit else ''}" for label, unit in labels
    ]
    rows = table("Design", *headings, "", numeric=range(len(headings) + 1))
    for index, (values, findings) in enumerate(zip(front.values, found, strict=True)):
        cells = [
            shown([value], unit, scale)[0] for value, (_, unit) in zip(values, labels, strict=True)
        ]
        notes = ["knee"] if index == front.knee else []
        if findings.missed:
            notes.append(findings.verdict)
        rows.add_row(f"{index + 1:03}", *cells, "; ".join(notes))
    console().print(rows)


def _outcome(solution: Solution, findings: Findings) -> dict[str, Any]:
    details = {"metrics": findings.metrics, "warnings": findings.warnings}
    details |= findings.worst_places()
    return findings.against_problem() | details | {"variables": solution.variables}


def _record(solution: Solution, name: str, scale: Scale, outcome: dict[str, Any]) -> bytes:
    record = {
        "problem": name,
        "algorithm": solution.algorithm,
        "seed": solution.seed,
        "evaluations": solution.evaluations,
        "stopped": solution.stopped,
        **outcome,
        **proof_record(solution),
        "settings": solution.problem.settings(),
        "defaults": defaults(solution.problem),
        "frequency_hz": scale.frequency,
        "wave_speed": scale.wave_speed,
        "versions": package_versions(),
    }
    return f"{to_json(record)}\n".encode()


def _effort(solution: Solution) -> str:
    effort = f"{solution.algorithm}, seed {solution.seed}, {solution.evaluations:,} evaluations"
    effort += f", stopped by the {solution.stopped}" if solution.stopped else ""
    return f"{effort}; angles are {solution.domain.angles_are}"


def _announce(folder: Path, names: Iterable[str]) -> None:
    print(f"\nWrote {', '.join(names)} in {folder}")
