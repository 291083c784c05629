"""Whether a problem still means what it meant when a study stored its runs.

Release 0.1.0 had no shoulders and no shaped beams, and it took a planar half-power width from two
cuts. Its studies open as they are, but runs under both definitions must not be ranked together.
"""

from collections.abc import Iterable

from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.beamwidth import FNBW, HPBW
from arrayswarm.study.records import ProblemInfo, Run

_SAME = 0.005  # dB


def correction(evaluator: Evaluator) -> str:
    """What has been corrected so that a search takes another way; empty if nothing has."""
    model, quantities = evaluator.model, evaluator.specification.quantities
    if model.beam and any(quantity.needs_look for quantity in quantities):
        return "a shaped beam is now main lobe as a whole"
    if model.planar and HPBW in quantities:
        return "the half-power width is now the widest in any direction"
    if model.shoulder and any(Wanted.SIDELOBE in quantity.needs for quantity in quantities):
        free = any(evaluator.encoding.excitation.free) and FNBW not in quantities
        if model.main_lobe or free:
            return "the main lobe now hides no lobe or shoulder"
    return ""


def earlier_definition(old: ProblemInfo, new: ProblemInfo, runs: Iterable[Run]) -> str:
    """Why a problem's stored runs are not of today's definition; empty if they are."""
    if old.correction is not None or new.correction is None:
        return ""
    if new.correction or new.shoulders is False or new.beam:
        return new.correction
    for run in runs:  # shoulders are rare in the other problems, so look whether any had one
        then, now = old.design(run), new.design(run)
        if then and now and now.measure().psll_db > then.measure().psll_db + _SAME:
            return "a shoulder of a stored design now counts as a sidelobe"
    return ""
