"""Finding a planar array's highest sidelobe: from the grid's maxima, and along the boundaries."""

import math

import numpy as np

from arrayswarm.antenna.lanes import (
    WIDTH,
    at_least,
    load,
    maximum,
    splat,
)
from arrayswarm.antenna.lobes import LOWEST_BIT, note
from arrayswarm.antenna.raster import Raster, ridge_top, roughly
from arrayswarm.antenna.summits import (
    VERGE,
    Sheet,
    allowed,
    along,
    climb,
    crest_along,
    last_allowed,
    past_a_minimum,
    power_at,
)
from arrayswarm.arrays import Floats
from arrayswarm.jit import helper

_NEAR = 0.5  # no sample lies further below its crest than this share of the power
_RIDGE = 0.93  # and no ridge is further above its estimate
_LISTED = 0.05  # crests are listed down to this share of the highest


@helper
def _weigh(sheet: Sheet, crest: tuple[float, float, float], best: float, crests: Floats) -> float:
    """The higher of a crest and `best`, if the crest is a sidelobe."""
    u, v, value = crest
    wanted = value > best * (_LISTED if len(crests) > 1 else 1.0)
    if not (wanted and allowed(sheet, u, v)) or (
        sheet.to_nulls and not past_a_minimum(sheet, u, v)
    ):
        return best
    note(crests, u)
    note(crests, v)
    return max(best, value)


@helper
def search(sheet: Sheet, raster: Raster, best: float, crests: Floats) -> float:
    """Climb from each high local maximum of the grid, and from each high sample of a ridge.

    Along a ridge the samples rise and fall with their distance from its top, so its true crests
    need not show as maxima of the grid.
    """
    (u0, v0), (du, dv), factor, power = raster
    share, tolerance = (_LISTED, 1e-8) if len(crests) > 1 else (_NEAR, 1e-4)
    for r in range(1, len(power) - 1):
        for block in range(0, power.shape[1], WIDTH):
            here, least = load(power, (r, block)), splat(share * best + 1e-300)
            if not at_least(here, least):
                continue
            across = maximum(load(power, (r, block - 1)), load(power, (r, block + 1)))
            upward = maximum(load(power, (r - 1, block)), load(power, (r + 1, block)))
            around = maximum(across, upward)
            for i in (r - 1, r + 1):
                corners = maximum(load(power, (i, block - 1)), load(power, (i, block + 1)))
                around = maximum(around, corners)
            summits = at_least(here, maximum(around, least))
            tops = at_least(here, maximum(across, least)) | at_least(here, maximum(upward, least))
            while tops:
                lane = LOWEST_BIT[tops]
                c, summit, tops = block + lane, summits >> lane & 1, tops & (tops - 1)
                level = power[r, c]
                if min(power[r, c - 1], power[r - 1, c]) > level * (1 - 1e-9) and summit:
                    continue  # flat
                high = level > 0.7 * best  # spares most samples the dearer test
                if summit or (high and level * ridge_top(factor, r, c) > _RIDGE * best):
                    u, v = u0 + c * du, v0 + r * dv
                    leash = np.inf if summit else 1.25 * max(du, dv)
                    best = _weigh(sheet, climb(sheet, u, v, tolerance, leash), best, crests)
    return best


@helper
def trace(
    sheet: Sheet, raster: Raster, curve: int, folded: bool, best: float, crests: Floats
) -> float:
    """Follow a boundary, weighing its crests and the points where another one cuts it."""
    left, right, bottom, top = sheet.lobe
    rim, box = 2 * math.pi, 4 * max(right - left, top - bottom)
    lengths = rim, rim * max(right, top), box, rim
    count = 4 * int(lengths[curve] / sheet.step / 4 + 4)
    share = _LISTED if len(crests) > 1 else _NEAR
    before, now, was_allowed, stride = np.inf, np.inf, False, 1 / count
    for k in range(-1, (count // 2 if folded else count) + 2):
        at = (k - 1) * stride
        u, v = along(sheet, curve, at + stride)
        after, is_allowed = roughly(sheet, raster, u, v), allowed(sheet, u, v)
        if after > share * best or now > share * best:
            after = power_at(sheet, u, v)
        if k > 0 and before <= now >= after and now > share * best:
            before_u, before_v = along(sheet, curve, at - stride)
            bracket = at - stride, at, at + stride, power_at(sheet, before_u, before_v), now, after
            crest = crest_along(sheet, curve, bracket)
            if curve == VERGE and allowed(sheet, crest[0], crest[1]):
                crest = climb(sheet, crest[0], crest[1], 1e-6, np.inf)
            best = _weigh(sheet, crest, best, crests)
        if k >= 0 and is_allowed != was_allowed:
            inside, outside = (at, at + stride) if was_allowed else (at + stride, at)
            u, v = last_allowed(sheet, curve, inside, outside)
            best = _weigh(sheet, (u, v, power_at(sheet, u, v)), best, crests)
        before, now, was_allowed = now, after, is_allowed
    return best
