"""The solver's entry: one design for one objective, and a front for several."""

import numpy as np

from arrayswarm.arrays import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.synthesis import Synthesis
from arrayswarm.solver.model import Meter, Model
from arrayswarm.solver.search import search
from arrayswarm.solver.sweep import Sweep

MAX_VARIABLES = 2_000
_LARGEST_JACOBIAN = 40_000_000


def check_size(synthesis: Synthesis) -> None:
    """The solver's matrices are dense, so it refuses what would not fit in memory."""
    count, survey = synthesis.encoding.geometry.count, synthesis.survey
    rows = max(count, 2 * survey.size[0] * max(2 * survey.size[1], 1))
    if synthesis.mask:
        rows = max(rows, len(synthesis.figures.mask.upper))
    if synthesis.n_var > MAX_VARIABLES or rows * count > _LARGEST_JACOBIAN:
        raise InputError(
            f"this problem, with {synthesis.n_var:,} variables and {count:,} elements, is too "
            "large for minimax; choose another algorithm, such as ilpso"
        )


def minimax(
    synthesis: Synthesis, meter: Meter, rng: np.random.Generator, start: Floats | None = None
) -> Floats:
    """The variables of the best design, or of a front's, as rows. `start` is polished first."""
    check_size(synthesis)
    if len(synthesis.objectives) > 1:
        return Sweep(synthesis, meter, rng).run(start)
    model = Model(synthesis, meter)
    first = model.coordinates.draw(rng) if start is None else model.coordinates.of(start)
    patience = int(np.clip(3000 / synthesis.n_var, 24, 60))  # large problems' descents are dear
    search(model, rng, model.probe(first), patience)
    assert model.best is not None
    return model.best.x[None]
