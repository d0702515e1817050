"""How far each source stands from the rest."""

import numpy as np

from hra.core.arrays import Floats
from hra.evidence.masses import MassTable, membership

_SETS_AT_ONCE = 256


def distances_from_the_rest(table: MassTable) -> Floats:
    """Jousselme's distance (2001) of each of two or more sources from the mean of the others.

    d = sqrt(g' J g / 2), with g the gap between two mass functions and J the Jaccard index of
    each pair of sets. Against the others' mean, the cost is linear in the number of sources.
    """
    count = len(table.masses)
    # Measured from the first source, so that equal sources are at exactly 0.
    offsets = table.masses - table.masses[0]
    gaps = (offsets - offsets.mean(axis=0)) * (count / (count - 1))
    holds = membership(table.sets, table.frame_size).astype(np.float64)
    sizes = holds.sum(axis=1)
    squares = np.zeros(count)
    for start in range(0, len(table.sets), _SETS_AT_ONCE):
        block = slice(start, start + _SETS_AT_ONCE)
        common = holds @ holds[block].T
        jaccard = common / (sizes[:, None] + sizes[block] - common)
        squares += ((gaps @ jaccard) * gaps[:, block]).sum(axis=1)
    return np.sqrt(np.clip(squares / 2, 0, 1))
