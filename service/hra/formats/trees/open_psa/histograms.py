"""The two meanings of a histogram: a start, and then each bin's upper bound and second number.

In the specification the second number is the bin's value, and its width is its weight. In SCRAM
the second number is the weight, and the value lies evenly between the bounds.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import Any, Literal

import numpy as np

from hra.core.arrays import Floats, shares

Meaning = Literal["specification", "scram"]


def mean(meaning: Meaning, start: float, *bins: float) -> float:
    spans, seconds = list(pairwise((start, *bins[::2]))), bins[1::2]
    if any(low >= high for low, high in spans):
        raise ValueError("its bounds must increase")
    if meaning == "specification":
        return fmean(seconds, [high - low for low, high in spans])
    if min(seconds) < 0 or not any(seconds):
        raise ValueError("its weights must not be negative, or all 0")
    return fmean([(low + high) / 2 for low, high in spans], seconds)


def extremes(meaning: Meaning, start: float, *bins: float) -> Sequence[float]:
    """Values that a sound histogram can take, among them its least and its greatest."""
    if meaning == "specification":
        return bins[1::2]
    spans = pairwise((start, *bins[::2]))
    return [end for span, weight in zip(spans, bins[1::2], strict=True) if weight for end in span]


def draw(meaning: Meaning, random: np.random.Generator, count: int, *arguments: Any) -> Floats:
    start, *bins = (np.broadcast_to(each, count) for each in arguments)
    bounds, seconds = np.array([start, *bins[::2]]), np.array(bins[1::2])
    weights = np.diff(bounds, axis=0) if meaning == "specification" else seconds
    ends = shares(weights.T).cumsum(axis=1)
    chosen, draws = (ends[:, :-1] <= random.random((count, 1))).sum(axis=1), np.arange(count)
    if meaning == "specification":
        return np.asarray(seconds[chosen, draws])
    return random.uniform(bounds[chosen, draws], bounds[chosen + 1, draws], count)
