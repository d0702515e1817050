"""The parts of a report on uncertainty and improvements, which several methods share."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from hra.core.arrays import ROUNDING
from hra.reports.cells import Given, Term, exactly, percent, shown
from hra.reports.content import Figure, Priority, Sheet, label, named, without_empty_columns
from hra.reports.drawing import charts
from hra.reports.phrases import each, foremost, joined, leaders, listed, lowers
from hra.sensitivity.improvements import Gain, Improvements, ImprovementsResult, Measure, Plan
from hra.sensitivity.uncertainty import Spread, UncertaintyResult

SPREAD_HEADER = ("Mean", "Standard error", "5%", "Median", "95%")
_NOTHING_TO_RANK = (
    "There are no improvements to rank, because no measures are given. A bow-tie takes them in a "
    "table headed Measure, Cost, Barrier and New probability. Any request takes them as the "
    "“measures” of its “improvements”, each with a cost and new probabilities."
)


@dataclass(frozen=True)
class Doubt:
    spread: UncertaintyResult | None
    total: str
    """What the total is called in a sentence."""
    fixed: Sequence[str]
    """What did not vary, in words."""

    def findings(self) -> list[str]:
        if self.spread is None:
            return []
        total, tasks = self.spread.total, self.spread.tasks
        found = [
            f"Over {self.spread.samples:,} draws of the inputs, {self.total} has a mean of "
            f"{shown(total.mean)}, and 90% of the draws lie from {shown(total.p5)} to "
            f"{shown(total.p95)}. {about_the_fixed(self.fixed)}"
        ]
        if 0 < len(worst := leaders(tasks, lambda task: task.chance_worst)) < len(tasks):
            found.append(
                f"{listed(worst)} {'have' if len(worst) > 1 else 'has'} the highest HEP most "
                f"often: in {percent(worst[0].chance_worst)} of the draws{each(worst)}."
            )
        return found

    def sheets(self) -> list[Sheet]:
        if self.spread is None:
            return []
        total = Term("Total", self.total.removeprefix("the ").capitalize())
        rows = [[total, *summary(self.spread.total), None]]
        rows += [[named(task), *summary(task), task.chance_worst] for task in self.spread.tasks]
        worst = Term("Chance worst", "Chance of being the riskiest")
        header = [Term("Task", "Of"), *SPREAD_HEADER, worst]
        fixed = [[name] for name in self.spread.fixed]
        return [
            Sheet(
                "Uncertainty", header, rows, about_the_fixed(self.fixed), alike=range(1, 6)
            ).keeping_highest("Mean", "means"),
            Sheet("Held fixed", ["Input"], fixed, "None of these varied at all."),
        ]


def about_the_fixed(parts: Sequence[str]) -> str:
    if not parts:
        return "No kind of input was held fixed."
    fixed = "; ".join(parts) if any(" and " in part for part in parts) else joined(parts)
    return f"This leaves out any doubt about what was held fixed: {fixed}."


def summary(spread: Spread) -> list[float]:
    return [spread.mean, spread.standard_error, spread.p5, spread.p50, spread.p95]


@dataclass(frozen=True)
class Remedies:
    asked: Improvements | None
    gains: ImprovementsResult | None
    total: str
    """What the total is called in a sentence."""
    favourable: int
    """The sign of a change of rating that helps."""

    @property
    def _step(self) -> str:
        return "one point higher" if self.favourable > 0 else "one point lower"

    def findings(self) -> list[str]:
        if self.asked is None or self.gains is None:
            return []
        if not (self.gains.psfs or self.asked.measures):
            return [_NOTHING_TO_RANK]
        found = []
        if psfs := _best(self.gains.psfs):
            found.append(
                f"{foremost('PSF', psfs, ' to improve first')}: rated {self._step}, "
                f"{'each' if len(psfs) > 1 else 'it'} {self._lowers(psfs[0])}."
            )
        elif self.gains.psfs:
            found.append(f"Rating a single PSF {self._step} does not lower {self.total}.")
        if measures := _best(self.gains.measures):
            found.append(
                f"{foremost('most effective measure', measures)}: alone, "
                f"{'each' if len(measures) > 1 else 'it'} {self._lowers(measures[0])}."
            )
        elif self.gains.measures:
            found.append(f"No measure alone lowers {self.total}.")
        if self.gains.best:
            found.append(self._plan(self.gains.best, self.asked, self.gains.measures))
        return found

    def _lowers(self, change: Gain | Plan) -> str:
        return lowers(self.total, change.total, change.reduction)

    def _plan(self, plan: Plan, asked: Improvements, alone: Sequence[Gain]) -> str:
        within = f"within the budget of {exactly(asked.budget or 0)}"
        doubt = " The search was not exhaustive, so a better plan may exist."
        doubt *= plan.method != "exact"
        if not plan.measures:
            return f"No plan was found {within} that lowers {self.total}.{doubt}"
        chosen = [measure for measure in asked.measures if measure.id in plan.measures]
        equals = _as_good_alone(plan, asked.measures, alone)
        ties = (
            f" {listed(equals)} alone would{each(equals)} do as well, at the same cost."
            if equals
            else ""
        )
        # The search gives one plan, so all ties are known only if no two measures fit together.
        costs = sorted(measure.cost for measure in asked.measures)
        if not doubt and len(costs) > 1 and sum(costs[:2]) <= (asked.budget or 0) * (1 + ROUNDING):
            ties += " Other plans may do as well." * (len(chosen) < len(costs))
        which = "The best plan found" if doubt else "One best plan" if ties else "The best plan"
        return (
            f"{which} {within} is {listed(chosen, 12)}. It costs {exactly(plan.cost)}, and "
            f"{self._lowers(plan)}.{ties}{doubt}"
        )

    def sheets(self) -> list[Sheet]:
        if self.asked is None or (gains := self.gains) is None:
            return []
        header = [Term("Total", "Result"), "Reduction", "Rank"]
        psfs = [[named(g), g.total, g.reduction, g.rank, self.favourable] for g in gains.psfs]
        chosen = gains.best.measures if gains.best else []
        ahead = 2 * max([1, *(abs(g.reduction) for g in gains.measures)])
        worth = {g.id: g.reduction + ahead * (g.id in chosen) for g in gains.measures}
        measures = [
            [named(g), g.total, g.reduction, g.rank, g.id in chosen, Given(measure.cost)]
            for g, measure in zip(gains.measures, self.asked.measures, strict=True)
        ]
        return [
            without_empty_columns(
                Sheet(
                    Term("One point more", f"Each PSF rated {self._step}"),
                    ["PSF", *header, "Change of rating"],
                    psfs,
                    f"The result is {self.total} after that change alone.",
                )
            ).keeping_highest("Reduction", "reductions"),
            Sheet(
                "Measures",
                ["Measure", *header, Term("In the best plan", "In the plan"), "Cost"],
                measures,
                f"The result is {self.total} with that measure alone."
                + " With no budget, no plan was made." * (gains.best is None),
            ).keeping(Priority.by_id("in the plan, then those that gain most", worth)),
        ]

    def figures(self) -> list[Figure]:
        if self.gains is None:
            return []
        rows = [(f"{label(gain)}, {self._step}", gain.reduction) for gain in self.gains.psfs]
        rows += [(label(gain), gain.reduction) for gain in self.gains.measures]
        if not rows:
            return []
        labels, reductions = zip(*sorted(rows, key=lambda row: -row[1]), strict=True)
        what, caption = f"Reduction of {self.total}", "Each change alone."
        caption += " A bar to the left of 0 adds to the risk." * (reductions[-1] < 0)
        return [charts.bars("What to fix first", what, labels, {what: reductions}, caption)]


def _as_good_alone(plan: Plan, measures: Sequence[Measure], alone: Sequence[Gain]) -> list[Gain]:
    return [
        gain
        for measure, gain in zip(measures, alone, strict=True)
        if [measure.id] != plan.measures
        and isclose(measure.cost, plan.cost, rel_tol=ROUNDING)
        and isclose(gain.reduction, plan.reduction, rel_tol=ROUNDING)
    ]


def _best(gains: Sequence[Gain]) -> list[Gain]:
    return [gain for gain in gains if gain.rank == 1 and gain.reduction > ROUNDING * gain.total]
