"""Each task's chances of error and of success, over all ratings."""

from math import prod

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats
from hra.slim.bn.groups import grid
from hra.slim.bn.solving import solve_priors
from hra.slim.bn.surface import NEARLY_CERTAIN, Surface


def mean_chances(surface: Surface) -> tuple[Floats, Floats]:
    errors = surface.product_form_heps()
    if np.isnan(errors).any():
        errors = solve_priors(surface, "auto", 0)[0].heps
    successes, room = 1 - errors, limits.SLIS_OF_ALL_TASKS
    # A rare success is summed over the ratings, as far as there is room to list them.
    for task in np.flatnonzero(errors > NEARLY_CERTAIN).tolist():
        psfs = surface.weights[task].nonzero()[0]
        allowed = [surface.allowed(psf) for psf in psfs]
        if (cells := prod(map(len, allowed))) <= min(room, limits.SLIS_OF_A_TASK):
            points, room = grid(allowed), room - cells
            _, (by_point,) = surface.chances(np.array([task]), psfs, points)
            successes[task] = by_point @ surface.prior[points].prod(axis=1)
            errors[task] = 1 - successes[task]
    return errors, successes
