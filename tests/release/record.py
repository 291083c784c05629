"""Record what a release gives, for test_promises.py to hold every later version to.

    python tests/release/record.py FOLDER

Run it with that release installed, on a folder that holds `inputs/`.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import itertools
import json
import sqlite3
import sys
from pathlib import Path

import numpy as np
import typer

import arrayswarm
from arrayswarm.cli.app import app, main
from arrayswarm.pymoo import get_problem
from arrayswarm.study.store import load

MODULES = ("arrayswarm", "arrayswarm.pymoo", "arrayswarm.pygmo", "arrayswarm.plots")
MODULES += ("arrayswarm.swarm",)
MEMBERS = {
    "arrayswarm.Design": ("measure", "levels", "field", "plot", "save", "load"),
    "arrayswarm.Element": ("from_cut", "from_grid"),
    "arrayswarm.pymoo.PositionOnly": ("design",),
    "arrayswarm.pymoo.ILPSO": ("plan",),
    "arrayswarm.pygmo.ILPSO": ("evolve", "get_log", "set_seed", "set_verbosity"),
}
COMMANDS = (
    "compare inputs/study.toml --jobs 1 --out study",
    "compare taper20-front -a mopso,random --budget 120 --runs 1 --jobs 1 --out fronts",
    "solve inputs/radar.toml --budget 1500 --out solved",
)
REMADE = ("*.png", "*.svg", "*.html", "*.lock", "*.md", "*.tex", "*/tables/*.csv", "runs.csv")
REMADE += (".report-files.json", "*.pyc")


def run(line):
    """What a command prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main(line.split())
    return printed.getvalue()


def fixed_points(problem):
    """Two scattered points and one near the middle of the box, from no random generator."""
    shares = np.outer([2, 3, 5], np.arange(1, problem.n_var + 1) ** 3) ** 0.5 % 1
    shares[2] = 0.45 + 0.1 * shares[2]
    return problem.xl + shares * (problem.xu - problem.xl)


def case_values(name):
    """A case's box, its objectives in both forms, its constraints, and one design's metrics."""
    problem, explicit = get_problem(name), get_problem(name, constraints="explicit")
    points = fixed_points(problem)
    found = explicit.evaluate(points, return_as_dictionary=True)
    return {
        "box": [problem.n_var, problem.xl.sum(), problem.xu.sum()],
        "penalised": problem.evaluate(points).ravel().tolist(),
        "objectives": found["F"].ravel().tolist(),
        "constraints": np.ravel(found.get("G", [])).tolist(),
        "metrics": problem.design(points[0]).measure().to_json(),
    }


def parameters(function):
    """Each parameter as its name, its kind and its default."""
    if inspect.isclass(function) and issubclass(function, Exception):
        return []
    return [
        [name, one.kind.name, "required" if one.default is one.empty else repr(one.default)]
        for name, one in inspect.signature(function).parameters.items()
    ]


def public_names():
    found = {"arrayswarm.study.store.load": load}
    for module in map(importlib.import_module, MODULES):
        found |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    for owner, members in MEMBERS.items():
        found |= {f"{owner}.{member}": getattr(found[owner], member) for member in members}
    return {name: parameters(function) for name, function in found.items()}


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(flag for parameter in command.params for flag in parameter.opts)
        for name, command in commands.items()
    }


def write(name, table):
    """JSON with one line for each key."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def shrink_archive(path):
    """Let release 0.2.0 pack its copy of the archive again, with two algorithms on two cases."""
    from arrayswarm.study.benchmark.archive import pack, unpack

    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
        whole = unpack(database.execute("SELECT packed FROM archives").fetchone()[0])
        algorithms = tuple(one for one in whole.algorithms if one.label in ("pso", "hpso"))
        kept = set(itertools.product(("perturb10", "taper24"), ("pso", "hpso")))
        runs = tuple(one for one in whole.runs if one.key[:2] in kept)
        packed = pack(dataclasses.replace(whole, algorithms=algorithms, runs=runs))
        database.execute("UPDATE archives SET packed = ?", [packed])
        database.execute("VACUUM")
    Path("archive.npz").write_bytes(packed)


def record():
    listed = json.loads(run("list --json"))
    write("cases.json", {case["name"]: case_values(case["name"]) for case in listed["problems"]})
    write("names.json", public_names())
    write("flags.json", flags())
    swarms = [one["name"] for one in listed["algorithms"]]
    swarms = swarms[: swarms.index("mopso")]
    results = arrayswarm.compare("linear32-psll", swarms, budget=2000, runs=1)
    write("swarms.json", {one.algorithm: one.best for one in results.runs})
    for command in (*COMMANDS, *Path("inputs/commands.txt").read_text().splitlines()):
        run(command)
    if Path("suite").exists():
        shrink_archive("suite/study.sqlite")
    for pattern in REMADE:  # these follow from the rest, and would only take room
        for path in Path().rglob(pattern):
            path.unlink()


if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        record()
