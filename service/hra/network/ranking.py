"""Ratios of change and their Pareto ranking (Liu et al., 2022, section 4.3)."""

from collections.abc import Sequence

import numpy as np

from hra.core.arrays import ranks, shares
from hra.network.result import NodeResult, RankedNode


def pareto(nodes: Sequence[tuple[NodeResult, str]]) -> list[RankedNode]:
    """Rank nodes, each by one of its states."""
    rated = [
        (node, state, ratio)
        for node, state in nodes
        if node.ratio_of_change and (ratio := node.ratio_of_change[state]) is not None
    ]
    ratios = np.array([ratio for _, _, ratio in rated])
    places = ranks(1 + ratios)
    order = np.argsort(places, kind="stable")
    rises = np.maximum(ratios[order], 0)
    parts: list[float | None] = [None] * len(rated)
    running = parts
    if rises.any():
        parts = shares(rises).tolist()
        sums = shares(rises).cumsum()
        running = (sums / sums[-1]).tolist()
    ranking = []
    for index, share, cumulative in zip(order.tolist(), parts, running, strict=True):
        node, state, ratio = rated[index]
        ranking.append(
            RankedNode(
                id=node.id,
                name=node.name,
                state=state,
                ratio_of_change=ratio,
                rank=int(places[index]),
                share=share,
                cumulative_share=cumulative,
            )
        )
    return ranking
