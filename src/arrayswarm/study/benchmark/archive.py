"""An archive: finished runs with one objective, packed small enough to publish.

It is a NumPy .npz file without pickles. Results and metrics are exact. In a trace, the values
before the last are rounded up to single precision. Only each algorithm's best run on a problem
keeps its point and its design, and no run keeps its seconds.
"""

import io
import itertools
import json
import math
import zipfile
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.text import MEGABYTE
from arrayswarm.study.benchmark.soundness import check_archive
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

FORMAT = 1
LARGEST_FILE, LARGEST_CONTENT = 50 * MEGABYTE, 250 * MEGABYTE
MOST_RUNS = 200_000
# Beyond so many evaluations, a trace keeps one improvement in each of so many steps a decade.
WHOLE_UP_TO, STEPS_IN_A_DECADE = 10_000, 200
_SHARED = ("problem", "algorithm", "budget", "settings", "versions")  # by a group of runs
_NUMBERS = ("seed", "evaluations", "best", "violation")


def pack(results: Results) -> bytes:
    """Return the content of an archive of these results."""
    _check_packable(results)
    runs, groups, arrays = results.runs, [], {}
    for shared, members in itertools.groupby(runs, _shared):
        groups.append(shared | {"count": len(list(members))})
    for _, own in itertools.groupby(enumerate(runs), lambda pair: pair[1].key[:2]):
        number, best = min(own, key=lambda pair: (pair[1].violation, pair[1].best))
        if best.x is not None:
            arrays[f"x{number}"] = best.x
        if best.design is not None:
            arrays[f"design{number}"] = np.array(best.design)
    index = {
        "format": FORMAT,
        "problems": [asdict(problem) for problem in results.problems],
        "algorithms": [asdict(algorithm) for algorithm in results.algorithms],
        "declined": results.declined,
        "groups": groups,
    }
    traces = [_thinned(run.trace) for run in runs]
    arrays["index"] = np.array(json.dumps(index).encode())
    arrays |= {name: np.array([getattr(run, name) for run in runs]) for name in _NUMBERS}
    arrays["metrics"] = np.array([value for run in runs for value in run.metrics.values()])
    arrays["lengths"] = np.array([len(trace) for trace in traces])
    arrays["traces"] = _squeezed(np.vstack(traces))
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()


def unpack(packed: bytes) -> Results:
    """Return the results in an archive, which may come from anyone."""
    try:
        return _unpack(packed)
    except InputError:
        raise
    except Exception as error:  # whatever is wrong with the file, the advice is the same
        cause = f"{type(error).__name__}: {error}"[:200]
        raise InputError(
            f"it is damaged, or `arrayswarm pack` did not write it ({cause})"
        ) from None


def by_algorithm(packed: bytes) -> dict[str, bytes]:
    """Return an archive for each of the algorithms in this one, by its label."""
    results = unpack(packed)
    if len(results.algorithms) == 1:
        return {results.algorithms[0].label: packed}
    return {one.label: pack(results.only([one.label])) for one in results.algorithms}


def _check_packable(results: Results) -> None:
    if several := [problem.label for problem in results.problems if len(problem.objectives) > 1]:
        raise InputError(f"only problems with one objective can be packed, not {several[0]!r}")
    for keys, state in (
        ([run.key for run in results.failures], "failed"),
        (results.missing, "to do"),
    ):
        if keys:
            problem, algorithm, seed = keys[0]
            raise InputError(
                f"only a finished study can be packed, but it has runs {state}: {len(keys):,}, "
                f"such as {algorithm!r} on {problem!r} from seed {seed}"
            )
    if not results.runs:
        raise InputError("there are no runs to pack")
    try:
        check_archive(results)
    except ValueError as error:
        raise InputError(f"these runs cannot be packed: {error}") from None


def _unpack(packed: bytes) -> Results:
    with zipfile.ZipFile(io.BytesIO(packed)) as listing:
        if sum(member.file_size for member in listing.infolist()) > LARGEST_CONTENT:
            raise InputError(f"its content is larger than {LARGEST_CONTENT // MEGABYTE} MB")
    with np.load(io.BytesIO(packed), allow_pickle=False) as file:
        index = json.loads(file["index"].item())
        if index["format"] > FORMAT:
            raise InputError(
                f"it has format version {index['format']}, newer than the {FORMAT} that this "
                "arrayswarm reads; upgrade arrayswarm"
            )
        arrays = dict(file)
    if len(arrays["seed"]) > MOST_RUNS:
        raise InputError(f"it holds more than the limit of {MOST_RUNS:,} runs")
    runs = _runs(index["groups"], arrays)
    results = Results(
        tuple(map(ProblemInfo.restored, index["problems"])),
        tuple(_marked(AlgorithmInfo.restored(info), runs) for info in index["algorithms"]),
        tuple(runs),
        declined=tuple(map(tuple, index["declined"])),
    )
    check_archive(results)
    return results


def _shared(run: Run) -> dict[str, Any]:
    return {name: getattr(run, name) for name in _SHARED} | {"metrics": list(run.metrics)}


def _runs(groups: list[dict[str, Any]], arrays: dict[str, np.ndarray]) -> list[Run]:
    if sum(group["count"] for group in groups) != len(arrays["seed"]):
        raise ValueError("its index and its arrays count different runs")
    traces = np.split(_expanded(arrays["traces"]), np.cumsum(arrays["lengths"]))
    metrics, runs = iter(arrays["metrics"].astype(float).tolist()), []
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


def _thinned(trace: Floats) -> Floats:
    """Keep the last improvement of each step, and the first that is feasible."""
    when, _, violation = trace.T
    steps = np.ceil(STEPS_IN_A_DECADE * np.log10(when) - 1e-9)
    last_of_step = np.diff(steps, append=np.inf) > 0
    first_feasible = np.diff(violation == 0, prepend=False)
    return trace[(when <= WHOLE_UP_TO) | last_of_step | first_feasible]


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
