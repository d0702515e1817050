"""A finished binary decision diagram."""

from typing import NamedTuple

from hra.core.arrays import Ints
from hra.fault_tree.engine.table import Rows


class Diagram(NamedTuple):
    """The BDDs of some literals, and of the modules in them. The last three arrays are by level."""

    nodes: Rows
    tops: Ints
    """An edge for each wanted literal."""
    events: Ints
    """The variable's event, or -1 for a module."""
    roots: Ints
    """For a module, the edge of its own diagram."""
    owners: Ints
