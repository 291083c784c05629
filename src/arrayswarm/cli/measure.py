"""`arrayswarm measure`: the figures of any design table."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from arrayswarm.checks import InputError, integer
from arrayswarm.cli.printing import MISSED, console, table, to_json, warn

if TYPE_CHECKING:
    from arrayswarm.antenna.array import Array
    from arrayswarm.antenna.domain import Domain
    from arrayswarm.cli.findings import Findings
    from arrayswarm.files.units import Scale
    from arrayswarm.problems.checking.tolerance import Tolerance
    from arrayswarm.problems.evaluator import Evaluator
    from arrayswarm.problems.quantities.errors import Errors

DesignTable = Annotated[
    Path,
    typer.Argument(
        metavar="DESIGN.csv", help="A table of x, y, amplitude and phase_deg; only x is required."
    ),
]
LengthUnit = Annotated[
    str | None,
    typer.Option(
        metavar="UNIT",
        help="The unit of positions that have none in the table, such as m or mm.",
        show_default="wavelengths",
    ),
]
WaveSpeed = Annotated[
    str | None,
    typer.Option(
        metavar="M/S", help="For sound: 343 in air, 1500 in water.", show_default="that of light"
    ),
]


def measure(
    design: DesignTable,
    scan: Annotated[
        str | None,
        typer.Option(
            metavar="DEG", help="The look direction; THETA:PHI if planar.", show_default="the peak"
        ),
    ] = None,
    main_lobe: Annotated[
        float | None,
        typer.Option(metavar="DEG", help="The most that counts as main lobe: a full width."),
    ] = None,
    beam: Annotated[
        str | None,
        typer.Option(
            metavar="DEG:DEG",
            help="The edges of a shaped or a difference beam, as in --beam=-28:28.",
        ),
    ] = None,
    azimuth: Annotated[
        bool,
        typer.Option(
            "--azimuth", help="Measure in the array's own plane. Every angle is then an azimuth."
        ),
    ] = False,
    element: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FILE",
            help="isotropic, dipole, cos, cos^Q, a pattern file, or HFSS's index of embedded ones.",
        ),
    ] = None,
    frequency: Annotated[
        str | None,
        typer.Option(
            metavar="10GHz", help="For positions in m or mm, and to choose from a pattern file."
        ),
    ] = None,
    length_unit: LengthUnit = None,
    wave_speed: WaveSpeed = None,
    coupling: Annotated[
        str | None,
        typer.Option(
            metavar="dipoles|FILE", help="Half-wave dipoles along y, or a Touchstone file."
        ),
    ] = None,
    load: Annotated[
        float | None,
        typer.Option(metavar="OHMS", help="The generators' impedance.", show_default="50"),
    ] = None,
    scan_range: Annotated[
        str | None,
        typer.Option(
            metavar="DEG:DEG",
            help="Give the worst over these scans, as in --scan-range=-30:30; if planar, THETA.",
        ),
    ] = None,
    band: Annotated[
        str | None,
        typer.Option(metavar="LOW:HIGH", help="And over this band: 0.95:1.05, or 9GHz:10GHz."),
    ] = None,
    steering: Annotated[
        str | None,
        typer.Option(metavar="phase|delay", help="Over a band.", show_default="phase"),
    ] = None,
    beams: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The beam table, for a --problem with a scan range and phase_bits.",
            show_default="beams.csv beside the design",
        ),
    ] = None,
    errors: Annotated[
        str | None,
        typer.Option(metavar="DB,DEG", help="Simulate random errors of these rms sizes: 0.5,3."),
    ] = None,
    confidence: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="With --errors and --problem, the least yield that passes.",
            show_default="the problem's, 0.9",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same errors.")] = 0,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="DEG,DEG", help="Give the level at these angles, each THETA or THETA:PHI."
        ),
    ] = None,
    problem: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|CASE",
            help="Check the design against this problem; exit with 1 if it misses.",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the design in this png, pdf or svg file."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Let --plot replace a file that it did not draw.")
    ] = False,
) -> None:
    """Measure any linear or planar array. Angles are in degrees from broadside."""
    from arrayswarm.antenna.array import Array, view_of
    from arrayswarm.antenna.azimuth import domain_of
    from arrayswarm.antenna.element import stated_frequency
    from arrayswarm.cli.findings import Findings
    from arrayswarm.families.problem_file import read_problem
    from arrayswarm.files.designs import read_design_file, warn_of_unused
    from arrayswarm.files.embedded import find_elements
    from arrayswarm.files.units import WAVELENGTHS
    from arrayswarm.problems.checking.metrics import worst_level
    from arrayswarm.problems.checking.tolerance import Tolerance
    from arrayswarm.problems.nulls import Null

    if plot and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"--plot must name a .png, .pdf or .svg file, not {plot}")
    evaluator, scale = None, WAVELENGTHS
    view: dict[str, Any]
    if problem is None:
        domain = domain_of(planar=True, azimuth=azimuth)
        view = {
            "scan": None if scan is None else _direction("--scan", scan.replace(",", ":"), domain),
            "azimuth": azimuth,
            "main_lobe": main_lobe,
            "beam": None if beam is None else _beams(beam),
        }
    else:
        source = read_problem(problem)
        evaluator, scale = source.problem.evaluator, source.scale
        if (scan, main_lobe, beam, element) != (None,) * 4 or (frequency and scale.frequency):
            raise InputError(
                "--problem sets the scan, main lobe, beam, element and frequency; leave those out"
            )
        if wave_speed and scale.frequency:
            raise InputError("--problem sets the wave speed, with its key wave_speed; leave it out")
        if (coupling, load, scan_range, band, steering) != (None,) * 5:
            raise InputError("--problem sets the coupling, scan range and band; leave those out")
        model = evaluator.design(evaluator.start)
        view = view_of(model)
        if azimuth and not model.azimuth:
            raise InputError(f"{problem} is not a circular array's problem; leave out --azimuth")
    texts = ",".join(at).split(",") if at else []
    domain = domain_of(planar=True, azimuth=view["azimuth"])
    marked = [Null(*_direction("--at", text, domain), 0) for text in texts]
    directions = [domain.spherical(theta, phi) for theta, phi, _ in marked]
    with _noting_warnings() as doubts:
        array, written = read_design_file(
            design, scale.frequency or frequency, length_unit, scale.wave_speed or wave_speed
        )
        if problem is None:
            view["element"] = find_elements(element or "isotropic", Path(), written)
            view |= _as_built(coupling, scan_range, band, written.frequency)
            view |= {"load": load, "steering": steering or "phase"}
        if (
            frequency
            and not (coupling or band or (evaluator and model.coupling))
            and stated_frequency(view["element"]) is None
        ):
            warn_of_unused(design, written)
    if evaluator and array.planar != model.planar:
        raise InputError(f"of {design} and {problem}, one is a planar array and the other linear")

    if evaluator:
        view["subarray"] = evaluator.encoding.subarrays_of(array)
    array = _with_beams(Array.of(array, **view), design, beams)
    drawn = _drawn_errors(errors, confidence, seed, array, evaluator)
    findings = Findings(array, evaluator, drawn)
    levels = [
        {"theta_deg": theta, "phi_deg": phi, "level_db": worst_level(findings.design, *given[:2])}
        for (theta, phi), given in zip(directions, marked, strict=True)
    ]
    tolerance = None
    if drawn:
        nulls = [*(evaluator.nulls if evaluator else ()), *marked]
        tolerance = Tolerance(array, drawn, nulls)
    if as_json:
        _print_json(findings, levels, doubts, tolerance)
    else:
        _print_tables(findings, levels, scale, tolerance)
    if plot:
        _save_plot(findings.sheet(design.name, tolerance), plot, force)
    if findings.missed:
        raise typer.Exit(MISSED)


def _with_beams(array: "Array", design: Path, table: Path | None) -> "Array":
    """Return the array with the beam table that was given, or that `solve` wrote beside it."""
    from arrayswarm.antenna.array import Array
    from arrayswarm.files.beams import read_beams
    from arrayswarm.files.text import naming

    if table is None and array.scan_step is not None:
        table = design.with_name("beams.csv")
        if not table.is_file():
            warn(f"there is no {table}, so each beam's phases are plainly rounded")
            return array
    if table is None:
        return array
    beams = read_beams(table)
    with naming(table):
        return Array.of(array, beams=beams)


def _save_plot(figure: Any, path: Path, force: bool) -> None:
    from arrayswarm.files.outputs import write_file
    from arrayswarm.plots.sheet import is_earlier_picture, picture

    form = path.suffix[1:].lower()
    content = picture(figure, form)
    ours = path.is_file() and is_earlier_picture(path.read_bytes(), content, form)
    write_file(path, content, force or ours)


@contextmanager
def _noting_warnings() -> Iterator[list[str]]:
    """Show each warning as usual, and keep it for a program that reads only the JSON."""
    messages: list[str] = []

    def note(message: object, *_: object, **__: object) -> None:
        messages.append(str(message))
        warn(message)

    with warnings.catch_warnings():
        warnings.showwarning = note
        yield messages


def _print_json(
    findings: "Findings",
    levels: list[dict[str, float]],
    doubts: list[str],
    tolerance: "Tolerance | None",
) -> None:
    from arrayswarm.cli.built import errors_data

    data = {"elements": len(findings.design.x), **findings.metrics}
    data["warnings"] = [*doubts, *findings.warnings]
    data |= {"levels": levels} if levels else {}
    data |= findings.worst_places() | ({"errors": errors_data(tolerance)} if tolerance else {})
    print(to_json(data | (findings.against_problem() if findings.evaluator else {})))
    for warning in findings.warnings:
        warn(warning)


def _print_tables(
    findings: "Findings",
    levels: list[dict[str, float]],
    scale: "Scale",
    tolerance: "Tolerance | None",
) -> None:
    from arrayswarm.cli.built import errors_table

    findings.show(scale)
    if levels:
        rows = table("Theta (deg)", "Phi (deg)", "Level (dB)", numeric=range(3))
        for level in levels:
            rows.add_row(*(f"{value:z.2f}" for value in level.values()))
        console().print("", rows)
    if tolerance:
        console().print("", errors_table(tolerance))
    if findings.evaluator:
        print(f"\nThe design {findings.verdict}.")


def _as_built(
    coupling: str | None, scan_range: str | None, band: str | None, frequency: float | None
) -> dict[str, Any]:
    """Those options as a design's keywords."""
    from arrayswarm.files.touchstone import find_coupling
    from arrayswarm.files.units import share_of

    view: dict[str, Any] = {}
    if coupling is not None:
        view["coupling"] = find_coupling(coupling, Path(), frequency)
    if band is not None:
        view["band"] = [share_of(end, frequency) for end in band.split(":")]
    if scan_range is not None:
        try:
            angles = [float(angle) for angle in scan_range.split(":")]
        except ValueError:
            raise InputError(f"--scan-range takes FROM:TO in degrees, not {scan_range!r}") from None
        view["scan_range"] = angles if len(angles) > 1 else angles[0]
    return view


def _drawn_errors(
    text: str | None,
    confidence: float | None,
    seed: int,
    design: "Array",
    evaluator: "Evaluator | None",
) -> "Errors | None":
    """Return the draws that --errors, --confidence and --seed ask for."""
    from arrayswarm.problems.checking.tolerance import trial
    from arrayswarm.problems.quantities.errors import USUAL_CONFIDENCE, read_errors

    if confidence is not None and not (text and evaluator):
        raise InputError("--confidence is the least yield, so it needs --errors and --problem")
    if text is None:
        return None
    try:
        amplitude, phase = map(float, text.split(","))
    except ValueError:
        raise InputError(f"--errors takes DB,DEG, such as 0.5,3; not {text!r}") from None
    if confidence is None:
        own = evaluator and evaluator.specification.errors
        confidence = own.confidence if own else USUAL_CONFIDENCE
    errors = read_errors((amplitude, phase), confidence)
    return errors and trial(design, errors, integer("seed", seed, 0))


def _beams(text: str) -> list[list[float]]:
    try:
        return [[float(angle) for angle in pair.split(":")] for pair in text.split(",")]
    except ValueError:
        raise InputError(f"--beam takes START:STOP in degrees, not {text!r}") from None


def _direction(option: str, text: str, domain: "Domain") -> tuple[float, float]:
    try:
        angles = [float(angle) for angle in text.split(":")]
    except ValueError:
        raise InputError(
            f"{option} takes THETA, THETA:PHI or an azimuth, in degrees; not {text!r}"
        ) from None
    return domain.read_direction(option, angles)
