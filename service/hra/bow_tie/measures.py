"""A bow-tie under measures, and the cheapest set of them that makes it tolerable."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache
from math import fsum, inf, log

import numpy as np

from hra.bow_tie.compiled import Compiled
from hra.bow_tie.lines import Lines, occasions_of
from hra.bow_tie.result import BowTieImprovementsResult, Remedy
from hra.bow_tie.study import Improvements, Measure
from hra.bow_tie.tolerance import is_over
from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.wording import quote_all
from hra.fault_tree.engine.circuit import FALSE
from hra.fault_tree.events import Events
from hra.fault_tree.measures import changeable
from hra.fault_tree.reach import within_reach
from hra.sensitivity import improvements, search
from hra.slim.bn.changes import improved

Changes = frozenset[tuple[str, float]]

# Setting up one batch takes about as long as this many lines on one occasion each.
_CELLS_OF_A_TRIAL = 50_000
_SOLUTIONS_KEPT = 256


def assess_measures(
    lines: Lines, compiled: Compiled, events: Events, asked: Improvements, findings: Findings
) -> BowTieImprovementsResult | None:
    trials = _Trials(lines, compiled, events, asked.measures)
    model = changeable(
        lines.study,
        events,
        lambda changed: lines.risk(compiled.chances(changed).lines),
        is_monotone=_is_coherent(lines),
    )
    before = {threat.id: threat.frequency for threat in lines.study.threats}
    all_help = improvements.all_help(asked.measures, model) and all(
        new <= before[name] for each in asked.measures for name, new in each.frequencies.items()
    )
    result = None
    with within_reach("The improvements", findings):
        trials.require_time_for(len(model.psfs) + len(asked.measures))
        gains = _gains(trials, asked, model, findings, all_help=all_help)
        result = BowTieImprovementsResult(**dict(gains), within_limits=None)
    if result is None or not asked.measures:
        return result
    with within_reach("The cheapest measures that meet the limits", findings):
        remedy = _remedy(trials, findings, all_help=all_help)
        result = result.model_copy(update={"within_limits": remedy})
        if remedy.found and not (result.best and result.best.measures == remedy.measures):
            chosen = [each for each in asked.measures if each.id in remedy.measures]
            said = "the measures that meet the limits"
            improvements.warn_of_doubtful_plan(chosen, said, model, findings.at("measures"))
    return result


class _Trials:
    """Solves the bow-tie under sets of measures, given by their positions."""

    def __init__(
        self, lines: Lines, compiled: Compiled, events: Events, measures: list[Measure]
    ) -> None:
        self.lines, self.measures = lines, measures
        self._compiled, self._events = compiled, events
        cells = compiled.size * occasions_of(events) + len(compiled.batches) * _CELLS_OF_A_TRIAL
        self._allowed, self._solved = limits.TRIED_CELLS // cells, 0
        self._known: dict[tuple[Changes, ...], Floats] = {}
        # A new frequency changes no chance, so sets that differ only in those are solved once.
        self._of_lines = lru_cache(_SOLUTIONS_KEPT)(self._solve)

    def ratios(self, chosen: Collection[int]) -> Floats:
        measures = [self.measures[position] for position in sorted(chosen)]
        frequencies = improvements.lowest(each.frequencies for each in measures)
        changes = (*improvements.together(measures), frequencies)
        if (key := tuple(frozenset(each.items()) for each in changes)) not in self._known:
            self._known[key] = self.lines.ratios(
                self._of_lines(*key[:2]), self._arising(frequencies)
            )
        return self._known[key]

    def risk(self, chosen: Collection[int]) -> float:
        return float(self.ratios(chosen).sum())

    def excess(self, chosen: Collection[int]) -> float:
        """How far there is to go, in logarithms. It is 0 only if all is within its limit."""
        return sum(1 + log(ratio) for ratio in self.ratios(chosen).tolist() if is_over(ratio))

    def require_time_for(self, solutions: int) -> None:
        if solutions > self._allowed:
            raise limit_exceeded(
                f"A bow-tie of this size can be solved for {self._allowed:,} sets of measures, and "
                "more are needed. Offer fewer measures, or give the PSFs fewer ratings."
            )

    def _arising(self, frequencies: Mapping[str, float]) -> Floats:
        return np.array([frequencies.get(t.id, t.frequency) for t in self.lines.study.threats])

    def _solve(self, shifts: Changes, probabilities: Changes) -> Floats:
        if not (shifts or probabilities):
            return self._compiled.as_given.lines
        self.require_time_for(self._solved + 1)
        self._solved += 1
        events, numbers = self._events, self.lines.wiring.numbers
        changed = events.with_probabilities({numbers[name]: p for name, p in probabilities})
        if shifts and events.operation and events.surface:
            surface = improved(events.operation, events.surface, dict(shifts))
            changed = replace(changed, surface=surface)
        return self._compiled.chances(changed).lines


def _gains(
    trials: _Trials,
    asked: Improvements,
    model: improvements.Changeable,
    findings: Findings,
    *,
    all_help: bool,
) -> improvements.ImprovementsResult:
    """Each measure is tried alone first, so that this much is left if the search is too long."""
    for position in range(len(asked.measures)):
        trials.risk([position])
    if asked.budget is not None:
        with within_reach("The best measures within the budget", findings):
            return improvements.improve_by(trials.risk, asked, model, findings, all_help=all_help)
    singly = asked.model_copy(update={"budget": None})
    return improvements.improve_by(trials.risk, singly, model, findings, all_help=all_help)


def _is_coherent(lines: Lines) -> bool:
    circuit, literals = lines.wiring.circuit(lines.barriers, dependent=False)
    return circuit.is_coherent(circuit.all_of(each for each in literals if each != FALSE))


def _remedy(trials: _Trials, findings: Findings, *, all_help: bool) -> Remedy:
    costs = [each.cost for each in trials.measures]
    everything = search.Choice(range(len(costs)))
    is_few = len(costs) <= limits.MEASURES_SEARCHED_EXACTLY
    chosen, is_exact = search.cheapest(
        trials.excess, trials.risk, costs, all_help=all_help, exhaustive=is_few
    )
    if (found := chosen is not None) or all_help:
        chosen = everything if chosen is None else chosen
    elif is_few:
        chosen = search.exactly(trials.risk, costs, inf, all_help=False)
    else:
        chosen = search.greedily(trials.risk, costs, inf)
    ids = [each.id for each in trials.lines.study.consequences]
    remedy = Remedy(
        found=found,
        measures=[trials.measures[position].id for position in sorted(chosen)],
        cost=fsum(costs[position] for position in chosen),
        total=trials.risk(chosen),
        ratios=dict(zip(ids, trials.ratios(chosen).tolist(), strict=True)),
        method="exact" if is_exact else "heuristic",
    )
    _warn(remedy, findings.at("measures"))
    return remedy


def _warn(remedy: Remedy, findings: Findings) -> None:
    if remedy.method == "heuristic":
        findings.warn(
            "heuristic",
            f"With over {limits.MEASURES_SEARCHED_EXACTLY} measures, a "
            f"{'cheaper ' * remedy.found}set that meets the limits may exist.",
        )
    if not remedy.found:
        over = [name for name, ratio in remedy.ratios.items() if is_over(ratio)]
        none = "No set of the measures" + " that was tried" * (remedy.method == "heuristic")
        findings.warn(
            "limits_not_reached",
            f"{none} brings every consequence within its limit. With the one that leaves the "
            f"least risk, these are still at or over theirs: {quote_all(over)}.",
        )
