"""Whole figures of a design or a front, drawn without a window."""

import hashlib
import io
import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from arrayswarm._typing import Floats
from arrayswarm.antenna.design import Design
from arrayswarm.antenna.mask import Mask
from arrayswarm.plots.elements import excitation, layout
from arrayswarm.plots.envelopes import draw_errors
from arrayswarm.plots.fronts import front
from arrayswarm.plots.patterns import Nulls, cut, polar, uv_map
from arrayswarm.problems.checking.tolerance import Tolerance
from arrayswarm.problems.quantities.base import Quantity

_MAKER = "arrayswarm, with Matplotlib"
_PNG_HEADER = 24  # bytes, which end with the width and the height
_DPI = 150
_MOST_CUTS = 3


def design_sheet(
    design: Design,
    title: str,
    mask: Mask | None = None,
    nulls: Nulls = (),
    tolerance: Tolerance | None = None,
) -> Figure:
    """A linear array's cut and excitation; a planar one's map, layout and cuts as well."""
    figure = _titled((11, 10.5) if design.planar else (8, 6.5), title)
    if design.azimuth:
        rows = figure.add_gridspec(3, 2, height_ratios=(4.4, 3.4, 2.4))
        polar(design, ax=figure.add_subplot(rows[0, 0], projection="polar"))
        layout(design, figure.add_subplot(rows[0, 1]))
        ax = cut(design, mask=mask, nulls=nulls, ax=figure.add_subplot(rows[1, :]))
        if tolerance:
            draw_errors(tolerance, 0.0, ax)
        excitation(design, figure.add_subplot(rows[2, :]))
    elif design.planar:
        rows = figure.add_gridspec(3, height_ratios=(4.4, 3.4, 2.4))
        top, middle, bottom = (figure.add_subfigure(rows[row]) for row in range(3))
        left, right = top.subplots(1, 2)
        uv_map(design, nulls=nulls, ax=left)
        layout(design, right)
        planes = _planes(design, mask)
        for phi, ax in zip(planes, middle.subplots(1, len(planes), squeeze=False)[0], strict=True):
            cut(design, mask=mask, nulls=nulls, phi=phi, ax=ax)
            if tolerance:
                draw_errors(tolerance, phi, ax)
        excitation(design, bottom.subplots())
    else:
        above, below = figure.subplots(2, height_ratios=(2.2, 1))
        cut(design, mask=mask, nulls=nulls, ax=above)
        if tolerance:
            draw_errors(tolerance, 0.0, above)
        excitation(design, below)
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


def _planes(design: Design, mask: Mask | None) -> list[float]:
    """The cuts worth showing: the mask's, or else those that pass through the beam."""
    if mask is not None:
        return mask.planes(planar=True)[:_MOST_CUTS]
    metrics = design.measure()
    if (phi := metrics.worst_at.get("psll_db", {}).get("scan_phi_deg")) is not None:
        return [round(phi % 180, 1)]
    at_broadside = abs(metrics.peak_deg) < metrics.hpbw_deg / 10
    return [0.0, 90.0] if at_broadside else [round(metrics.peak_phi_deg, 1) + 0.0]
