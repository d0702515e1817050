"""What is tolerable, after the Safety Issue Risk Assessment (SIRA) of the ARMS working group."""

from typing import Annotated, Literal, TypeVar

from pydantic import Field

from hra.core.arrays import ROUNDING, Floats

Limit = Annotated[float, Field(strict=True, ge=1e-30, le=1e18)]
Action = Literal["stop", "improve", "secure", "monitor", "accept"]
_Values = TypeVar("_Values", float, Floats)

SIRA_LIMITS = {"catastrophic": 1e-9, "major": 1e-7, "minor": 1e-5, "negligible": 1.0}
"""For one flight."""
ACTIONS: dict[Action, float] = {
    "stop": 100,
    "improve": 10,
    "secure": 1,
    "monitor": 0.1,
    "accept": 0,
}
"""Each holds from this ratio of a frequency to its limit."""


def rounded_up(values: _Values) -> _Values:
    """To hold against an edge. Round inputs fall on the edges, and floats may fall just short."""
    return values * (1 + ROUNDING)


def is_over(ratio: float) -> bool:
    """A frequency at its limit is not within it, since SIRA asks for action from there on."""
    return rounded_up(ratio) >= 1


def action_for(ratio: float) -> Action:
    return next(action for action, edge in ACTIONS.items() if rounded_up(ratio) >= edge)
