"""The result of a fusion."""

from pydantic import ConfigDict

from hra.core.schema import Answer, Identified, Model
from hra.evidence.panel import FocalMass, Rule


class SourceReport(Identified):
    """One source as it was understood, and how far it stands from the rest."""

    reliability: float
    """The discount factor that was applied."""
    distance: float | None
    """Jousselme distance, 0 to 1, from the mean of the other sources. Null for a lone source."""
    masses: list[FocalMass]
    """The source's positive masses, rescaled to sum to 1, before discounting."""


class Fusion(Model):
    """The combined opinion of a panel."""

    rule: Rule
    """The rule that was applied."""
    conflict: float
    """K, the mass that the conjunctive combination puts on the empty set, whatever the rule."""
    step_conflicts: list[float]
    """K1, K2, ...: what the second, third, ... source adds to K. They sum to K."""
    masses: list[FocalMass]
    """The positive combined masses, smaller sets first, then in the order of the frame."""
    belief: dict[str, float]
    """For each hypothesis, the mass on it alone: a lower bound of its probability."""
    plausibility: dict[str, float]
    """For each hypothesis, the mass on sets that hold it: an upper bound of its probability."""
    pignistic: dict[str, float]
    """For each hypothesis, its probability when each set's mass is shared among its members."""
    sources: list[SourceReport]
    """The sources, in the order of the request."""


class Result(Fusion, Answer):
    """The combined opinion of a panel."""

    model_config = ConfigDict(title="FuseResult")
