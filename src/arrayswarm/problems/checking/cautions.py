"""Warnings: what an engineer would see in a design's pattern, but not in its figures."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array, at_point, modelled
from arrayswarm.antenna.built import dipoles
from arrayswarm.antenna.built.coupling import Dipoles
from arrayswarm.antenna.built.operating import place_text
from arrayswarm.antenna.directions import decibels
from arrayswarm.antenna.mask import FAR_ABOVE_DBI, Mask
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.checking.metrics import Metrics, measure
from arrayswarm.problems.quantities.directivity import DIRECTIVITY
from arrayswarm.problems.quantities.errors import Errors
from arrayswarm.problems.quantities.mask_samples import referred_parts
from arrayswarm.problems.quantities.patterns import Patterns, Setup

_NOTABLE = 0.1  # dB
_SQUINT = 0.1  # of the half-power width
_SUPERDIRECTIVE = 0.4  # of the efficiency that an ordinary design of the same directivity has
_HALF = 3.0  # dB
_HORIZON = 89.0
_PART_OF_BEAM = -4.0  # dB; a lobe above this, beside the main lobe, looks like a part of it
_RIPPLE, _RIPPLES = 3.0, 3  # and so do so many in a row that rise by fewer dB
_POINTS_PER_LOBE, _FLOOR = 32, -200.0


def cautions(design: Array, metrics: Metrics, mask: Mask | None = None) -> list[str]:
    found = list(_plain(design, metrics))
    where = ""
    if place := metrics.worst_at.get("psll_db"):  # the other checks read one pattern
        design = at_point(design, place)
        where = f"at {place_text(place)}, "
        metrics = measure(design)
    checks = _main_lobe, _shaped_beam, _squint, _superdirectivity
    found += [where + warning for check in checks for warning in check(design, metrics)]
    return found + list(_off_the_cuts(design, mask))


def low_yield(share: float | None, errors: Errors | None) -> list[str]:
    """Return a warning if each requirement holds with the confidence, but not all at once."""
    if errors is None or share is None or share >= errors.confidence:
        return []
    return [
        f"each requirement holds in {errors.confidence:.0%} of built arrays, but all hold at once "
        f"in only {share:.1%}; a higher confidence raises that"
    ]


def at_horizon(design: Array, metrics: Metrics) -> bool:
    return design.domain.planar and metrics.peak_deg > _HORIZON


def _plain(design: Array, metrics: Metrics) -> Iterator[str]:
    if metrics.grating_lobes:
        yield "grating lobes: the array factor has a second lobe within 3 dB"
    if metrics.min_spacing == 0:
        yield "two elements are in the same place"
    elif isinstance(design.coupling, Dipoles) and dipoles.overlap(design.x, design.y):
        yield "half-wave dipoles along y would overlap at these positions"
    yield from _reflection(metrics)
    if math.isnan(metrics.directivity_dbi):
        yield "directivity is unknown, as the element is a single cut"
    if at_horizon(design, metrics):
        yield (
            "the beam lies at the horizon, in the array's own plane; the widths and the sidelobe "
            "level are not those of an azimuth cut, which measure --azimuth gives"
        )


def _reflection(metrics: Metrics) -> Iterator[str]:
    if metrics.active_reflection is None:
        return
    loss = metrics.directivity_dbi - metrics.realized_gain_dbi  # NaN for a single cut
    found = []
    if loss > _HALF:
        found.append(f"{1 - 10 ** (-loss / 10):.0%} of the power is reflected to the generators")
    if metrics.active_reflection > 1:
        found.append(
            f"the active reflection reaches {metrics.active_reflection:.3g}, so a port takes in "
            "more power than it sends"
        )
    if found:
        yield f"{'; '.join(found)}; a limit on active_reflection or realized_gain_dbi holds that"


def _main_lobe(design: Array, metrics: Metrics) -> Iterator[str]:
    """Yield whether the sidelobe level is another without the main lobe that was set."""
    if not (design.main_lobe or design.shoulders is False):
        return
    model, batch = modelled(Array.of(design, main_lobe=None, shoulders=True, separable=False))
    batch = model.radiating(batch)
    u, v = model.read_sidelobes(batch)
    if not len(u):
        return
    levels = decibels(
        model.power_at(batch, 0, u, v) / model.power_at(batch, 0, *model.references(batch))
    )
    top = levels.argmax()
    where = f"{levels[top]:.2f} dB, at {design.domain.in_words(*model.angles(u[top], v[top]))}"
    if levels[top] > metrics.psll_db + _NOTABLE:
        yield f"the main lobe hides a lobe or a shoulder of {where}; set a narrower main_lobe"
    elif levels[top] < metrics.psll_db - (5 * _NOTABLE if design.shoulders else 2 * _HALF):
        yield (
            "the sidelobe level is that of the beam's flank at the edge of the main lobe; the "
            f"highest lobe beyond is {where}; set main_lobe to allow a wider beam"
        )


def _shaped_beam(design: Array, metrics: Metrics) -> Iterator[str]:
    alone = metrics.psll_db == -math.inf and not design.main_lobe
    if (
        design.beam
        or design.fill
        or design.domain.closed
        or alone
        or metrics.grating_lobes
        or at_horizon(design, metrics)
    ):
        return
    theta = np.linspace(-90, 90, max(round(_POINTS_PER_LOBE * math.pi * metrics.aperture), 1801))
    planes = [metrics.peak_phi_deg + turn for turn in (0, 90)[: 1 + design.planar]]
    for phi in planes:
        levels = np.maximum(design.levels(theta, phi) - metrics.peak_db, _FLOOR)
        if levels.max() > _PART_OF_BEAM and (ends := _beam_ends(levels)):
            start, stop = math.floor(theta[ends[0]]), math.ceil(theta[ends[1]])
            if design.planar and start < 0 < stop:
                start, stop = 0, max(-start, stop)
            example = f", such as --beam={start}:{stop}" if start == 0 or not design.planar else ""
            yield (
                "this looks like a shaped or a difference beam, whose own ripples count as "
                f"sidelobes; give its edges as beam{example}"
            )
            return


def _beam_ends(levels: Floats) -> tuple[int, int] | None:
    """Return the minima about the highest lobe and its like neighbours, if it has such."""
    top = int(levels.argmax())
    ends = []
    shaped = False
    for sign in (-1, 1):
        outward = np.r_[levels[top::sign], -np.inf]
        (turns,) = np.nonzero(np.diff(np.diff(outward) > 0, prepend=False))
        dips = outward[turns[::2]]
        peaks = outward[turns[1::2]]
        high = peaks > _PART_OF_BEAM
        count = int(np.logical_and.accumulate(high | (peaks - dips < _RIPPLE)).sum())
        shaped |= bool(high[:count].any()) or count >= _RIPPLES
        ends.append(top + sign * int(np.r_[turns[::2], len(outward) - 2][count]))
    return (ends[0], ends[1]) if shaped else None


def _squint(design: Array, metrics: Metrics) -> Iterator[str]:
    error = metrics.pointing_error_deg or 0.0
    if error > _SQUINT * metrics.hpbw_deg and metrics.peak_db > _NOTABLE / 2:
        yield (
            f"the peak lies {error:.1f} degrees from the look direction, at "
            f"{design.domain.in_words(metrics.peak_deg, metrics.peak_phi_deg)}; a limit on "
            "pointing_error_deg holds it"
        )


def _superdirectivity(design: Array, metrics: Metrics) -> Iterator[str]:
    """Warn of low efficiency. An ordinary taper loses about as much directivity too."""
    if metrics.efficiency > _SUPERDIRECTIVE:
        return
    model, batch = modelled(Array.of(design, element="isotropic", coupling=None, scan=design.look))
    (u,), (v,) = model.references(batch)
    in_phase = model.phasors(batch.x[0], batch.y[0], np.array([-u]), np.array([-v]))
    both = batch._replace(weights=np.vstack([batch.weights, in_phase]))
    own, even = Patterns(Setup(model, Wanted.NOTHING), both).values(DIRECTIVITY)
    if metrics.efficiency < _SUPERDIRECTIVE * 10 ** ((own - even) / 10):
        yield (
            f"the design is superdirective: its efficiency is {100 * metrics.efficiency:.2g}%, so "
            "small errors and losses spoil it; a limit on efficiency prevents that"
        )


def _off_the_cuts(design: Array, mask: Mask | None) -> Iterator[str]:
    if not (mask and design.domain.planar and (cuts := mask.cuts(planar=True))):
        return
    planes = " and ".join(f"{phi:g}" for phi in cuts)
    warning = f"the mask holds only in the cut{'s' * (len(cuts) > 1)} at phi {planes}"
    spread = [
        one.as_area(reach=90)
        for one in mask.regions
        if not one.sector and one.upper is not None and one.lower is None
    ]
    if spread:
        model, batch = modelled(design)
        warning += _worst_off_cuts(Patterns(Setup(model, Wanted.NOTHING, mask=Mask(spread)), batch))
    yield f'{warning}; with phi = "all" a region holds at every phi'


def _worst_off_cuts(patterns: Patterns) -> str:
    model = patterns.model
    found: list[Any] = []
    for part, (peak,) in referred_parts(patterns):
        u, v, upper, *_ = part.pick(patterns.batch, peak, 0, -math.inf, tops=True)
        misses = decibels(model.power_at(patterns.batch, 0, u, v) / peak) - upper
        limits = upper + FAR_ABOVE_DBI * part.in_dbi
        units = ["dBi" if part.in_dbi else "dB"] * len(u)
        found += zip(misses, limits, units, u, v, strict=True)
    if not found:
        return ""
    miss, limit, unit, *place = max(found)
    return (
        f"; off them the worst level is {limit + miss:.2f} {unit} against a limit of {limit:.4g}, "
        f"at {model.domain.in_words(*model.angles(*place))}"
    )
