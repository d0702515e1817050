"""What a bow-tie's report says first."""

from collections.abc import Mapping
from math import isclose, log

from hra import bow_tie
from hra.bow_tie.result import ConsequenceResult
from hra.bow_tie.tolerance import is_over
from hra.reports.cells import exactly, percent, shown
from hra.reports.phrases import (
    descending,
    each,
    foremost,
    leaders,
    listed,
    quoted,
)

RISK = "the risk"
_MOST_PLACED = 4
_WORTH_TELLING = 1.05


def verdict(result: bow_tie.Result) -> list[str]:
    ranked = descending(result.consequences, lambda c: c.ratio)
    worst, over = leaders(ranked, lambda c: c.ratio), [c for c in ranked if is_over(c.ratio)]
    first, which = worst[0], "worst" if over else "nearest"
    said = "Every consequence is within its limit."
    if over:
        does = "reach or pass their limits" if over[1:] else "reaches or passes its limit"
        said = f"Action is needed: {len(over):,} of {len(ranked):,} consequences {does}."
    ratio = f"{shown(first.ratio)} times its limit"
    yearly = f" ({_how_often(first.per_year)})" if first.per_year else ""
    stands = f"at {shown(first.frequency)} per flight{yearly}, {ratio} of {shown(first.limit)}"
    if len(ranked) == 1:
        said = f"{'Action is needed' if over else 'Within the limit'}: {quoted(first)} is {stands}."
    elif worst[1:]:
        said += f" The {which}, tied, are {listed(worst)}, each at {ratio}."
    else:
        said += f" The {which} is {quoted(first)}, {stands}."
    said += f" The action of ARMS SIRA is “{first.action}”."
    if not over and (barred := [c for c in ranked if c.band == "intolerable"]):
        said += f" Yet by the matrix, {listed(barred)} {'are' if barred[1:] else 'is'} intolerable."
    others = over[len(worst) :]
    return [
        said,
        *([f"Also at or over the limit: {listed(others)}."] if others else []),
    ]


def _how_often(per_year: float) -> str:
    if per_year >= 1 or per_year < 1e-300:
        return f"{shown(per_year)} times a year"
    return f"once in {shown(1 / per_year)} years"


def cells(result: bow_tie.Result) -> list[str]:
    by_band: dict[str, list[ConsequenceResult]] = {}
    for consequence in descending(result.consequences, lambda c: c.ratio):
        if consequence.band:
            by_band.setdefault(consequence.band, []).append(consequence)
    parts = [
        f"{listed(some, _MOST_PLACED)} {'are' if some[1:] else 'is'} {shown(band)}"
        + f" ({shown(some[0].cell)})" * (len(some) == 1)
        for band, some in by_band.items()
    ]
    apart = " The matrix is a separate yardstick, and lifts no limit." * (not result.tolerable)
    return [f"By the matrix, {'; '.join(parts)}.{apart}"] if parts else []


def doubt(result: bow_tie.Result, fixed: str) -> list[str]:
    if (spread := result.uncertainty) is None:
        return []
    likeliest = leaders(spread.consequences, lambda c: c.chance_over_limit)
    said = "no consequence reaches its limit"
    if share := likeliest[0].chance_over_limit:
        said = f"{listed(likeliest)} reach{'' if likeliest[1:] else 'es'} the limit"
        said += f" in {percent(share)} of them{each(likeliest)}"
    if spread.chance_any_over_limit > share:
        said += f", and some consequence does in {percent(spread.chance_any_over_limit)}"
    return [f"Over {spread.samples:,} draws of the inputs, {said}. {fixed}"]


def by_hand(result: bow_tie.Result) -> list[str]:
    """Where multiplying the barriers misleads most: first of all, about passing a limit."""
    compared = [c for c in result.consequences if c.frequency and c.frequency_independent]
    misjudged = [c for c in compared if is_over(c.ratio) != is_over(_ratio_by_hand(c))]
    if not (most := leaders(misjudged or compared, lambda c: abs(_log_factor(c)))):
        return []
    first = most[0]
    is_low = _log_factor(first) > 0
    most = [c for c in most if (_log_factor(c) > 0) == is_low]
    low, high = sorted([first.frequency, first.frequency_independent])
    if not misjudged and high / low < _WORTH_TELLING:
        return []
    said = (
        "Multiplying the barriers as if they were independent would "
        f"{'understate' if is_low else 'overstate'} {listed(most)} by a factor of "
        f"{shown(high / low)}"
    )
    if misjudged:
        said += f", and wrongly put {'them' if most[1:] else 'it'} "
        said += "within the limit" if is_low else "over the limit"
    if others := [c for c in misjudged if c not in most]:
        said += f". It would also put {listed(others)} on the wrong side of the limit"
    causes = sorted(result.shared_causes, key=lambda cause: cause.kind == "psf")
    return [f"{said}." + (f" Barriers of the bow-tie share {listed(causes, 4)}." if causes else "")]


def _ratio_by_hand(consequence: ConsequenceResult) -> float:
    return consequence.frequency_independent / consequence.limit


def _log_factor(consequence: ConsequenceResult) -> float:
    return log(consequence.frequency) - log(consequence.frequency_independent)


def open_lines(
    study: bow_tie.Study, result: bow_tie.Result, labels: Mapping[str, str]
) -> list[str]:
    found = []
    if bare := [threat for threat in study.threats if not threat.barriers]:
        found.append(f"Caution: no barrier stands between {listed(bare)} and the top event.")
    if points := [labels[point.id] for point in result.single_points]:
        found.append(
            f"Caution: {listed(points)}{each(points)} defeat{'s' * (len(points) == 1)} a whole "
            "line from a threat to a consequence, with no other failure."
        )
    return found


def barriers(result: bow_tie.Result) -> list[str]:
    found = [
        f"The top event is expected {shown(result.top_frequency)} times per flight. The risk, the "
        f"sum of each consequence's frequency over its limit, is {shown(result.risk)}."
    ]
    if result.risk and len(threats := leaders(result.threats, lambda t: t.risk)) < len(
        result.threats
    ):
        share = percent(min(threats[0].risk / result.risk, 1))
        found[0] += f" {foremost('greatest threat', threats)}, with {share} of it{each(threats)}."
    if not result.barriers or result.barriers[0].risk_if_lost is None:
        return found
    relied_on = leaders(result.barriers, lambda b: b.risk_if_lost or 0)
    if _is_above(lost := relied_on[0].risk_if_lost or 0, result.risk):
        found.append(
            f"{foremost('barrier', relied_on, ' that you can least do without')}: with "
            f"{'any one' if relied_on[1:] else 'it'} lost, the risk is {shown(lost)}."
        )
    found += _losses_that_pass_a_limit(result)
    promising = leaders(result.barriers, lambda b: -(b.risk_if_perfect or 0))
    if _is_above(result.risk, perfect := promising[0].risk_if_perfect or 0):
        found.append(
            f"{foremost('barrier', promising, ' with the most to gain')}: with "
            f"{'any one' if promising[1:] else 'it'} perfect, the risk is {shown(perfect)}."
        )
    return found


def _losses_that_pass_a_limit(result: bow_tie.Result) -> list[str]:
    """What a deferral asks. The risk cannot tell, since ratios under 1 may add up to more."""
    within = {c.id for c in result.consequences if not is_over(c.ratio)}
    needed = [b for b in result.barriers if within.intersection(b.over_limit_if_lost or ())]
    what = "a consequence" if result.tolerable else "a further consequence"
    if not needed:
        return ["No barrier's loss alone takes a consequence to its limit."] * result.tolerable
    needed = descending(needed, lambda b: b.risk_if_lost or 0)
    which = f"any one of {listed(needed)}" if needed[1:] else quoted(needed[0])
    return [f"Losing {which} takes {what} to its limit or past it."]


def _is_above(one: float, other: float) -> bool:
    return one > other and not isclose(one, other)


def remedy(study: bow_tie.Study, result: bow_tie.Result) -> list[str]:
    plan = result.improvements.within_limits if result.improvements else None
    if plan is None or study.improvements is None or (plan.found and not plan.measures):
        return []
    chosen = [measure for measure in study.improvements.measures if measure.id in plan.measures]
    is_exact = plan.method == "exact"
    if not plan.found:
        over = [c for c in result.consequences if is_over(plan.ratios[c.id])]
        none = "No set of the measures" + " that was tried" * (not is_exact)
        return [
            f"{none} brings every consequence within its limit. At best the risk is "
            f"{shown(plan.total)}, with {listed(over)} still at or over the limit."
        ]
    budget = study.improvements.budget
    is_dear = budget is not None and _is_above(plan.cost, budget)
    return [
        f"The cheapest way{' found' * (not is_exact)} to bring every consequence within its limit "
        f"is {listed(chosen, 12)}. It costs {exactly(plan.cost)}"
        f"{', which is over the budget' * is_dear}, and "
        f"leaves a risk of {shown(plan.total)}."
        + " The search was not exhaustive, so a cheaper way may exist."
        * (not is_exact)
    ]
