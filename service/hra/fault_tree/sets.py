"""Minimal cut sets and path sets. They are those of the gates alone, whatever the dependence."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from hra.core import limits
from hra.core.arrays import ROUNDING, Floats
from hra.core.findings import Findings
from hra.fault_tree.engine.counting import count_by_order
from hra.fault_tree.engine.listing import most_probable
from hra.fault_tree.engine.minimal_sets import Family, minimal_sets
from hra.fault_tree.events import Events
from hra.fault_tree.occasions import exact_chances
from hra.fault_tree.reach import within_reach
from hra.fault_tree.result import MinimalSet, MinimalSets
from hra.fault_tree.structure import Structure
from hra.fault_tree.study import Listing
from hra.fault_tree.tree import Basis
from hra.fault_tree.wiring import Wiring


class Weigher(NamedTuple):
    """Gives sets of a model's events their chances."""

    tree: Basis
    wiring: Wiring
    events: Events | None
    """None without probabilities."""

    @property
    def is_dependent(self) -> bool:
        return self.events is not None and bool(self.wiring.links or self.events.surface)

    def chances(self, sets: Sequence[Sequence[int]], *, dual: bool = False) -> list[float]:
        """That all the events of each set occur or, if `dual`, that none does."""
        if self.events is None or not self.is_dependent:
            return self.products(sets, dual)
        members = sorted({number for some in sets for number in some})
        circuit, wired = self.wiring.circuit([self.tree.events[number].id for number in members])
        literals = dict(zip(members, wired, strict=True))
        tops = [circuit.all_of(literals[number] ^ dual for number in some) for some in sets]
        return exact_chances(circuit, tops, self.events)

    def products(self, sets: Sequence[Sequence[int]], dual: bool) -> list[float]:
        factors = self.each(dual).tolist()
        return [prod(sorted([factors[event] for event in members])) for members in sets]

    def each(self, dual: bool) -> Floats:
        if self.events is None:
            # With even chances, the shortest sets come first.
            return np.full(len(self.tree.events), 0.5)
        return self.events.absent if dual else self.events.occurs


def describe_sets(
    structure: Structure, weigher: Weigher, listing: Listing, findings: Findings, *, dual: bool
) -> MinimalSets | None:
    """The cut sets or, if `dual`, the path sets."""
    if dual and not structure.coherent:
        message = "Path sets are not defined here, since an event's absence can be a cause."
        findings.at("analyses").warn("path_sets_undefined", message)
        return None
    with within_reach("The path sets" if dual else "The cut sets", findings.at("analyses")):
        steps = limits.MINIMAL_SET_STEPS
        diagram = structure.solver.diagram(steps)
        family = minimal_sets(diagram, steps, dual=dual, coherent=structure.coherent)
        return listed(family, weigher, listing, findings, dual=dual)
    return None


def listed(
    family: Family, weigher: Weigher, listing: Listing, findings: Findings, *, dual: bool = False
) -> MinimalSets:
    events, cutoff = weigher.tree.events, listing.cutoff or 0
    by_order = count_by_order(family)
    count, is_dependent = sum(by_order.values()), weigher.is_dependent
    found = most_probable(
        family, weigher.each(dual), listing.limit, listing.max_order, 0 if is_dependent else cutoff
    )
    if is_dependent and 0 < listing.limit == len(found) < count:
        message = "The sets are chosen as if independent, so a more probable one may be left out."
        findings.at("list").warn_once("listed_as_if_independent", message)
    true, ranking = None, [0.0] * len(found)
    if weigher.events is not None:
        with within_reach("The probabilities of sets", findings.at("analyses")):
            true = weigher.chances(found, dual=dual)
        ranking = true or weigher.products(found, dual)
    rows = zip(ranking, map(sorted, found), strict=True)
    sets = [
        MinimalSet(events=[events[n].id for n in members], probability=chance if true else None)
        for chance, members in sorted(rows, key=lambda row: (-row[0], len(row[1]), row[1]))
        if chance >= cutoff * (1 - ROUNDING) or not true
    ]
    return MinimalSets(count=count, count_by_order=by_order, truncated=len(sets) < count, sets=sets)
