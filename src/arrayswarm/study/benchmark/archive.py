"""An archive: a finished study with one objective, packed small enough to ship.

It is a NumPy .npz file without pickles. Results and metrics are exact. Traces keep every
improvement, with values before the last rounded up to single precision. Only each algorithm's best
run on a problem keeps its point and its design, and no run keeps its seconds.
"""

import io
import itertools
import json
import math
import zipfile
import zlib
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

FORMAT = 1
_SHARED = ("problem", "algorithm", "budget", "settings", "versions")  # by a group of runs
_NUMBERS = ("seed", "evaluations", "best", "violation")


def pack(results: Results) -> bytes:
    if results.failures or results.missing:
        raise InputError("only a finished study without failed runs can be archived")
    if any(len(problem.objectives) > 1 for problem in results.problems):
        raise InputError("only problems with one objective can be archived")
    runs, groups, arrays = results.runs, [], {}
    for shared, members in itertools.groupby(runs, _shared):
        groups.append(shared | {"count": len(list(members))})
    for _, own in itertools.groupby(enumerate(runs), lambda pair: pair[1].key[:2]):
        number, best = min(own, key=lambda pair: (pair[1].violation, pair[1].best))
        arrays[f"x{number}"] = np.asarray(best.x)
        if best.design is not None:
            arrays[f"design{number}"] = np.array(best.design)
    index = {
        "format": FORMAT,
        "problems": [asdict(problem) for problem in results.problems],
        "algorithms": [asdict(algorithm) for algorithm in results.algorithms],
        "declined": results.declined,
        "groups": groups,
    }
    arrays["index"] = np.array(json.dumps(index).encode())
    arrays |= {name: np.array([getattr(run, name) for run in runs]) for name in _NUMBERS}
    arrays["metrics"] = np.array([value for run in runs for value in run.metrics.values()])
    arrays["lengths"] = np.array([len(run.trace) for run in runs])
    arrays["traces"] = _squeezed(np.vstack([run.trace for run in runs]))
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()


def unpack(packed: bytes) -> Results:
    try:
        with np.load(io.BytesIO(packed), allow_pickle=False) as file:
            arrays = dict(file)
        index = json.loads(arrays["index"].item())
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"the archive is damaged: {error}") from error
    if index["format"] > FORMAT:
        raise InputError("the archive has a newer format than this release reads; upgrade it")
    runs = _runs(index["groups"], arrays)
    return Results(
        tuple(map(ProblemInfo.restored, index["problems"])),
        tuple(_marked(AlgorithmInfo(**info), runs) for info in index["algorithms"]),
        tuple(runs),
        declined=tuple(map(tuple, index["declined"])),
    )


def _shared(run: Run) -> dict[str, Any]:
    return {name: getattr(run, name) for name in _SHARED} | {"metrics": list(run.metrics)}


def _runs(groups: list[dict[str, Any]], arrays: dict[str, np.ndarray]) -> list[Run]:
    traces = np.split(_expanded(arrays["traces"]), np.cumsum(arrays["lengths"]))
    metrics, runs = iter(arrays["metrics"].tolist()), []
    for number, group in enumerate(one for one in groups for _ in range(one["count"])):
        design = arrays.get(f"design{number}")
        run = Run(
            **{name: group[name] for name in _SHARED},
            **{name: arrays[name][number].item() for name in _NUMBERS},
            seconds=math.nan,
            x=arrays.get(f"x{number}"),
            trace=traces[number],
            metrics={name: next(metrics) for name in group["metrics"]},
            design=None if design is None else (design[0].real, design[1].real, design[2]),
        )
        run.trace[-1, 1:] = run.best, run.violation
        runs.append(run)
    return runs


def _marked(algorithm: AlgorithmInfo, runs: list[Run]) -> AlgorithmInfo:
    own = [run.versions for run in runs if run.algorithm == algorithm.label]
    used = sorted({pair for versions in own for pair in versions.items() if pair[0] != "machine"})
    return replace(algorithm, archived=True, archived_with=", ".join(map(" ".join, used)))


def _squeezed(rows: Floats) -> np.ndarray:
    """Rounded up, so that no target is reached too early, and arranged to compress well.

    Neighbours in a column are close, so the high bytes of their differences are mostly alike.
    """
    columns = np.ascontiguousarray(rows.T, "<f4")
    columns = np.where(columns < rows.T, np.nextafter(columns, np.float32(np.inf)), columns)
    words = np.ascontiguousarray(columns, "<f4").view("<i4")
    words[0] = rows[:, 0]  # evaluations are whole numbers
    steps = np.diff(words, prepend=np.int32(0)).astype("<i4")
    return np.ascontiguousarray(steps[..., None].view(np.uint8).transpose(0, 2, 1))


def _expanded(squeezed: np.ndarray) -> Floats:
    steps = np.ascontiguousarray(squeezed.transpose(0, 2, 1)).view("<i4")[..., 0]
    words = np.cumsum(steps, axis=1, dtype=np.int32)
    return np.column_stack([words[0], *words[1:].view(np.float32)]).astype(float)
