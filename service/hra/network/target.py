"""What a diagnosis says of its target."""

from dataclasses import dataclass

import numpy as np

from hra.core.findings import Findings
from hra.core.wording import quote
from hra.inference.marginals import Arc as ArcEnds
from hra.inference.marginals import Beliefs
from hra.inference.tables import Tables
from hra.network import information
from hra.network.nodes import Node
from hra.network.query import Target
from hra.network.result import Arc, NodeResult, TargetResult
from hra.slim.calibration import (
    calibrate,
    capped_hep,
    uncapped_ln_hep,
    warn_of_anchors_outside,
    warn_of_doubtful_heps,
)
from hra.slim.scale import Scale


@dataclass(frozen=True)
class Dependence:
    """How the network hangs together before any evidence."""

    with_target: list[float]
    arcs: list[Arc]
    dominant_path: list[str]


def arcs_of(nodes: list[Node], numbers: dict[str, int]) -> list[ArcEnds]:
    return [(numbers[parent], child) for child, node in enumerate(nodes) for parent in node.parents]


def dependence(
    target: Target,
    nodes: list[Node],
    numbers: dict[str, int],
    tables: Tables,
    before: Beliefs,
    findings: Findings,
) -> Dependence:
    """`before` holds the priors, with the joint distribution of every arc."""
    number = numbers[target.node]
    along = {
        arc: information.mutual_information(before.joints[arc]) for arc in arcs_of(nodes, numbers)
    }
    parents = [[numbers[parent] for parent in node.parents] for node in nodes]
    path, ties = information.dominant_path(number, parents, along)
    for child in ties:
        findings.warn(
            "dominant_path_tied",
            f"Several parents of {quote(nodes[child].id)} tell equally much about it. "
            "The dominant path takes the one that is listed first.",
        )
    return Dependence(
        information.with_target(tables, number, before.marginals[number], len(nodes)),
        [
            Arc(parent=nodes[parent].id, child=nodes[child].id, mutual_information=nats)
            for (parent, child), nats in along.items()
        ],
        [nodes[step].id for step in path],
    )


def describe(
    target: Target, node: NodeResult, path: list[str] | None, findings: Findings
) -> TargetResult:
    indices = {"posterior": node.posterior[target.state]}
    if node.prior is not None:
        indices["prior"] = node.prior[target.state]
    line, heps = None, {}
    if target.calibration is not None:
        here = findings.at("calibration")
        line = calibrate(target.calibration, {}, here)
        warn_of_anchors_outside(line, Scale(min=0, max=1), here)
        names, slis = list(indices), np.array(list(indices.values()))
        warn_of_doubtful_heps(line, slis, lambda i: (f"The target's {names[i]}", here))
        heps = dict(zip(names, capped_hep(uncapped_ln_hep(line, slis)).tolist(), strict=True))
    return TargetResult(
        node=target.node,
        state=target.state,
        prior=indices.get("prior"),
        posterior=indices["posterior"],
        prior_hep=heps.get("prior"),
        posterior_hep=heps.get("posterior"),
        calibration=line,
        dominant_path=path,
    )
