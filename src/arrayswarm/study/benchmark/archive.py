"""An archive: finished runs, packed small enough to publish.

It is a NumPy .npz file without pickles. Results and metrics are exact. In a trace, the values
before the last are rounded up to single precision. Only each algorithm's best run on a problem
keeps its point and its design, and no run keeps its seconds. For fronts, see packed_fronts.py.
"""

import io
import itertools
import json
import math
import zipfile
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.text import MEGABYTE
from arrayswarm.study.benchmark import packed_fronts
from arrayswarm.study.benchmark.soundness import check_archive
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run, design_in
from arrayswarm.study.yardstick import thins_fronts

FORMAT = 2  # it adds fronts; a file without any is still version 1
LARGEST_FILE, LARGEST_CONTENT = 50 * MEGABYTE, 250 * MEGABYTE
MOST_RUNS = 200_000
# Beyond so many evaluations, a trace keeps one improvement in each of so many steps a decade.
WHOLE_UP_TO, STEPS_IN_A_DECADE = 10_000, 200
_SHARED = ("problem", "algorithm", "budget", "settings", "versions")  # by a group of runs
_NUMBERS = ("seed", "evaluations", "best", "violation")


def pack(results: Results) -> bytes:
    """Return the content of an archive of these results."""
    _check_packable(results)
    runs, arrays = _reduced(results)
    try:
        check_archive(replace(results, runs=tuple(runs)))
    except ValueError as error:
        raise InputError(f"these runs cannot be packed: {error}") from None
    groups = [
        shared | {"count": len(list(members))}
        for shared, members in itertools.groupby(runs, _shared)
    ]
    fronts = [run.front for run in runs if run.front is not None]
    problems = [  # every release has the reference front of a case
        replace(one, exact_front=None) if thins_fronts(one) else one for one in results.problems
    ]
    index = {
        "format": FORMAT if fronts else 1,
        "problems": [asdict(problem) for problem in problems],
        "algorithms": [asdict(algorithm) for algorithm in results.algorithms],
        "declined": results.declined,
        "groups": groups,
    }
    traces = [_thinned(_falling(run)) for run in runs]
    arrays["index"] = np.array(json.dumps(index).encode())
    arrays |= {name: np.array([getattr(run, name) for run in runs]) for name in _NUMBERS}
    arrays["metrics"] = np.array([value for run in runs for value in run.metrics.values()])
    arrays["lengths"] = np.array([len(trace) for trace in traces])
    arrays["traces"] = _squeezed(np.vstack(traces))
    if fronts:
        arrays["trace_ends"] = np.array([trace[-1, 1] if len(trace) else 0.0 for trace in traces])
        arrays["front_lengths"] = np.array([len(front) for front in fronts])
        values = np.concatenate([front.ravel(order="F") for front in fronts]).astype("<f8")
        arrays["fronts"] = np.ascontiguousarray(values.view(np.uint8).reshape(-1, 8).T)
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


def _reduced(results: Results) -> tuple[list[Run], dict[str, np.ndarray]]:
    """Return the runs to keep, and the points and designs that some of them keep."""
    problems = {problem.label: problem for problem in results.problems}
    runs: list[Run] = []
    arrays = {}
    for (label, _), members in itertools.groupby(results.runs, lambda run: run.key[:2]):
        own = list(members)
        if len(problems[label].objectives) > 1:
            own, best = packed_fronts.reduced(problems[label], own)
        else:
            best = min(range(len(own)), key=lambda k: (own[k].violation, own[k].best))
        for name in ("x", "design"):
            if (value := getattr(own[best], name)) is not None:
                arrays[f"{name}{len(runs) + best}"] = np.array(value)
        runs += own
    arrays |= {f"front_x{k}": run.front_x for k, run in enumerate(runs) if run.front_x is not None}
    return runs, arrays


def _check_packable(results: Results) -> None:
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
    problems = tuple(map(ProblemInfo.restored, index["problems"]))
    runs = _with_fronts(_runs(index["groups"], arrays), problems, arrays)
    results = Results(
        problems,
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
            design=None if design is None else design_in(design),
        )
        runs.append(run)
    for run, end in zip(runs, arrays.get("trace_ends", arrays["best"]), strict=True):
        run.trace[-1:, 1:] = end, run.violation
    return runs


def _with_fronts(
    runs: list[Run], problems: Sequence[ProblemInfo], arrays: dict[str, np.ndarray]
) -> list[Run]:
    if "fronts" not in arrays:
        return runs
    counts = {problem.label: len(problem.objectives) for problem in problems}
    values = np.ascontiguousarray(arrays["fronts"].T).view("<f8")[:, 0]
    numbers = [k for k, run in enumerate(runs) if counts[run.problem] > 1]
    for k, length in zip(numbers, arrays["front_lengths"].tolist(), strict=True):
        shape = length, counts[runs[k].problem]
        own, values = np.split(values, [math.prod(shape)])
        front = own.reshape(shape, order="F")
        run = replace(runs[k], front=front, front_x=arrays.get(f"front_x{k}"))
        runs[k] = replace(run, trace=_falling(run))
    return runs


def _marked(algorithm: AlgorithmInfo, runs: list[Run]) -> AlgorithmInfo:
    own = [run.versions for run in runs if run.algorithm == algorithm.label]
    used = sorted({pair for versions in own for pair in versions.items() if pair[0] != "machine"})
    return replace(algorithm, archived=True, archived_with=", ".join(map(" ".join, used)))


def _falling(run: Run) -> Floats:
    """Return a run's trace with a hypervolume negated, or the reverse."""
    return run.trace if run.front is None else run.trace * (1, -1, 1) + 0.0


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
