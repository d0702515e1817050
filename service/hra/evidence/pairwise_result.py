"""The result of weighing pairwise judgements."""

from pydantic import ConfigDict

from hra.core.schema import Answer, Identified, Model


class ExpertResult(Identified):
    """How much an expert counts."""

    credibility: float
    """The expert's share. The shares sum to 1."""


class ItemResult(Model):
    """An item's weight, and the probability that it stands for."""

    id: str
    """The item."""
    parent: str | None
    """The item above it."""
    local_weight: float
    """Its share within its comparison."""
    global_weight: float
    """Its local weight times its parent's global weight."""
    probability: float
    """The global weight, taken as a failure possibility, through Onisawa's formula."""


class ComparisonResult(Model):
    """The steps from one comparison's matrices to its weights."""

    parent: str | None
    """The item above."""
    items: list[str]
    """The items compared."""
    synthetic_extents: dict[str, list[float]]
    """For each item, its fuzzy weight `[low, middle, high]`, under either method."""
    degrees_of_possibility: dict[str, dict[str, float]] | None
    """Under `extent`: `{a: {b: V(a >= b)}}`. An item's weight follows its least."""
    consistency_ratio: float
    """Saaty's ratio for the experts' geometric mean of the middle values."""
    consistency_ratios: dict[str, float]
    """The same for each expert's own matrix."""


class Weighing(Model):
    """The weights of a hierarchy of items."""

    experts: list[ExpertResult]
    """The experts, in the order of the request."""
    items: list[ItemResult]
    """The items, in the order of the request."""
    comparisons: list[ComparisonResult]
    """The comparisons, in the order of the request."""


class PairwiseResult(Weighing, Answer):
    """The weights of a hierarchy of items."""

    model_config = ConfigDict(title="PairwiseResult")
