"""A fault tree under changed inputs: drawn at random, or improved."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.evidence.credibility import Expert, credibilities
from hra.evidence.pairwise import weigh_checked
from hra.fault_tree.engine.batch import top_chances
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.events import Events
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.tree import Event, Tree, is_judged, mean_of
from hra.sensitivity.improvements import Changeable
from hra.sensitivity.uncertainty import Draws, Uncertainty, UncertaintyResult, summarise
from hra.slim.bn import changes as operations
from hra.slim.bn.solving import solve_priors, work_to_solve

# Building one draw's surface and events, in the units of `Occasions.work`.
_WORK_OF_A_DRAW = 4_000_000


@dataclass(frozen=True)
class Changes:
    tree: Tree
    events: Events
    diagram: Diagram
    """Of the top, with any dependence wired in."""

    def changeable(self, *, coherent: bool) -> Changeable:
        events, numbers = self.events, {event.id: n for n, event in enumerate(self.tree.events)}
        operation, surface = events.operation, events.surface

        def total(shifts: Mapping[str, float], probabilities: Mapping[str, float]) -> float:
            changed = replace(events, occurs=events.occurs.copy())
            changed.occurs[[numbers[name] for name in probabilities]] = list(probabilities.values())
            if operation and surface and shifts:
                changed = replace(changed, surface=operations.improved(operation, surface, shifts))
            return float(Occasions(self.diagram, changed).means()[0])

        return Changeable(
            total,
            operation.psfs if operation else (),
            -1 if surface and surface.line.a_ln > 0 else 1,
            dict(zip(numbers, events.occurs.tolist(), strict=False)),
            is_monotone=coherent and not (surface and surface.lookup),
        )

    def spread(self, uncertainty: Uncertainty, findings: Findings) -> UncertaintyResult:
        events, operation, surface = self.events, self.events.operation, self.events.surface
        in_doubt = sum(
            is_judged(e) or bool(e.error_factor or e.beta or e.draws) for e in self.tree.events
        )
        draws = Draws(
            uncertainty, in_doubt + (operations.values_in_a_draw(surface) if surface else 0)
        )
        drawn = self._judged(draws)
        for number, event in enumerate(self.tree.events):
            if (own := self._drawn(event, draws)) is not None:
                drawn[number] = own
        varying, values = (
            np.array(list(drawn), np.int64),
            np.array(list(drawn.values())).reshape(-1, draws.count),
        )
        if capped := np.count_nonzero((values < 0) | (values > 1)):
            findings.warn(
                "draws_capped",
                f"{capped:,} drawn probabilities were moved to 0 or 1, to lie between them.",
            )
        values = values.clip(0, 1)
        fixed = [
            e.id
            for n, e in enumerate(self.tree.events)
            if n not in drawn and e.state is None and e.task is None
        ]
        if not (operation and surface):
            (totals,) = top_chances(self.diagram, events.occurs, varying, values)
            return summarise(draws, totals, (), np.empty((draws.count, 0)), fixed, findings)

        work = Occasions(self.diagram, events).work + work_to_solve(surface) + _WORK_OF_A_DRAW
        operations.require_time_for(draws.count * work)
        totals, heps = np.empty(draws.count), np.empty((draws.count, len(operation.tasks)))
        for draw, one in enumerate(operations.drawn(operation, surface, draws, findings)):
            changed = replace(events, occurs=events.occurs.copy(), surface=one)
            changed.occurs[varying] = values[:, draw]
            totals[draw] = Occasions(self.diagram, changed).means()[0]
            heps[draw] = solve_priors(one, "exact", 0)[0].heps
        return summarise(draws, totals, operation.tasks, heps, fixed, findings)

    def _drawn(self, event: Event, draws: Draws) -> Floats | None:
        if event.draws is not None:
            return np.array(event.draws)
        if event.beta is not None:
            return draws.random.beta(event.beta.alpha, event.beta.beta, draws.count)
        if event.error_factor is None:
            return None
        factors = draws.lognormal(event.error_factor)
        if event.rate is None:
            return (event.probability or mean_of(event.median or 0, event.error_factor)) * factors
        return -np.expm1(-min(event.rate * (self.tree.mission_time or 0), 1e100) * factors)

    def _judged(self, draws: Draws) -> dict[int, Floats]:
        """An expert who is drawn twice has twice the credibility."""
        if (judgements := self.tree.judgements) is None or not draws.asked.resample_experts:
            return {}
        credibility = credibilities(judgements.experts)
        panels, which = np.unique(draws.panel(list(credibility)), axis=0, return_inverse=True)
        outcomes = []
        for counts in panels.tolist():
            # The trace of every expert keeps a comparison defined when none of its own is drawn.
            experts = [
                Expert(id=e, credibility=c * (n + 1e-12))
                for (e, c), n in zip(credibility.items(), counts, strict=True)
            ]
            weighing = weigh_checked(judgements.model_copy(update={"experts": experts}), Findings())
            outcomes.append({item.id: item.probability for item in weighing.items})
        return {
            number: np.array([outcome[event.id] for outcome in outcomes])[which.ravel()]
            for number, event in enumerate(self.tree.events)
            if is_judged(event)
        }
