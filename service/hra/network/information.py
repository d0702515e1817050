"""Mutual information, and the path along which it is greatest (Liu et al., 2022, section 4.2)."""

from collections.abc import Mapping, Sequence

import numpy as np

from hra.core.arrays import Floats, log
from hra.inference.marginals import Arc, Observations, infer
from hra.inference.tables import Tables

# Rounding in the joint distribution alone gives independent variables about 1e-32.
_ROUNDING = 1e-13


def mutual_information(joint: Floats) -> float:
    """I(X; Y) in nats, as the sum of p ln(p / q) - p + q, where q = P(x) P(y).

    Unlike p ln(p / q), no term is negative, so nothing cancels and rare events keep their digits.
    """
    if joint.ndim < 2:
        return 0.0
    rows, columns = joint.sum(axis=1, keepdims=True), joint.sum(axis=0, keepdims=True)
    independent = rows * columns
    with np.errstate(all="ignore"):
        excess = joint / independent - 1
        near = independent * ((1 + excess) * np.log1p(excess) - excess)
        far = joint * (log(joint) - log(rows) - log(columns) - 1) + independent
    terms = np.select(
        [joint == 0, np.abs(excess) < _ROUNDING, np.abs(excess) < 0.5], [independent, 0, near], far
    )
    return max(float(terms.sum()), 0.0)


def with_target(network: Tables, target: int, prior: Floats, nodes: int) -> list[float]:
    """Each node's mutual information with the target, from one propagation for each state."""
    states = np.flatnonzero(prior).tolist()
    given = [infer(network, Observations({target: state})).marginals for state in states]
    return [
        mutual_information(np.array([marginals[node] for marginals in given]) * prior[states, None])
        for node in range(nodes)
    ]


def dominant_path(
    target: int, parents: Sequence[Sequence[int]], information: Mapping[Arc, float]
) -> tuple[list[int], list[int]]:
    """The path, root first, and the nodes on it whose strongest parents tie."""
    path, ties = [target], []
    while choices := parents[child := path[-1]]:
        most = max(information[parent, child] for parent in choices)
        if most == 0:
            break
        strongest = [
            parent for parent in choices if information[parent, child] >= most * (1 - 1e-9)
        ]
        if len(strongest) > 1:
            ties.append(child)
        path.append(strongest[0])
    return path[::-1], ties
