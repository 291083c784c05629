"""Time arrayswarm beside phased-array-modeling and NumPy, and fill the tables in speed.md.

pip install ".[comparisons]"
python comparisons/speed.py [families usual product swarms growth program first] [--beside FOLDER]

With --beside, the part `first` also times the checkout in that folder.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import phased_array
import pygmo
import vectorised
from pages import fill
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.optimize import minimize
from threadpoolctl import threadpool_limits

import arrayswarm.pymoo
from arrayswarm import Design, solve
from arrayswarm.pygmo import Planar, PositionOnly, get_problem
from arrayswarm.study.running.objective import Direct

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import reference

BATCH = 60
DENSITIES = (4, 6, 8, 11, 16, 22, 32, 45, 64, 90, 128, 180, 256)


def seconds(*calls, rounds=7):
    """The least processor time of each call. They take turns, so a busy moment hits all alike."""
    counts = [max(1, int(0.03 / min(timeit.repeat(call, number=1, repeat=2)))) for call in calls]
    times = [
        [
            timeit.timeit(call, timer=time.process_time, number=n) / n
            for call, n in zip(calls, counts, strict=True)
        ]
        for _ in range(rounds)
    ]
    return np.min(times, axis=0)


def micro(time):
    return f"{float(f'{time * 1e6:.3g}'):,g}"


def random_points(problem, count=BATCH):
    return np.random.default_rng(0).uniform(*problem.get_bounds(), (count, problem.evaluator.n_var))


def phased_pattern(design):
    """The array factor at 1,801 angles or, if planar, at every degree of theta and phi."""
    theta, phi = np.linspace(-90, 90, 1801), np.zeros(1801)
    if design.planar:
        theta, phi = np.meshgrid(np.arange(91.0), np.arange(360.0))
    angles = np.radians(theta), np.radians(phi)
    return lambda: phased_array.array_factor_vectorized(
        *angles, design.x, design.y, design.weights, 2 * np.pi
    ), angles


def phased_error(design):
    """How far the highest of its samples in the sidelobe region lies below the true level."""
    pattern, (theta, phi) = phased_pattern(design)
    u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    highest = np.abs(pattern())[reference.in_sidelobes(design, u, v)].max()
    return abs(
        20 * np.log10(highest / reference.field(design, *reference.look(design)))
        - reference.psll(design)
    )


def family(label, problem, numpy, points=None):
    points = random_points(problem) if points is None else points
    evaluator, flat = problem.evaluator, points.ravel()
    designs, batch = [problem.design(point) for point in points], evaluator.encoding.decode(points)
    true = np.array([reference.psll(design) for design in designs])
    for density in DENSITIES:
        if (error := np.abs(numpy(evaluator.model, batch, density) - true).max()) <= 0.01:
            break
    ours, theirs, phased = seconds(
        lambda: problem.batch_fitness(flat),
        lambda: numpy(evaluator.model, batch, density),
        phased_pattern(designs[0])[0],
        rounds=3 if designs[0].planar else 15,
    ) / [BATCH, BATCH, 1]
    return [
        label,
        f"{micro(ours)} ({np.abs(evaluator.evaluate(points)[0][:, 0] - true).max():.4f})",
        f"{micro(theirs)} ({error:.4f})",
        f"{theirs / ours:,.1f}",
        f"{micro(phased)} ({max(map(phased_error, designs[:10])):.3f})",
        f"{phased / ours:,.0f}",
    ]


def main_case(label):
    with threadpool_limits(1):
        return family(label, get_problem("linear32-psll"), vectorised.linear)


def without_avx512(function, *arguments):
    """In a new process, in which numba, NumPy and OpenBLAS keep to AVX2."""
    with tempfile.TemporaryDirectory() as cache:
        narrow = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": cache}
        narrow["NPY_DISABLE_CPU_FEATURES"] = "X86_V4 AVX512_ICL AVX512_SPR"
        narrow["OPENBLAS_CORETYPE"] = "Haswell"
        with (
            mock.patch.dict(os.environ, narrow),
            multiprocessing.get_context("spawn").Pool(1) as pool,
        ):
            return pool.apply(function, arguments)


def families():
    yield ["problem", "arrayswarm", "NumPy", "ratio", "phased-array-modeling", "ratio"]
    main = get_problem("linear32-psll")
    yield main_case("`linear32-psll`")
    yield without_avx512(main_case, "the same, without AVX-512")
    near_best = solve(main).variables + np.random.default_rng(0).normal(0, 1e-4, (BATCH, 16))
    yield family("the same, near its optimum", main, vectorised.linear, near_best.clip(0.5, 1))
    for name in ("aperture24-scan30", "sparse132", "phase20-gauss-wide"):
        yield family(f"`{name}`", get_problem(name), vectorised.linear)
    for name in ("jammers10-positions", "jammers10-fit3"):
        problem = get_problem(name, objectives="psll", nulls=())
        yield family(f"`{name}`, PSLL alone", problem, vectorised.linear)
    yield family("`planar100-uniform`", get_problem("planar100-uniform"), vectorised.separable)
    grid = Planar((16, 16), layout="rectangular", main_lobe=22)
    yield family("16 x 16 grid, complex weights", grid, vectorised.planar)
    yield family("`disc100`", get_problem("disc100", constraints="explicit"), vectorised.planar)


def usual():
    """The field's usual test problems, on random designs."""
    yield ["problem", "arrayswarm", "NumPy", "ratio"]
    kinds = {"thinned100": vectorised.thinned_line, "thinned200": vectorised.thinned_line}
    kinds |= dict.fromkeys(["thinned20x10", "thinned16x16"], vectorised.thinned_grid)
    kinds |= dict.fromkeys(["circular8", "circular12"], vectorised.circular)
    for name, kind in kinds.items():
        problem = get_problem(name, constraints="explicit")
        evaluator, points = problem.evaluator, random_points(problem)
        batch = evaluator.encoding.decode(points)
        true = np.array([reference.psll(problem.design(point)) for point in points])
        for density in DENSITIES:
            numpy = kind(evaluator.model, density)
            if (error := np.abs(numpy(batch) - true).max()) <= 0.01:
                break
        calls = partial(problem.batch_fitness, points.ravel()), partial(numpy, batch)
        ours, theirs = seconds(*calls, rounds=15) / BATCH
        own_error = np.abs(evaluator.evaluate(points)[0][:, 0] - true).max()
        yield [
            f"`{name}`",
            f"{micro(ours)} ({own_error:.4f})",
            f"{micro(theirs)} ({error:.4f})",
            f"{theirs / ours:,.1f}",
        ]


def product():
    yield [
        "problem",
        "arrayswarm",
        "largest error",
        "the product alone",
        "ratio",
        "phased-array-modeling",
    ]
    problem = get_problem("secant60")
    points = random_points(problem)
    designs, flat = [problem.design(point) for point in points], points.ravel()
    weights = np.array([design.weights for design in designs])
    steering = np.exp(2j * np.pi * np.outer(designs[0].x, np.cos(np.radians(np.arange(181)))))
    calls = (
        lambda: problem.batch_fitness(flat),
        lambda: weights @ steering,
        phased_pattern(designs[0])[0],
    )
    ours, bare, phased = seconds(*calls, rounds=15) / [BATCH, BATCH, 1]
    error = np.abs(
        problem.batch_fitness(flat) - [reference.secant_error(one)[0] for one in designs]
    ).max()
    yield [
        "`secant60`",
        micro(ours),
        f"{error:.0e}",
        micro(bare),
        f"{ours / bare:.2f}",
        micro(phased),
    ]


def run_and_replay(name, budget):
    """The time of a whole run, and that of evaluating the same batches alone."""
    problem, batches = get_problem("linear32-psll"), []
    evaluator = problem.evaluator

    def recorded(objective, points):
        batches.append(points.copy())
        return objective.evaluator.evaluate(points)

    with mock.patch.object(Direct, "evaluate", recorded):
        arrayswarm.compare(problem, name, budget=budget, runs=1)
    whole = min(
        arrayswarm.compare(problem, name, budget=budget, runs=1).runs[0].seconds for _ in range(5)
    )
    return whole / budget, seconds(
        lambda: [evaluator.evaluate(points) for points in batches], rounds=5
    )[0] / budget


def swarms():
    yield ["algorithm", "whole run", "its evaluations", "ratio", "through pymoo", "through pygmo"]
    in_pymoo, in_pygmo = arrayswarm.pymoo.get_problem("linear32-psll"), get_problem("linear32-psll")

    def hosted(one, other):
        runs = (
            lambda: minimize(in_pymoo, one, ("n_eval", 6000), seed=0),
            lambda: pygmo.algorithm(other).evolve(pygmo.population(in_pygmo, 60, seed=0)),
        )
        return map(micro, seconds(*runs, rounds=3) / [6000, 30_000])

    for name in ("pso", "pso-cf", "ilpso", "apso", "fpso", "pso-ag", "hpso"):
        whole, alone = run_and_replay(name, 20_000 if name in ("pso-ag", "hpso") else 100_000)
        plugins = (
            arrayswarm.pymoo.get_algorithm(name),
            arrayswarm.pygmo.get_algorithm(name, budget=29_940, seed=0),
        )
        yield [f"`{name}`", micro(whole), micro(alone), f"{whole / alone:.2f}", *hosted(*plugins)]
    yield ["the host's own PSO", "", "", "", *hosted(PSO(pop_size=60), pygmo.pso(gen=499, seed=0))]


def peak_memory(call):
    """Of a new process that makes this call, in MB."""
    code = f"from speed import *; {call}; print(open('/proc/self/status').read())"
    status = subprocess.check_output(
        [sys.executable, "-c", code], cwd=Path(__file__).parent, text=True
    )
    return f"{int(status.split('VmHWM:')[1].split()[0]) / 1024:,.0f}"


def large_batch(elements, count):
    problem = PositionOnly(elements)
    return partial(problem.batch_fitness, random_points(problem, count).ravel())


def large_plane(jitter):
    x, y = np.indices((64, 64)).reshape(2, -1) / 2 + jitter * np.random.default_rng(0).random(
        (2, 4096)
    )
    return Design(x, y).measure()


def growth():
    yield ["work", "microseconds", "peak memory, MB"]
    times = seconds(large_batch(400, BATCH), large_batch(4000, BATCH)) / BATCH
    for count, each in zip((400, 4000), times, strict=True):
        memory = peak_memory(f"large_batch({count}, 10_000)()")
        yield [f"one evaluation, {count:,} elements", micro(each), memory]
    yield ["their ratio", f"{times[1] / times[0]:.1f}", ""]
    for label, jitter in (("grid", 0), ("irregular array", 0.1)):
        (each,) = seconds(partial(large_plane, jitter), rounds=2)
        yield [f"`measure`, 64 x 64 {label}", micro(each), peak_memory(f"large_plane({jitter})")]


def program():
    def wall(*words):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            command = [Path(sys.executable).with_name("arrayswarm"), *words]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            return time.perf_counter() - began

    yield ["command", "seconds"]
    for words in (["--help"], ["list"]):
        yield [f"`arrayswarm {words[0]}`", f"{min(wall(*words) for _ in range(3)):.2f}"]
    study = "compare linear32-psll --algorithms ilpso,hpso,pygmo-de --runs 20 --jobs"
    times = [wall(*study.split(), jobs) for jobs in "12"]
    for jobs, each in zip("12", times, strict=True):
        yield [f"`arrayswarm {study} {jobs}`", f"{each:.1f}"]
    yield ["their ratio", f"{times[0] / times[1]:.2f}"]


FIRST_COMMANDS = (
    "compare linear32-psll --algorithms ilpso,pymoo-de,pymoo-ga,pymoo-cmaes --budget 3000 --runs 8 "
    "--jobs 1",
    "solve linear32-null",
    "measure line32.csv",
    "measure grid8x8.csv",
)


def cold_and_warm(command, checkout):
    """The processor time of a command with an empty cache of compiled code, and then again."""
    times = []
    with tempfile.TemporaryDirectory() as cache:
        variables = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(checkout / "src")}
        variables |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        for _ in range(2):
            with tempfile.TemporaryDirectory() as folder:
                Design(np.arange(32) / 2).save(Path(folder, "line32.csv"))
                Design(*np.indices((8, 8)).reshape(2, -1) / 2).save(Path(folder, "grid8x8.csv"))
                words = [Path(sys.executable).with_name("arrayswarm"), *command.split()]
                before = os.times()
                subprocess.run(words, cwd=folder, env=variables, check=True, capture_output=True)
                after = os.times()
            user = after.children_user - before.children_user
            times.append(user + after.children_system - before.children_system)
    return times


def first(beside=None, rounds=3):
    checkouts = [Path(__file__).resolve().parent.parent]
    heading = ["command", "first time", "later", "compiling"]
    if beside:
        checkouts.append(beside.resolve())
        heading += [f"{beside.name}: first time", "later", "compiling", "ratio of compiling"]
    yield heading
    for command in FIRST_COMMANDS:
        times = [[cold_and_warm(command, one) for one in checkouts] for _ in range(rounds)]
        cold, warm = np.min(times, axis=0).T
        compiling = np.maximum(cold - warm, 0)
        cells = [f"{each:.1f}" for each in np.transpose([cold, warm, compiling]).flat]
        ratios = [f"{compiling[0] / other:.2f}" for other in compiling[1:]]
        yield [f"`{command.split(' --')[0]}`", *cells, *ratios]


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--beside", type=Path)
    given = parser.parse_args()
    parts = {part.__name__: part for part in (families, usual, product, swarms, growth, program)}
    parts["first"] = partial(first, given.beside)
    with threadpool_limits(1):
        for name in given.parts or parts:
            fill(Path(__file__).with_suffix(".md"), name, parts[name]())
