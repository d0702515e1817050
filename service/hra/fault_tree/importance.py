"""The importance measures. They rest on the top's chance given each event, and given its absence.

One pass over the diagram gives both for an event that stands alone. Seeing a task or a dependent
event also tells of the ratings and of earlier actions, which are weighed anew.
"""

from math import isfinite, log
from typing import NamedTuple

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.fault_tree.chains import see
from hra.fault_tree.engine.conditionals import conditionals
from hra.fault_tree.marginals import marginals
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.reach import within_reach
from hra.fault_tree.result import EventResult
from hra.fault_tree.top import Top
from hra.fault_tree.tree import Event

# In the units of `Occasions.work`.
_WORK_OF_A_ROW, _WORK_OF_A_TEST = 15, 100
_CASES_WORTH_OF_A_PASS, _WORK_TO_START_A_TEST = 8, 100_000
_CELLS_AT_ONCE = 1 << 17
_NOISE_OF_A_MEAN = 1e-13


class Given(NamedTuple):
    """The top probability given an event, given its absence, and their difference."""

    with_it: float
    without: float
    birnbaum: float


def describe_events(top: Top, findings: Findings, *, with_importance: bool) -> list[EventResult]:
    events, alone = top.structure.tree.events, top.events.occurs.tolist()
    given: list[Given | None] = [None] * len(events)
    if with_importance:
        with within_reach("The importance measures", findings):
            rows = _given_each(top)
            given = [*map(Given._make, (rows.clip(0) if top.structure.coherent else rows).tolist())]
    return [
        describe_event(event, p, own, top.probability, one)
        for event, p, own, one in zip(events, marginals(top, findings), alone, given, strict=False)
    ]


def describe_event(
    event: Event,
    p: float | None = None,
    alone: float | None = None,
    top: float = 0,
    given: Given | None = None,
) -> EventResult:
    birnbaum = fussell_vesely = posterior = raw = rrw = None
    if given is not None and p is not None and event.state is None:
        birnbaum, raw, rrw = given.birnbaum, ratio(given.with_it, top), ratio(top, given.without)
        if top:
            fussell_vesely = 1 if given.without == 0 else _share(p, birnbaum, top)
            posterior = 1 if given.without == 0 else _share(p, given.with_it, top)
    return EventResult(
        id=event.id,
        name=event.name,
        probability=p,
        probability_independent=alone,
        birnbaum=birnbaum,
        fussell_vesely=fussell_vesely,
        posterior=posterior,
        raw=raw,
        rrw=rrw,
    )


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole and isfinite(part / whole) else None


def _share(p: float, amount: float, top: float) -> float | None:
    """p x amount / top, in an order that does not underflow on the way."""
    share = p * (amount / top)
    if not isfinite(share):
        share = p * amount / top
    return min(share, 1) if isfinite(share) else None


def _given_each(top: Top) -> Floats:
    """[variable, the fields of `Given`]"""
    wiring, diagram, events = top.structure.wiring, top.diagram, top.events
    occasions = Occasions(diagram, events, every_task=True)
    telling = sorted({*events.of_tasks.tolist(), *wiring.links})
    size = len(diagram.nodes) + len(diagram.events) + len(events.occurs)
    if telling:
        _require_time(top, occasions, size)
    rows = np.zeros((len(events.occurs), 3))
    means: dict[int, list[list[float]]] = {event: [] for event in telling}
    for ln_priors, chances in occasions.cases(max(_CELLS_AT_ONCE // size, 1)):
        given = conditionals(diagram, *chances)
        rows += given @ np.exp(ln_priors)
        for event, by_block in means.items():
            seen = see(wiring.chain(event), diagram, chances, given)
            if_seen = _mean(ln_priors + seen.ln_occurs, seen.with_it, seen.birnbaum, seen.without)
            by_block.append(if_seen + _mean(ln_priors + seen.ln_absent, seen.without))
    for event, by_block in means.items():
        rows[event] = _pooled(np.array(by_block).T)
    return rows


def _pooled(means: Floats) -> Given:
    """Birnbaum's measure is the event's effect at given ratings, plus what it tells of them."""
    _, with_it, effect, without_at_its_ratings = _mean(*means[:4])
    _, without = _mean(*means[4:])
    told = without_at_its_ratings - without
    return Given(with_it, without, effect + (told if abs(told) > _NOISE_OF_A_MEAN * without else 0))


def _mean(ln_weights: Floats, *values: Floats) -> list[float]:
    """The logarithm of the total weight, and then the mean of each of the values."""
    unit = ln_weights.max()
    weights = np.exp(ln_weights - unit)
    total = weights.sum()
    return [unit + log(total), *(each @ weights / total for each in values)]


def _require_time(top: Top, occasions: Occasions, size: int) -> None:
    depths: dict[int, int] = {}
    for event, link in top.structure.wiring.links.items():
        depths[event] = depths.get(link.earlier, 0) + 1
    passes = 1 + 2 * sum(depths.values())
    tests = 2 * passes + len(top.events.of_tasks)
    blocks = -(-occasions.cells // max(_CELLS_AT_ONCE // size, 1))
    work = passes * size * _WORK_OF_A_ROW * (occasions.cells + _CASES_WORTH_OF_A_PASS * blocks)
    work += tests * (_WORK_OF_A_TEST * occasions.cells + _WORK_TO_START_A_TEST * blocks)
    if work > limits.SWEPT_CELLS:
        raise limit_exceeded("The tree is too large for them under its dependence.")
