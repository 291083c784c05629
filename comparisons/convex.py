"""Time the convex path beside cvxpy and linprog, check its bounds, and fill convex.md.

pip install ".[test]"
python comparisons/convex.py [plain growth random]
"""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cvxpy
import numpy as np
from pages import fill
from scipy.optimize import linprog
from threadpoolctl import threadpool_limits

from arrayswarm import Design, solve
from arrayswarm.pymoo import ComplexWeights, Planar

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import reference
from convex_reference import Plain, draw

ACCURACY = 0.02  # dB
PATIENCE = 25  # seconds
POINTS_PER_LOBE = 8, 11, 16, 22, 32, 45, 64
RANDOM_PROBLEMS = 60


def timed(call, *arguments):
    began = time.process_time()
    return call(*arguments), time.process_time() - began


def panel(side, **keywords):
    """Its main lobe gives sidelobes of about -30 dB."""
    main_lobe = round(2 * np.degrees(np.arcsin(2.8 / side)), 1)
    return Planar((side, side), layout="rectangular", main_lobe=main_lobe, **keywords)


def by_cvxpy(rows, look, nulls):
    weights = cvxpy.Variable(len(look), complex=True)
    level = cvxpy.Variable()
    held = [look @ weights == 1, cvxpy.abs(rows @ weights) <= level]
    held += [cvxpy.abs(row @ weights) <= depth for row, depth in nulls]
    cvxpy.Problem(cvxpy.Minimize(level), held).solve(solver="CLARABEL")
    return weights.value


def by_linprog(rows, look):
    """On these programmes, cvxpy with Clarabel takes about four times as long."""
    ones = np.ones((len(rows), 1))
    costs, below = np.r_[0 * look, 1], np.block([[rows, -ones], [-rows, -ones]])
    return linprog(costs, below, 0 * below[:, 0], [np.r_[look, 0]], [1], bounds=(None, None)).x[:-1]


def plain_panel(found, per_lobe):
    """A linear programme in one quarter of the weights, over one quarter of visible space."""
    side, radius = round(len(found.x) ** 0.5), np.sin(np.radians(found.main_lobe / 2))
    count = per_lobe * side // 2
    axis, arc = np.linspace(0, 1, count + 1), np.exp(0.5j * np.pi * np.linspace(0, 1, count))
    places = np.add.outer(axis, 1j * axis).ravel()
    places = np.r_[places[(abs(places) > radius) & (abs(places) < 1)], radius * arc, arc]
    along_x, along_y = (
        np.cos(np.pi * np.outer(part, np.arange(side // 2) + 0.5))
        for part in (places.real, places.imag)
    )
    rows = (along_x[:, :, None] * along_y[:, None]).reshape(len(places), -1)
    quarter = by_linprog(rows, np.ones(rows.shape[1])).reshape(side // 2, -1)
    return quarter[(2 * abs(found.x)).astype(int), (2 * abs(found.y)).astype(int)]


def plain_line(found, per_lobe):
    def steering(u):
        return np.exp(2j * np.pi * np.multiply.outer(u, found.x))

    edges = np.sin(np.radians(found.scan + np.array([-0.5, 0.5]) * found.main_lobe))
    u = np.linspace(-1, 1, per_lobe * len(found.x) + 1)
    u = np.r_[u[(u < edges[0]) | (u > edges[1])], edges]
    nulls = [
        (steering(np.sin(np.radians(theta))), 10 ** (level / 20))
        for theta, level in found.problem.nulls
    ]
    return by_cvxpy(steering(u), steering(np.sin(np.radians(found.scan))), nulls)


def coarsest(found, plain):
    """The time, the grid and the level of the first design that is as good as ours, or too slow."""
    for per_lobe in POINTS_PER_LOBE:
        weights, seconds = timed(plain, found, per_lobe)
        level = reference.psll(reference.as_in(Design(found.x, found.y, weights), found))
        print(f"{per_lobe} a lobe: {level:.3f} dB, {seconds:.1f} s", flush=True)
        if level < found.bound + ACCURACY or seconds > PATIENCE:
            return seconds, per_lobe, level
    raise RuntimeError("no grid was dense enough")


def plain():
    line = ComplexWeights(128, scan=20, main_lobe=2.7, nulls=[(-30, -70), (0, -70), (45, -60)])
    yield ["problem", "ours, dB", "ours, s", "points per lobe", "direct, dB", "direct, s", "ratio"]
    for name, problem, programme in [
        ("16 x 16", panel(16), plain_panel),
        ("20 x 20", panel(20), plain_panel),
        ("128 on a line, scanned, 3 nulls", line, plain_line),
    ]:
        found, seconds = min((timed(solve, problem) for _ in range(3)), key=lambda run: run[1])
        slower, per_lobe, level = coarsest(found, programme)
        ours = f"{reference.psll(found):.3f}", f"{seconds:.2f}"
        ratio = "over " * bool(level > found.bound + ACCURACY) + f"{slower / seconds:.0f}"
        yield [name, *ours, per_lobe, f"{level:.3f}", f"{slower:.1f}", ratio]


def grown(side, keywords):
    """In a process of its own, which has its own peak of memory."""
    solve(panel(8, **keywords))  # loads the kernels
    solve(ComplexWeights(420, main_lobe=1))  # and that of large grids
    found, seconds = timed(solve, panel(side, **keywords))
    status = Path("/proc/self/status").read_text()  # getrusage would give the parent's peak
    megabytes = int(status.split("VmHWM:")[1].split()[0]) / 1024
    levels = found.quantities["psll_db"], found.bound
    return [*(f"{level:.3f}" for level in levels), f"{seconds:.1f}", f"{megabytes:,.0f}"]


def growth():
    scanned = {"scan": (30, 20), "element": "cos"}
    yield ["panel", "level, dB", "bound, dB", "seconds", "memory, MB"]
    for side, keywords, more in [
        *((side, {}, "") for side in (16, 32, 48, 64, 96)),
        *((side, scanned, ", scanned, cosine elements") for side in (32, 64)),
        (32, scanned | {"symmetric": False}, ", the same, not symmetric"),
    ]:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield [f"{side} x {side}{more}", *pool.submit(grown, side, keywords).result()]


def random():
    rows = []
    for seed in range(RANDOM_PROBLEMS):
        problem = Plain(keywords := draw(seed))
        found, optimum = solve(problem.problem), problem.optimum()
        level = found.quantities["psll_db"]
        if not found.feasible or optimum is None:
            assert found.impossible and optimum is None, seed
            continue
        gaps = level - found.bound, found.bound - optimum.everywhere, level - optimum.everywhere
        rows.append(["mask" in keywords, *gaps])
    rows = np.array(rows)
    yield [
        "problems",
        "count",
        "our level above our bound: median",
        "the same: most",
        "our bound above cvxpy's design: most",
        "our level above cvxpy's design: most",
    ]
    for name, masked in (("without a mask", 0), ("with a mask", 1)):
        own = rows[rows[:, 0] == masked, 1:]
        figures = np.median(own[:, 0]), *own.max(axis=0)
        yield [name, len(own), *(f"{figure:.4f}" for figure in figures)]


if __name__ == "__main__":
    tables = {table.__name__: table for table in (plain, growth, random)}
    with threadpool_limits(1):
        for name in sys.argv[1:] or tables:
            fill(Path(__file__).with_suffix(".md"), name, list(tables[name]()))
