"""Minimal cut sets and path sets. They are those of the gates alone, whatever the dependence."""

from collections.abc import Sequence
from math import prod

import numpy as np

from hra.core.arrays import ROUNDING
from hra.core.findings import Findings
from hra.fault_tree.engine.counting import count_by_order
from hra.fault_tree.engine.listing import most_probable
from hra.fault_tree.engine.minimal_sets import minimal_sets
from hra.fault_tree.occasions import exact_chances
from hra.fault_tree.reach import within_reach
from hra.fault_tree.result import MinimalSet, MinimalSets
from hra.fault_tree.structure import Structure
from hra.fault_tree.study import Listing
from hra.fault_tree.top import Top


def describe_sets(
    structure: Structure, top: Top | None, listing: Listing, findings: Findings, *, dual: bool
) -> MinimalSets | None:
    """The cut sets or, if `dual`, the path sets. `top` is None without probabilities."""
    if dual and not structure.coherent:
        message = "Path sets are not defined here, since an event's absence can be a cause."
        findings.at("analyses").warn("path_sets_undefined", message)
        return None
    with within_reach("The path sets" if dual else "The cut sets", findings.at("analyses")):
        return _listed(structure, top, listing, findings, dual)
    return None


def joint_chances(top: Top, sets: Sequence[Sequence[int]], *, dual: bool = False) -> list[float]:
    """That all the events of each set occur or, if `dual`, that none does."""
    if not top.is_dependent:
        return _products(top, sets, dual)
    events, members = top.structure.tree.events, sorted({n for some in sets for n in some})
    circuit, wired = top.structure.wiring.circuit([events[number].id for number in members])
    literals = dict(zip(members, wired, strict=True))
    tops = [circuit.all_of(literals[number] ^ dual for number in some) for some in sets]
    return exact_chances(circuit, tops, top.events)


def _products(top: Top, sets: Sequence[Sequence[int]], dual: bool) -> list[float]:
    factors = (top.events.absent if dual else top.events.occurs).tolist()
    return [prod(sorted([factors[event] for event in members])) for members in sets]


def _listed(
    structure: Structure, top: Top | None, listing: Listing, findings: Findings, dual: bool
) -> MinimalSets:
    ids, cutoff = [event.id for event in structure.tree.events], listing.cutoff or 0
    family = minimal_sets(structure.diagram, dual=dual, coherent=structure.coherent)
    by_order = count_by_order(family)
    count, is_dependent = sum(by_order.values()), top is not None and top.is_dependent
    # With even chances, the shortest sets come first.
    each = (top.events.absent if dual else top.events.occurs) if top else np.full(len(ids), 0.5)
    found = most_probable(
        family, each, listing.limit, listing.max_order, 0 if is_dependent else cutoff
    )
    if is_dependent and 0 < listing.limit == len(found) < count:
        message = "The sets are chosen as if independent, so a more probable one may be left out."
        findings.at("list").warn("listed_as_if_independent", message)
    true, ranking = None, [0.0] * len(found)
    if top is not None:
        with within_reach("The probabilities of sets", findings.at("analyses")):
            true = joint_chances(top, found, dual=dual)
        ranking = true or _products(top, found, dual)
    rows = zip(ranking, map(sorted, found), strict=True)
    sets = [
        MinimalSet(events=[ids[event] for event in members], probability=chance if true else None)
        for chance, members in sorted(rows, key=lambda row: (-row[0], len(row[1]), row[1]))
        if chance >= cutoff * (1 - ROUNDING) or not true
    ]
    return MinimalSets(count=count, count_by_order=by_order, truncated=len(sets) < count, sets=sets)
