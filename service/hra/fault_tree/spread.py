"""The spread of the top probability, when the inputs are drawn at random."""

from dataclasses import replace

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.core.findings import Findings
from hra.fault_tree.drawn_events import draw_events
from hra.fault_tree.engine.batch import top_chances
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.reach import within_reach
from hra.fault_tree.top import Top
from hra.fault_tree.tree import has_own_doubt, is_judged
from hra.sensitivity.uncertainty import Draws, Uncertainty, UncertaintyResult, summarise, varies
from hra.slim.bn import changes as operations
from hra.slim.bn.solving import solve_priors, work_to_solve

# Building one draw's surface and events, in the units of `Occasions.work`.
_WORK_OF_A_DRAW = 4_000_000


def assess_spread(top: Top, asked: Uncertainty, findings: Findings) -> UncertaintyResult | None:
    in_doubt = sum(is_judged(event) or has_own_doubt(event) for event in top.structure.tree.events)
    if surface := top.events.surface:
        in_doubt += operations.values_in_a_draw(surface)
    with findings.blamed():
        draws = Draws(asked, in_doubt)
    with within_reach("The uncertainty", findings):
        return _spread(top, draws, findings)
    return None


def _spread(top: Top, draws: Draws, findings: Findings) -> UncertaintyResult:
    events, operation, surface = top.events, top.events.operation, top.events.surface
    if surface:
        work = Occasions(top.diagram, events).work + work_to_solve(surface) + _WORK_OF_A_DRAW
        operations.require_time_for(draws.count, work)
    varying, occurs, absent = _drawn(top, draws, findings)
    tasks = operation.tasks if operation else []
    totals, heps = np.empty(draws.count), np.empty((draws.count, len(tasks)))
    if operation and surface:
        for draw, one in enumerate(operations.drawn(operation, surface, draws, findings)):
            changed = events.with_chances(varying, occurs[:, draw], absent[:, draw])
            totals[draw] = Occasions(top.diagram, replace(changed, surface=one)).means()[0]
            heps[draw] = solve_priors(one, "exact", 0)[0].heps
    else:
        (totals,) = top_chances(top.diagram, events.occurs, events.absent, varying, occurs, absent)
    varied = {*varying[varies(occurs.T) | varies(absent.T)], *events.of_tasks[varies(heps)]}
    fixed = [
        event.id
        for number, event in enumerate(top.structure.tree.events)
        if number not in varied and event.state is None
    ]
    return summarise(draws, totals, tasks, heps, fixed, findings)


def _drawn(top: Top, draws: Draws, findings: Findings) -> tuple[Ints, Floats, Floats]:
    """The events in doubt, and their two chances by draw."""
    drawn = draw_events(top.structure.tree, top.events.occurs, draws)
    occurs, absent = (
        np.array([pair[side] for pair in drawn.values()]).reshape(-1, draws.count)
        for side in (0, 1)
    )
    if capped := np.count_nonzero(occurs < 0) + np.count_nonzero(absent < 0):
        message = f"{capped:,} drawn probabilities were moved to 0 or 1, to lie between them."
        findings.warn("draws_capped", message)
        occurs, absent = occurs.clip(0, 1), absent.clip(0, 1)
    return np.array(list(drawn), np.int64), occurs, absent
