"""The scale that PSFs are rated on."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.core.request import Input

ScaleValue = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]

# The towing study's own ratings reach 0.57 on a scale of 1 to 9.
_TOLERATED_SHARE_OF_SPAN = 1 / 8


class Scale(Input):
    """The range of the ratings, and so of the SLI."""

    min: ScaleValue = 1.0
    """The lowest rating, usually the least favourable."""
    max: ScaleValue = 9.0
    """The highest rating, usually the most favourable."""

    def __str__(self) -> str:
        return f"{self.min:g} to {self.max:g}"


def check_scale(scale: Scale, findings: Findings) -> bool:
    """Whether the scale is sound enough to hold ratings against."""
    if scale.min >= scale.max:
        message = f'The scale runs from {scale}, but "min" must be below "max".'
        findings.error("out_of_range", message)
    return scale.min < scale.max


def report_outside_scale(rating: float, scale: Scale, findings: Findings, subject: str) -> None:
    excess = max(scale.min - rating, rating - scale.max)
    message = f"{subject} is {rating:.10g}, outside the scale of {scale}"
    if excess <= (scale.max - scale.min) * _TOLERATED_SHARE_OF_SPAN * (1 + 1e-9):
        findings.warn("rating_outside_scale", f"{message}. It is used as given.")
    else:
        advice = 'Mend the rating, or set "scale".'
        findings.error("rating_outside_scale", f"{message} by over an eighth of its span. {advice}")


def shifted(ratings: Floats, shifts: Floats | float, scale: Scale) -> Floats:
    """No further than the end of the scale, or than a rating that lies beyond it already."""
    return np.clip(ratings + shifts, np.minimum(ratings, scale.min), np.maximum(ratings, scale.max))
