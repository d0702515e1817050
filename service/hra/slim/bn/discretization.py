"""Equal-frequency intervals of a task's SLIs (Abrishami et al., 2020, section 3.2)."""

from dataclasses import dataclass, replace
from math import isqrt
from typing import Self

import numpy as np

from hra.core.arrays import Floats
from hra.slim.bn.result import Interval
from hra.slim.calibration import Calibration, capped_hep, uncapped_ln_hep

# SLIs that are equal as decimals can differ as floats, by about 1e-16 of the scale.
_EQUAL_WITHIN = 1e-11


@dataclass(frozen=True)
class Discretized:
    heps: Floats
    """For each SLI as it was given, the HEP of its interval."""
    intervals: list[Interval]
    made: float

    def at(self, slis: Floats, line: Calibration) -> Self:
        """With the `heps` of other SLIs, or of another line, in the same intervals.

        Between two intervals an SLI is interpolated. Beyond them all, it moves on from the last.
        """
        bounds = np.array([(each.low, each.high) for each in self.intervals])
        middles = np.interp(slis, bounds.ravel(), bounds.mean(axis=1).repeat(2))
        beyond = slis - slis.clip(bounds[0, 0], bounds[-1, 1])
        return replace(self, heps=capped_hep(uncapped_ln_hep(line, middles + beyond)))


def discretize(slis: Floats, line: Calibration) -> Discretized:
    ordered = np.sort(slis)
    count, size = len(slis), isqrt(len(slis) - 1) + 1
    tolerance = _EQUAL_WITHIN * max(-ordered[0], ordered[-1])
    ends = [0]
    while ends[-1] < count:
        last = ordered[min(ends[-1] + size, count) - 1]
        ends.append(int(ordered.searchsorted(last + tolerance, side="right")))
    if len(ends) > 2 and ends[-1] - ends[-2] < size / 2:
        del ends[-2]

    bounds = np.array(ends)
    lows, highs = ordered[bounds[:-1]], ordered[bounds[1:] - 1]
    of_interval = capped_hep(uncapped_ln_hep(line, (lows + highs) / 2))
    heps = of_interval[highs.searchsorted(slis)]
    columns = (
        lows.tolist(),
        highs.tolist(),
        (bounds[1:] - bounds[:-1]).tolist(),
        of_interval.tolist(),
    )
    return Discretized(
        heps,
        [Interval(low=a, high=b, count=n, hep=hep) for a, b, n, hep in zip(*columns, strict=True)],
        float(np.abs(capped_hep(uncapped_ln_hep(line, slis)) - heps).sum()) / count,
    )
