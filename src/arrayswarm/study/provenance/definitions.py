"""Whether a problem still means what it meant when a study stored its runs.

Release 0.1.0 had no shoulders and no shaped beams, and it took a planar half-power width from two
cuts. Release 0.2.0 had no null fill. Their studies open as they are, but runs under two definitions
must not be ranked together.
"""

from collections.abc import Iterable

from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.beamwidth import FNBW, HPBW
from arrayswarm.study.records import ProblemInfo, Run

_SAME = 0.005  # dB
_FILL = "low lower limits now fill nulls, and the beam stays at scan"
_BAND = "the chosen main lobe now follows the frequency"
_PLANAR_BEAM = "levels are now relative to the top of the shaped beam"
_ENDFIRE = "a dip in the look direction is no longer a null of an endfire beam"
_SINCE_SECOND_RELEASE = _FILL, _BAND, _PLANAR_BEAM, _ENDFIRE


def correction(evaluator: Evaluator) -> str:
    """What has been corrected so that a search takes another way; empty if nothing has."""
    model, quantities = evaluator.model, evaluator.specification.quantities
    sidelobes = any(Wanted.SIDELOBE in quantity.needs for quantity in quantities)
    band = model.operating and model.operating.band
    if model.fill:
        return _FILL
    if sidelobes and band and model.shoulder and model.main_lobe and not model.beam:
        return _BAND
    if sidelobes and model.planar and model.beam:
        return _PLANAR_BEAM
    scans = model.operating.ends(model.scan)[0] if model.operating else model.scan[:1]
    if FNBW in quantities and model.domain.scan_shifts and 90 in map(abs, scans):
        return _ENDFIRE
    if model.beam and any(quantity.needs_look for quantity in quantities):
        return "a shaped beam is now main lobe as a whole"
    if model.planar and HPBW in quantities:
        return "the half-power width is now the widest in any direction"
    if model.shoulder and sidelobes:
        free = any(evaluator.encoding.excitation.free) and FNBW not in quantities
        if model.main_lobe or free:
            return "the main lobe now hides no lobe or shoulder"
    return ""


def earlier_definition(old: ProblemInfo, new: ProblemInfo, runs: Iterable[Run]) -> str:
    """Why a problem's stored runs are not of today's definition; empty if they are."""
    if new.correction in _SINCE_SECOND_RELEASE and old.correction != new.correction:
        return str(new.correction)
    if old.correction is not None or new.correction is None:
        return ""
    if new.correction or new.shoulders is False or new.beam:
        return new.correction
    for run in runs:  # shoulders are rare in the other problems, so look whether any had one
        then, now = old.design(run), new.design(run)
        if then and now and now.measure().psll_db > then.measure().psll_db + _SAME:
            return "a shoulder of a stored design now counts as a sidelobe"
    return ""
