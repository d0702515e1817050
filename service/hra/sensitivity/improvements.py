"""What would lower a total the most. A measure changes the model: it is not evidence."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from hra.core import limits
from hra.core.arrays import ranks
from hra.core.findings import Findings
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import Id, Identified, Model, Probability
from hra.core.wording import quote, quote_all
from hra.sensitivity import search

Cost = Annotated[float, Field(strict=True, ge=0, le=1e18)]


class Measure(Noted):
    """Something that could be done."""

    cost: Cost
    """In the unit of the budget."""
    ratings: dict[Id, Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]] = {}
    """What it adds to some PSFs' ratings, up to the ends of the scale. Several measures add up."""
    probabilities: dict[Id, Probability] = {}
    """For a fault tree: some events' new probabilities. Of several measures, the lowest holds."""

    _effects: ClassVar[tuple[str, ...]] = ("ratings", "probabilities")


class Improvements(Input):
    """Asks what a better rating of each PSF would gain, and which measures to take."""

    measures: Annotated[list[Measure], Field(max_length=limits.MEASURES)] = []
    """The candidates."""
    budget: Cost | None = None
    """The most that the chosen measures may cost. Without it, each is only assessed alone."""


class Gain(Identified):
    """The effect of one change alone."""

    total: float
    """The total HEP, or the top event's probability, after it."""
    reduction: float
    """What it takes off the total."""
    rank: int
    """1 for the greatest reduction."""


class Plan(Model):
    """The measures that lower the total most within the budget, and of those the cheapest."""

    measures: list[str]
    """In the order of the request."""
    cost: float
    """Their cost together."""
    total: float
    """The total with all of them."""
    reduction: float
    """What they take off the total."""
    method: Literal["exact", "heuristic"]
    """`heuristic` if a better choice may exist."""


class ImprovementsResult(Model):
    """What to fix first."""

    psfs: list[Gain]
    """For each PSF, one point more toward the favourable end, wherever there is room for it."""
    measures: list[Gain]
    """For each measure."""
    best: Plan | None
    """With a budget."""


@dataclass(frozen=True)
class Changeable:
    """What a method tells of its model."""

    total: Callable[[Mapping[str, float], Mapping[str, float]], float]
    """Under some shifts of ratings and new probabilities of events."""
    doubts: Callable[[Mapping[str, float]], Mapping[str, str]]
    """Under some shifts: by warning code, a phrase on where they strain the calibration."""
    psfs: Sequence[Identified]
    favourable: int
    """The sign of a shift that helps."""
    probabilities: Mapping[str, float]
    """For each event, a value at or below which a new probability is sure to help."""
    is_monotone: bool
    """Whether what helps a task or an event always helps the total."""


def check_improvements(
    asked: Improvements,
    psfs: Collection[str],
    events: Collection[str],
    findings: Findings,
    dependent: Collection[str] = (),
) -> None:
    """`dependent` are the events that depend on another."""
    findings.at("measures").require_unique_ids(asked.measures, "Measure")
    if asked.budget is not None and not asked.measures:
        findings.at("measures").error("missing", "A budget needs measures to choose from.")
    for position, measure in enumerate(asked.measures):
        here, said = findings.at("measures", position), f"Measure {quote(measure.id)} changes"
        here.at("ratings").require_keys_in(measure.ratings, psfs, said=said, kind="a PSF")
        kind = 'an event with a probability of its own (a task changes by "ratings")'
        here.at("probabilities").require_keys_in(
            measure.probabilities, events, said=said, kind=kind
        )
        if not any(getattr(measure, effect) for effect in measure._effects):
            effects = " or ".join(map(quote, measure._effects))
            here.error("missing", f"{said} nothing. Give it {effects}.")
        for name in (name for name in measure.probabilities if name in dependent):
            here.at("probabilities", name).warn(
                "dependence_remains",
                f"Measure {quote(measure.id)} sets only the own probability of {quote(name)}, "
                "which can still follow the event that it depends on.",
            )


def improve(asked: Improvements, model: Changeable, findings: Findings) -> ImprovementsResult:
    known: dict[tuple[frozenset[tuple[str, float]], ...], float] = {}

    def total_with(chosen: Collection[int]) -> float:
        shifts, probabilities = together([asked.measures[index] for index in sorted(chosen)])
        if (effect := (frozenset(shifts.items()), frozenset(probabilities.items()))) not in known:
            known[effect] = model.total(shifts, probabilities)
        return known[effect]

    return improve_by(total_with, asked, model, findings, all_help=all_help(asked.measures, model))


def improve_by(
    total_with: search.Total,
    asked: Improvements,
    model: Changeable,
    findings: Findings,
    *,
    all_help: bool,
) -> ImprovementsResult:
    """For a method whose measures do more, so that it finds the total with some of them itself."""
    measures, before, plan = asked.measures, total_with(()), None
    if asked.budget is not None:
        costs = [measure.cost for measure in measures]
        if is_exact := len(measures) <= limits.MEASURES_SEARCHED_EXACTLY:
            chosen = search.exactly(total_with, costs, asked.budget, all_help=all_help)
        else:
            chosen = search.greedily(total_with, costs, asked.budget)
            message = (
                f"With over {limits.MEASURES_SEARCHED_EXACTLY} measures, a better choice may exist."
            )
            findings.at("measures").warn("heuristic", message)
        plan = Plan(
            measures=[measures[index].id for index in sorted(chosen)],
            cost=sum(costs[index] for index in sorted(chosen)),
            total=total_with(chosen),
            reduction=before - total_with(chosen),
            method="exact" if is_exact else "heuristic",
        )
    result = ImprovementsResult(
        psfs=_gains(
            model.psfs, [model.total({psf.id: model.favourable}, {}) for psf in model.psfs], before
        ),
        measures=_gains(measures, [total_with([index]) for index in range(len(measures))], before),
        best=plan,
    )
    _warn_of_doubtful_gains(measures, plan, model, findings)
    return result


def together(measures: Sequence[Measure]) -> tuple[dict[str, float], dict[str, float]]:
    """Their shifts of ratings, and their new probabilities."""
    shifts: dict[str, float] = {}
    for measure in measures:
        shifts |= {psf: shifts.get(psf, 0) + shift for psf, shift in measure.ratings.items()}
    return shifts, lowest(measure.probabilities for measure in measures)


def lowest(settings: Iterable[Mapping[str, float]]) -> dict[str, float]:
    least: dict[str, float] = {}
    for setting in settings:
        least |= {name: min(value, least.get(name, value)) for name, value in setting.items()}
    return least


def _warn_of_doubtful_gains(
    measures: Sequence[Measure], plan: Plan | None, model: Changeable, findings: Findings
) -> None:
    by_code: dict[str, dict[str, str]] = {}
    for psf in model.psfs:
        for code, doubt in model.doubts({psf.id: model.favourable}).items():
            by_code.setdefault(code, {})[psf.id] = doubt
    for code, doubts in by_code.items():
        (first, doubt), *others = doubts.items()
        rest = f" The like holds for {quote_all([psf for psf, _ in others])}." if others else ""
        findings.warn(code, f"With {quote(first)} one point better, {doubt}.{rest}")
    for position, measure in enumerate(measures):
        for code, doubt in model.doubts(measure.ratings).items():
            message = f"With measure {quote(measure.id)}, {doubt}."
            findings.at("measures", position).warn(code, message)
    if plan is not None:
        chosen = [measure for measure in measures if measure.id in plan.measures]
        warn_of_doubtful_plan(chosen, "the chosen measures", model, findings.at("budget"))


def warn_of_doubtful_plan(
    chosen: Sequence[Measure], said: str, model: Changeable, findings: Findings
) -> None:
    for code, doubt in model.doubts(together(chosen)[0]).items():
        findings.warn(code, f"With {said}, {doubt}.")


def all_help(measures: Sequence[Measure], model: Changeable) -> bool:
    """Whether taking one more of them can never raise the total."""
    return model.is_monotone and all(_helps(measure, model) for measure in measures)


def _helps(measure: Measure, model: Changeable) -> bool:
    return all(shift * model.favourable >= 0 for shift in measure.ratings.values()) and all(
        p <= model.probabilities[event] for event, p in measure.probabilities.items()
    )


def _gains(things: Sequence[Identified], totals: list[float], before: float) -> list[Gain]:
    return [
        Gain(id=thing.id, name=thing.name, total=total, reduction=before - total, rank=rank)
        for thing, total, rank in zip(
            things, totals, ranks(-np.array(totals)).tolist(), strict=True
        )
    ]
