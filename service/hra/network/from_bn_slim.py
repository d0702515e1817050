"""A BN-SLIM operation as a network: a node for each PSF, each task, and the total."""

from math import prod

import numpy as np

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.logic import Logic
from hra.core.wording import quote
from hra.network.nodes import YES_NO, Node
from hra.slim.bn.groups import grid, in_tree_order
from hra.slim.bn.priors import rating_label
from hra.slim.bn.study import Operation
from hra.slim.bn.surface import Surface, build

TOTAL = "total"


def check_distinct_names(operation: Operation, findings: Findings) -> None:
    taken = {TOTAL: "the total"}
    for field, things, kind in (
        ("psfs", operation.psfs, "a PSF"),
        ("tasks", operation.tasks, "a task"),
    ):
        for position, thing in enumerate(things):
            if taken.setdefault(thing.id, kind) != kind:
                message = f"One node {quote(thing.id)} cannot be {taken[thing.id]} and {kind}."
                findings.at(field, position, "id").error("duplicate_id", message)


def nodes_of(operation: Operation, findings: Findings) -> list[Node]:
    surface = build(operation, findings)
    psfs = psf_nodes(operation, surface)
    scopes = [tuple(row.nonzero()[0].tolist()) for row in surface.weights]
    with findings.blamed():
        tables = task_tables(surface, list(range(len(scopes))))
    tasks = [
        Node(
            id=task.id,
            name=task.name,
            states=YES_NO,
            parents=[psfs[p].id for p in scope],
            table=table,
        )
        for task, scope, table in zip(operation.tasks, scopes, tables, strict=True)
    ]
    found = in_tree_order(scopes, [len(psf.states) for psf in psfs], limits.INFERENCE_OPERATIONS)
    parents = [tasks[task].id for task in (found[0] if found else range(len(tasks)))]
    return [*psfs, *tasks, Node(id=TOTAL, states=YES_NO, parents=parents, gate=Logic(type="or"))]


def psf_nodes(operation: Operation, surface: Surface) -> list[Node]:
    """A PSF's states are its ratings, and the adverse one is the most harmful that may occur."""
    nodes = []
    for psf, slots in zip(operation.psfs, surface.slots, strict=True):
        states = [*map(rating_label, surface.ratings[slots].tolist())]
        prior = surface.prior[slots]
        adverse = states[(surface.gaps[slots] == 0).argmax()]
        nodes.append(
            Node(
                id=psf.id,
                name=psf.name,
                states=states,
                adverse=adverse,
                probabilities=prior.tolist(),
            )
        )
    return nodes


def task_tables(surface: Surface, tasks: list[int]) -> list[list[list[float]]]:
    scopes = [surface.weights[task].nonzero()[0] for task in tasks]
    slots = [np.arange(each.start, each.stop) for each in surface.slots]
    if sum(2 * prod(len(slots[psf]) for psf in scope) for scope in scopes) > limits.MAPPED_CELLS:
        raise limit_exceeded(
            f"As a network, these tasks need tables of over {limits.MAPPED_CELLS:,} cells. "
            "Use /bn-slim, which needs no tables."
        )
    tables = []
    for task, scope in zip(tasks, scopes, strict=True):
        chances = surface.chances(np.array([task]), scope, grid([slots[psf] for psf in scope]))
        tables.append(np.vstack(chances).T.tolist())
    return tables
