"""All marginals of a network at once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import limit_exceeded
from hra.core.graph import ancestry
from hra.inference import junction_tree
from hra.inference.junction_tree import JunctionTree
from hra.inference.ordering import best_order
from hra.inference.propagation import propagate
from hra.inference.tables import Scope, Tables

Arc = tuple[int, int]

# Laying out and walking a tree takes about as long as this many cells for each variable in it.
_CELLS_A_VARIABLE_COSTS = 20_000
_MOST_VARIABLES_IN_ALL_PARTS = 200_000


@dataclass(frozen=True, slots=True)
class Observations:
    states: Mapping[int, int] = field(default_factory=dict)
    likelihoods: Mapping[int, Floats] = field(default_factory=dict)
    """None exceeds 1."""


@dataclass(slots=True)
class Beliefs:
    log_evidence: float
    """Minus infinity for impossible evidence, and then there are no distributions."""
    marginals: dict[int, Floats] = field(default_factory=dict)
    joints: dict[Arc, Floats] = field(default_factory=dict)


@dataclass(slots=True)
class _Part:
    """Variables that include all their ancestors, so that the rest can be left out."""

    variables: list[int]
    arcs: list[Arc]
    factors: list[Floats]
    """The variables' tables, a factor of ones for each arc, then whatever else is needed."""
    tree: JunctionTree
    cells: float


def infer(network: Tables, seen: Observations, arcs: Sequence[Arc] = ()) -> Beliefs:
    """Every variable's distribution given the observations, and the joint one of each arc."""
    sizes = [table.shape[-1] for table in network.tables]
    fixed = {variable: 0 for variable, size in enumerate(sizes) if size == 1} | dict(seen.states)
    beliefs = Beliefs(0.0)
    for part in _Planner(network, sizes, fixed, seen, arcs).parts():
        beliefs.log_evidence, joints = propagate(part.tree, part.factors)
        if not joints:
            return Beliefs(-np.inf)
        for variable, joint in zip(part.variables, joints, strict=False):
            if variable not in fixed:
                beliefs.marginals[variable] = np.add.reduce(joint.reshape(-1, sizes[variable]))
        beliefs.joints.update(zip(part.arcs, joints[len(part.variables) :], strict=False))
    for variable, state in fixed.items():
        beliefs.marginals[variable] = certain = np.zeros(sizes[variable])
        certain[state] = 1
    return beliefs


@dataclass(slots=True)
class _Planner:
    network: Tables
    sizes: list[int]
    fixed: dict[int, int]
    seen: Observations
    arcs: Sequence[Arc]

    def parts(self) -> list[_Part]:
        """One tree for the whole network or, if that is cheaper, one for each sink."""
        whole = self._part(range(len(self.sizes)), limits.INFERENCE_OPERATIONS)
        if whole and whole.cells <= 2 * _CELLS_A_VARIABLE_COSTS * len(self.sizes):
            return [whole]
        parts = self._by_sink(whole.cells if whole else limits.INFERENCE_OPERATIONS)
        if parts:
            return parts
        if whole:
            return [whole]
        raise limit_exceeded(
            "This network is too densely connected for exact inference: it would need more than "
            f"{limits.INFERENCE_CELLS * 8 // 10**6:,} MB or {limits.INFERENCE_OPERATIONS:,} "
            "operations. Remove weak arcs, or merge states."
        )

    def _by_sink(self, budget: float) -> list[_Part]:
        """Unobserved sinks tie their ancestors together without bearing on each other."""
        parents = self.network.parents
        observed = ancestry(parents, chain(self.seen.states, self.seen.likelihoods))
        sinks = set(range(len(parents))).difference(observed, *parents)
        groups, count = [], 0
        for sink in sorted(sinks):
            groups.append(sorted(observed | ancestry(parents, [sink])))
            count += len(groups[-1])
            if count > min(budget / _CELLS_A_VARIABLE_COSTS, _MOST_VARIABLES_IN_ALL_PARTS):
                return []
        budget -= count * _CELLS_A_VARIABLE_COSTS
        parts = []
        for group in groups if len(groups) > 1 else ():
            if (part := self._part(group, budget)) is None:
                return []
            parts.append(part)
            budget -= part.cells
        return parts

    def _part(self, variables: Iterable[int], ceiling: float) -> _Part | None:
        parents, tables, sizes = self.network.parents, self.network.tables, self.sizes
        included = list(variables)
        members = set(included)
        arcs = [arc for arc in self.arcs if arc[1] in members]
        sinks = members.difference(self.fixed, *[parents[variable] for variable in included])
        leaves = [((*parents[variable], variable), tables[variable]) for variable in included]
        leaves += [(arc, np.ones((sizes[arc[0]], sizes[arc[1]]))) for arc in arcs]
        leaves += [((variable,), weights) for variable, weights in self.seen.likelihoods.items()]
        leaves += [((sink,), np.ones(sizes[sink])) for sink in sorted(sinks)]
        scopes, factors = zip(*map(self._without_fixed, leaves), strict=True)
        found = best_order(scopes, sizes, ceiling)
        if found is None:
            return None
        tree = junction_tree.build(scopes, sizes, found[0])
        if tree.peak_cells > limits.INFERENCE_CELLS:
            return None
        return _Part(included, arcs, list(factors), tree, found[1])

    def _without_fixed(self, leaf: tuple[Scope, Floats]) -> tuple[Scope, Floats]:
        (scope, values), fixed = leaf, self.fixed
        if fixed.keys().isdisjoint(scope):
            return leaf
        where = tuple([fixed.get(variable, slice(None)) for variable in scope])
        return tuple([v for v in scope if v not in fixed]), values[(*where, ...)]
