"""Build designs as dipoles in NEC-2, and fill the tables and the picture of nec.md.

    python comparisons/nec.py

The designs are those in best/. The last rows need the program nec2c, whose output files are read
as embedded patterns. The figures that the tests use are stored in tests/problems/nec.json.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from pages import fill
from PyNEC import nec_context

from arrayswarm import Design, solve
from arrayswarm.antenna.array import view_of
from arrayswarm.files.designs.nec import dipole_deck
from arrayswarm.pymoo import ComplexWeights, get_problem

FOLDER = Path(__file__).parent
STORED = FOLDER.parent / "tests" / "problems" / "nec.json"
PAGE = Path(__file__).with_suffix(".md")
THETA = np.linspace(-90, 90, 1801)
MEGAHERTZ = 299.8  # in NEC, a metre is then a wavelength
SEGMENTS, FEED, RADIUS, OHMS = 11, 6, 0.001, 50
SCANS = 0, 30, 55
NULL = {"elements": 16, "scan": 20, "main_lobe": 22, "nulls": [(-25, -60)]}


def nec_array(x, y, volts, share=1.0):
    """Half-wave dipoles along y behind 50 ohms."""
    nec = nec_context()
    wires = nec.get_geometry()
    for tag, (across, along) in enumerate(zip(x, y, strict=True), start=1):
        wires.wire(tag, SEGMENTS, across, along - 0.25, 0, across, along + 0.25, 0, RADIUS, 1, 1)
    nec.geometry_complete(0)
    for tag in range(1, len(x) + 1):
        nec.ld_card(4, tag, FEED, FEED, OHMS, 0, 0)
    nec.fr_card(0, 1, MEGAHERTZ * share, 0)
    for tag, volt in enumerate(np.array(volts, complex), start=1):
        if volt:  # NEC takes 0 V for 1 V
            nec.ex_card(0, tag, FEED, 0, volt.real, volt.imag, 0, 0, 0, 0)
    return nec


def nec_ports(x, scan):
    """Each port's active reflection in a steered line, and the realized gain in dBi."""
    nec = nec_array(x, 0 * x, np.exp(-2j * np.pi * x * np.sin(np.radians(scan))))
    nec.rp_card(0, 1, 1, 0, 0, 0, 0, scan, 0, 0, 0, 0, 0)
    inputs = nec.get_input_parameters(0)
    active = np.ravel(inputs.get_impedance()) - OHMS
    # NEC's gain is over the power from the sources, which their own loads take part of.
    available = (np.abs(inputs.get_voltage()) ** 2).sum() / (8 * OHMS)
    gain = np.ravel(nec.get_radiation_pattern(0).get_gain())[0]
    gain += 10 * np.log10(np.sum(inputs.get_power()) / available)
    return {"reflections": np.abs((active - OHMS) / (active + OHMS)), "realized_gain_dbi": gain}


def nec_fields(x, y, volts, theta=THETA, phi=0.0, share=1.0):
    """Rows of E-theta and E-phi."""
    nec = nec_array(x, y, volts, share)
    nec.rp_card(0, len(theta), 1, 0, 0, 0, 0, theta[0], phi, theta[1] - theta[0], 0, 0, 0)
    pattern = nec.get_radiation_pattern(0)
    return np.array([np.ravel(pattern.get_e_theta()), np.ravel(pattern.get_e_phi())])


def nec_levels(design):
    """In dB at each of THETA, relative to the look direction."""
    field = np.linalg.norm(nec_fields(design.x, design.y, design.weights), axis=0)
    return 20 * np.log10(field / np.interp(design.scan, THETA, field))


def outside_main_lobe(design):
    """Where the claim's sidelobes lie: beyond its own first minima, or its `main_lobe`."""
    levels, look = design.levels(THETA), np.abs(THETA - design.scan).argmin()
    outside = np.abs(THETA - design.scan) >= (design.main_lobe or 360) / 2 - 1e-9
    for sign in (-1, 1):
        outward = levels[look::sign]
        first = np.argmax((np.diff(outward) > 0) & (outward[1:] < -3))
        outside[look + sign * first :: sign] = True
    return outside


def kept(name):
    problem, table = get_problem(name), Design.load(FOLDER / "best" / f"{name}.csv")
    view = view_of(problem.design(problem.informed_start))
    return Design(table.x, table.y, table.weights, **view)


def embedded_files(x, folder):
    """nec2c's output for each port driven alone."""
    for port, weights in enumerate(np.eye(len(x))):
        Path(folder, "in").write_text(dipole_deck(Design(x, weights=weights), None))
        subprocess.run(["nec2c", "-iin", f"-o{port}.out"], cwd=folder, check=True)
        yield Path(folder, f"{port}.out")


def designs():
    """What each row is called, its design, and the angles of its nulls."""
    yield "`linear32-psll`", "none", kept("linear32-psll"), []
    yield "`linear32-coupled`", "dipoles", kept("linear32-coupled"), []
    name, nulls = "16 weights and a null", [theta for theta, _ in NULL["nulls"]]
    ideal = solve(ComplexWeights(**NULL))
    yield name, "none", ideal, nulls
    yield name, "dipoles", solve(ComplexWeights(**NULL, coupling="dipoles")), nulls
    with tempfile.TemporaryDirectory() as folder:
        problem = ComplexWeights(**NULL, element=list(embedded_files(ideal.x, folder)))
    yield name, "embedded patterns", solve(problem), nulls


def store(coupled):
    """A line's sidelobes, a plane's cuts, and a short line's embedded patterns and other band."""
    rng, coarse = np.random.default_rng(0), np.linspace(-90, 90, 37)
    x, y = np.add(rng.uniform(-0.1, 0.1, (2, 6)), [[0, 0.6, 1.2] * 2, [0] * 3 + [0.8] * 3])
    weights = np.exp(-2j * np.pi * (0.3 * x + 0.2 * y))
    line, theta = np.array([0, 0.45, 0.95, 1.5, 1.9, 2.4]), np.linspace(-90, 90, 61)
    ports = np.array([nec_fields(line, 0 * line, one, theta)[1] for one in np.eye(len(line))])
    cut = np.linalg.norm(nec_fields(x, y, weights, coarse, 60), axis=0)
    higher = np.abs(nec_fields(line, 0 * line, np.ones(len(line)), coarse, share=1.08)[1])
    data = {
        "linear32-coupled": nec_levels(coupled)[outside_main_lobe(coupled)].max(),
        "plane": {"x": x, "y": y, "cut_at_phi_60": cut / cut.max()},
        "ports": {scan: nec_ports(np.arange(8) / 2, scan) for scan in SCANS},
        "line": {
            "x": line,
            "real": ports.real,
            "imag": ports.imag,
            "at_1.08": higher / higher.max(),
        },
    }
    STORED.write_text(json.dumps(data, default=lambda array: array.round(6).tolist()) + "\n")


def port_rows():
    yield [
        "Scan",
        "Active reflection, claimed",
        "in NEC",
        "Realized gain in dBi, claimed",
        "in NEC",
    ]
    x = np.arange(8) / 2
    for scan in SCANS:
        weights = np.exp(-2j * np.pi * x * np.sin(np.radians(scan)))
        ours, nec = (
            Design(x, None, weights, scan=scan, coupling="dipoles").measure(),
            nec_ports(x, scan),
        )
        reflections = ours.active_reflection, nec["reflections"].max()
        gains = ours.realized_gain_dbi, nec["realized_gain_dbi"]
        yield [scan, *(f"{value:.2f}" for value in (*reflections, *gains))]


def main():
    rows = [
        ["Design", "Coupling in the problem", "PSLL, claimed", "in NEC", "Null, claimed", "in NEC"]
    ]
    figure = Figure(figsize=(11, 6.5), dpi=100, layout="constrained")
    axes = iter(figure.subplots(2, 2, sharex=True).flat)
    for name, coupling, design, nulls in designs():
        built = nec_levels(design)
        levels = [design.measure().psll_db, built[outside_main_lobe(design)].max()]
        levels += (
            [design.levels(nulls).max(), np.interp(nulls, THETA, built).max()] if nulls else []
        )
        rows.append([name, coupling, *[f"{level:.2f}" for level in levels], "", ""][:6])
        if not (nulls and coupling == "dipoles"):
            ax = next(axes)
            ax.plot(THETA, design.levels(THETA), linewidth=1.6, label="Claimed")
            ax.plot(THETA, built, linewidth=0.8, label="NEC-2")
            ax.set(title=f"{name.strip('`')}; coupling: {coupling}", xlim=(-90, 90))
            ax.set(ylim=(-70 if nulls else -40, 2), xticks=range(-90, 91, 30))
    figure.axes[0].legend()
    figure.supxlabel("θ from broadside (degrees)")
    figure.supylabel("Relative level (dB)")
    figure.savefig(FOLDER / "nec.png")
    store(kept("linear32-coupled"))
    fill(PAGE, "nec", rows)
    fill(PAGE, "ports", list(port_rows()))


if __name__ == "__main__":
    main()
