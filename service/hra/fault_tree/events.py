"""Each event's probability, from whichever field gives it."""

from dataclasses import dataclass
from math import expm1

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.core.findings import Findings
from hra.evidence.pairwise import onisawa, weigh_checked
from hra.evidence.pairwise_result import Weighing
from hra.fault_tree.tree import REPEATS, Event, Tree, mean_of, require_probabilities
from hra.slim.bn.solving import solve_priors
from hra.slim.bn.study import Operation
from hra.slim.bn.surface import Surface, build


@dataclass(frozen=True)
class Events:
    """After the tree's own events come those that decide whether a dependent one repeats."""

    occurs: Floats
    """Each one's chance by itself: before any dependence, and for a task its mean HEP."""
    weighing: Weighing | None
    operation: Operation | None
    """The tree's `bn_slim`, with only the tasks that events name, in their order."""
    surface: Surface | None
    of_tasks: Ints
    """The event of each of those tasks."""


def events_of(tree: Tree, findings: Findings) -> Events:
    require_probabilities(tree, findings)
    findings.raise_errors()
    weighing = (
        weigh_checked(tree.judgements, findings.at("judgements")) if tree.judgements else None
    )
    of_tasks = [number for number, event in enumerate(tree.events) if event.task is not None]
    operation = surface = None
    heps = {}
    if tree.bn_slim is not None and of_tasks:
        here, tasks = (
            findings.at("bn_slim").closed(),
            {task.id: task for task in tree.bn_slim.tasks},
        )
        named = [tasks[str(tree.events[number].task)] for number in of_tasks]
        operation = tree.bn_slim.model_copy(update={"tasks": named})
        with here.blamed():
            surface = build(operation, here)
            means = surface.product_form_heps()
            if np.isnan(means).any():
                means = solve_priors(surface, "auto", 0)[0].heps
        heps = dict(zip(of_tasks, means.tolist(), strict=True))
    judged = {item.id: item.probability for item in weighing.items} if weighing else {}
    own = [
        heps[n] if n in heps else _probability(e, tree, judged) for n, e in enumerate(tree.events)
    ]
    repeats = [REPEATS[event.depends_on.level] for event in tree.events if event.depends_on]
    return Events(
        np.array(own + repeats), weighing, operation, surface, np.array(of_tasks, np.int64)
    )


def _probability(event: Event, tree: Tree, judged: dict[str, float]) -> float:
    if event.probability is not None:
        return event.probability
    if event.median is not None:
        return mean_of(event.median, event.error_factor or 1)
    if event.rate is not None:
        return abs(expm1(-event.rate * (tree.mission_time or 0)))
    if event.possibility is not None:
        return onisawa(event.possibility)
    if event.beta is not None:
        return event.beta.alpha / (event.beta.alpha + event.beta.beta)
    return judged[event.id] if event.state is None else float(event.state)
