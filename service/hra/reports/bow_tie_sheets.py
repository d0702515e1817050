"""The tables of a bow-tie's report."""

from math import nan

from hra import bow_tie
from hra.bow_tie.study import limits_of
from hra.reports.cells import Given, Term, given
from hra.reports.content import Sheet, listing, named, without_empty_columns
from hra.reports.decisions import SPREAD_HEADER, summary

_NONE = Term("", "(none)")
_KINDS = {"event": "event or gate", "dependence": "THERP dependence", "psf": "PSF"}


def _names(names: list[str]) -> Term:
    return listing(names) or _NONE


def consequences(result: bow_tie.Result) -> Sheet:
    rows = [
        [
            *(named(c), c.frequency, c.limit, c.ratio, c.action, c.cell, c.band, c.per_year),
            c.frequency_independent,
        ]
        for c in result.consequences
    ]
    header = ["Consequence", "Frequency", "Limit", "Ratio", "Action", "Cell", "Band", "Per year"]
    header.append(Term("Frequency independent", "If independent"))
    caption = (
        "Frequencies and limits are per flight. The last column multiplies the barriers' own "
        "chances, as a hand calculation does, and is for comparison only."
    )
    return without_empty_columns(Sheet("Consequences", header, rows, caption))


def threats(result: bow_tie.Result) -> Sheet:
    rows = [
        [named(t), t.top_frequency, t.risk, t.risk / result.risk if result.risk else nan]
        for t in result.threats
    ]
    header = ["Threat", Term("Top frequency", "Top events per flight"), "Risk", "Share of risk"]
    return Sheet("Threats", header, rows).keeping_highest("Risk", "risk")


def barriers(result: bow_tie.Result) -> Sheet:
    rows = [
        [
            *(named(b), listing(b.roles, ", "), b.probability),
            *(b.risk_if_lost, b.action_if_lost, b.risk_if_perfect),
        ]
        for b in result.barriers
    ]
    header = ["Barrier", "Role", Term("Probability", "Chance of failing")]
    header += ["Risk if lost", "Action if lost", "Risk if perfect"]
    caption = (
        "The chance of failing includes any escalation. Lost and perfect force that barrier alone: "
        "whatever it shares with others fails as often as before. The action is that of the worst "
        "consequence."
    )
    sheet = without_empty_columns(Sheet("Barriers", header, rows, caption))
    return sheet.keeping_highest("Risk if lost", "risk if lost")


def weaknesses(result: bow_tie.Result) -> list[Sheet]:
    points = [[named(p), listing(p.threats), listing(p.consequences)] for p in result.single_points]
    causes = [
        [named(c), Term(c.kind, _KINDS[c.kind]), len(c.barriers), _some(c.barriers)]
        for c in result.shared_causes
    ]
    return [
        Sheet(
            "Single points",
            ["Event", "Threats", "Consequences"],
            points,
            "With that event alone, no barrier stands between these threats and consequences.",
        ),
        Sheet(
            "Shared causes",
            ["Cause", "Kind", "Count", "Barriers"],
            causes,
            "Each ties a barrier to another on some line, or lies on both sides of the top event.",
        ).keeping_highest("Count", "counts"),
    ]


def _some(names: list[str], most: int = 12) -> Term:
    """A spreadsheet has them all."""
    rest = f" and {len(names) - most:,} more" * (len(names) > most)
    return Term(listing(names), listing(names[:most]).words + rest)


def uncertainty(result: bow_tie.Result, fixed: str) -> list[Sheet]:
    if (spread := result.uncertainty) is None:
        return []
    rows = [[named(c), *summary(c), c.chance_over_limit] for c in spread.consequences]
    rows += [
        [Term("top_frequency", "The top event"), *summary(spread.top_frequency), None],
        [Term("risk", "The risk"), *summary(spread.risk), spread.chance_any_over_limit],
    ]
    caption = f"Frequencies per flight. The risk's last column is for any consequence. {fixed}"
    held = [[name, "event"] for name in spread.fixed]
    held += [[name, "threat"] for name in spread.fixed_threats]
    return [
        Sheet("Uncertainty", ["Of", *SPREAD_HEADER, "Chance over limit"], rows, caption),
        Sheet("Held fixed", ["Input", "Kind"], held, "None of these varied at all."),
    ]


def remedy(result: bow_tie.Result) -> list[Sheet]:
    plan = result.improvements.within_limits if result.improvements else None
    if plan is None or not plan.measures:
        return []
    rows = [[named(c), c.ratio, plan.ratios[c.id]] for c in result.consequences]
    which = "the cheapest that meet every limit" if plan.found else "which leave the least risk"
    caption = f"Frequency over limit, with {_some(plan.measures).words}: {which}."
    return [Sheet("With the measures", ["Consequence", "Ratio now", "Ratio then"], rows, caption)]


def definitions(study: bow_tie.Study) -> list[Sheet]:
    threats = [
        [named(t), Given(t.frequency), given(t.error_factor), _names(t.barriers)]
        for t in study.threats
    ]
    consequences = [
        [named(c), c.severity, c.matrix_severity, Given(c.given), _names(c.barriers)]
        for c in study.consequences
    ]
    escalations = [[named(e), e.barrier, _names(e.controls)] for e in study.escalations]
    limits = [
        [severity, Given(limit), "the request" if severity in (study.limits or ()) else "ARMS SIRA"]
        for severity, limit in limits_of(study).items()
    ]
    classes = (
        [[named(c), Given(c.at_least)] for c in study.matrix.likelihoods] if study.matrix else []
    )
    measures = [
        [named(measure), kind, name, Given(value)]
        for measure in (study.improvements.measures if study.improvements else ())
        for kind, changes in (
            ("adds to the rating of", measure.ratings),
            ("sets the probability of", measure.probabilities),
            ("sets the frequency of", measure.frequencies),
        )
        for name, value in changes.items()
    ]
    of_consequences = ["Consequence", "Severity", "Matrix severity", "Given", "Barriers"]
    sheets = [
        Sheet("Threat definitions", ["Threat", "Frequency", "Error factor", "Barriers"], threats),
        Sheet("Consequence definitions", of_consequences, consequences),
        Sheet("Escalations", ["Condition", "Barrier", "Controls"], escalations),
        Sheet("Limits", ["Severity", "Per flight", "From"], limits),
        Sheet("Likelihoods", ["Class", "At least"], classes),
        Sheet("Measure definitions", ["Measure", "Change", "Target", "Value"], measures),
    ]
    return [without_empty_columns(sheet) for sheet in sheets if sheet.rows]
