"""Whole figures of a design or a front, drawn without a window."""

import hashlib
import io
import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.mask import Mask
from arrayswarm.plots.angles import Nulls
from arrayswarm.plots.elements import excitation, layout
from arrayswarm.plots.envelopes import draw_errors
from arrayswarm.plots.fronts import front
from arrayswarm.plots.patterns import cut, polar, uv_map
from arrayswarm.plots.sweeps import draw_sweeps, sweep_count
from arrayswarm.problems.checking.metrics import measure
from arrayswarm.problems.checking.tolerance import Tolerance
from arrayswarm.problems.quantities.base import Quantity

_MAKER = "arrayswarm, with Matplotlib"
_PNG_HEADER = 24  # bytes, which end with the width and the height
_DPI = 150
_MOST_CUTS = 3
_SWEEP_HEIGHT = 2.4  # inches


def design_sheet(
    design: Array,
    title: str,
    mask: Mask | None = None,
    nulls: Nulls = (),
    tolerance: Tolerance | None = None,
) -> Figure:
    """Draw a design's cuts and excitation; if it is planar, its whole pattern and layout too.

    A scan range and a band each add a row of the metrics against them.
    """
    width, height = (11, 10.5) if design.planar else (8, 6.5)
    shares = (4.4, 3.4, 2.4) if design.planar else (2.2, 1)
    heights = [height * share / sum(shares) for share in shares]
    heights += [_SWEEP_HEIGHT] * sweep_count(design)
    figure = _titled((11 if sweep_count(design) else width, sum(heights)), title)
    rows = figure.add_gridspec(len(heights), height_ratios=heights)
    panels = [figure.add_subfigure(rows[row]) for row in range(len(heights))]
    *above, middle, bottom = panels[: len(shares)]
    for top in above:
        if design.domain.planar:
            uv_map(design, nulls=nulls, ax=top.add_subplot(121))
        else:
            polar(design, ax=top.add_subplot(121, projection="polar"))
        layout(design, top.add_subplot(122))
    planes = _planes(design, mask) if design.domain.planar else [0.0]
    for phi, ax in zip(planes, middle.subplots(1, len(planes), squeeze=False)[0], strict=True):
        cut(design, mask=mask, nulls=nulls, phi=phi, ax=ax)
        if tolerance:
            draw_errors(tolerance, phi, ax)
    excitation(design, bottom.subplots())
    if design.operating:
        draw_sweeps(design, panels[len(shares) :])
    return figure


def front_sheet(values: Floats, objectives: Sequence[Quantity], knee: int, title: str) -> Figure:
    figure = _titled((7, 5), title)
    front(values, objectives, knee, figure.subplots())
    return figure


def picture(figure: Figure, form: str = "png") -> bytes:
    """Return a figure as the content of a file, which names this package as its maker."""
    file = io.BytesIO()
    figure.savefig(file, format=form, metadata={"Software": _MAKER} if form == "png" else None)
    return file.getvalue() + _seal(file.getvalue(), form)


def is_earlier_picture(old: bytes, new: bytes, form: str) -> bool:
    """Return whether this package drew a file, which nobody has edited since.

    Releases 0.1.0 and 0.2.0 did not name themselves, so their PNG files are known by their size.
    """
    if form == "png":
        same_size = old[:_PNG_HEADER] == new[:_PNG_HEADER]
        return _MAKER.encode() in old or (same_size and b"Matplotlib" in old)
    return old.endswith(_seal(old[: -len(_seal(b"", form))], form))


def _seal(content: bytes, form: str) -> bytes:
    """Return a last line with a checksum, for the formats whose editors keep the maker's name."""
    comment = {"svg": "<!-- {} -->\n", "pdf": "% {}\n%%EOF\n"}.get(form, "")
    return comment.format(f"{_MAKER} {hashlib.sha256(content).hexdigest()}").encode()


def _titled(size: tuple[float, float], title: str) -> Figure:
    figure = Figure(figsize=size, dpi=_DPI, layout="constrained")
    figure.suptitle(textwrap.fill(title, int(10 * size[0]), max_lines=3), parse_math=False)
    return figure


def _planes(design: Array, mask: Mask | None) -> list[float]:
    """The cuts worth showing: the mask's, or else those that pass through the beam."""
    if mask is not None:
        return mask.planes(planar=True)[:_MOST_CUTS]
    metrics = measure(design)
    if (phi := metrics.worst_at.get("psll_db", {}).get("scan_phi_deg")) is not None:
        return [round(phi % 180, 1)]
    at_broadside = abs(metrics.peak_deg) < metrics.hpbw_deg / 10
    return [0.0, 90.0] if at_broadside else [round(metrics.peak_phi_deg, 1) + 0.0]
