"""A fault tree, and what to find out about it."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from hra.core import limits
from hra.core.request import Input
from hra.core.schema import Probability
from hra.fault_tree.tree import Tree


class Listing(Input):
    """Which minimal sets to list. Counts and probabilities are always of all of them."""

    limit: Annotated[int, Field(strict=True, ge=0, le=limits.LISTED_SETS)] = 100
    """How many of the most probable sets to list."""
    max_order: Annotated[int, Field(strict=True, ge=0)] | None = None
    """List only sets of at most this many events."""
    cutoff: Probability | None = None
    """List only sets of at least this probability."""


Analyses = list[Literal["cut_sets", "path_sets", "importance", "gates"]]


class Study(Tree):
    """A fault tree, and what to find out about it."""

    model_config = ConfigDict(title="FaultTreeStudy")

    analyses: Analyses = ["cut_sets", "importance"]
    """What to find beside the top probability."""
    list: Listing = Listing()
    """Which cut sets and path sets to list."""
