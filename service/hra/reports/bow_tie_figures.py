"""The figures of a bow-tie's report."""

from functools import partial
from string import ascii_lowercase

from hra import bow_tie
from hra.bow_tie.result import SharedCause
from hra.bow_tie.tolerance import is_over
from hra.reports.cells import printable, shown
from hra.reports.content import Figure, label
from hra.reports.drawing import bow_ties, tolerability
from hra.reports.drawing.barriers import SIZE, Barrier, Hung
from hra.reports.drawing.charts import Estimate
from hra.reports.drawing.labels import fitted, width_of
from hra.reports.phrases import counted, descending, listed, quoted

_MOST_TAGGED, _MOST_LINES = 4, 6

Tie = list[SharedCause]
"""Causes of one kind that the same barriers share, and that one letter stands for."""


def figures(study: bow_tie.Study, result: bow_tie.Result) -> list[Figure]:
    whole, *sides = _bow_tie(study, result)
    return [whole, *_matrix(study, result), *sides, *_ratios(result), *_worth(result)]


def _bow_tie(study: bow_tie.Study, result: bow_tie.Result) -> list[Figure]:
    threats = [
        bow_ties.End(label(given), shown(given.frequency), given.barriers, found.risk)
        for given, found in zip(study.threats, result.threats, strict=True)
    ]
    consequences = [
        bow_ties.End(
            label(given),
            f"{shown(found.frequency)}: {found.action}",
            given.barriers,
            found.ratio,
            is_over(found.ratio),
        )
        for given, found in zip(study.consequences, result.consequences, strict=True)
    ]
    tagged = dict(zip(ascii_lowercase, _ties(result)[:_MOST_TAGGED], strict=False))
    knot = bow_ties.Knot(
        study.top, threats, consequences, partial(_barriers, study, result, tagged)
    )
    caption = "Each box has its frequency per flight."
    caption += " A heavy one is at or over its limit." * (not result.tolerable)
    if tagged:
        key = "; ".join(f"{tag}, {_in_words(tie)}" for tag, tie in tagged.items())
        caption += f" Letters mark barriers that share a cause: {key}."
    if rest := len(result.shared_causes) - sum(map(len, tagged.values())):
        caption += f" The table of shared causes has {rest:,}{' more' * bool(tagged)}."
    return bow_ties.figures(knot, caption, _about_barriers(study))


def _ties(result: bow_tie.Result) -> list[Tie]:
    """PSFs come last, as they tend to be shared by most, and would crowd out a shared radio."""
    ties: dict[tuple[str, ...], Tie] = {}
    for cause in sorted(result.shared_causes, key=lambda cause: cause.kind == "psf"):
        ties.setdefault((cause.kind, *cause.barriers), []).append(cause)
    return [*ties.values()]


def _in_words(tie: Tie) -> str:
    if tie[0].kind == "psf":
        return counted(len(tie), "PSF") if tie[1:] else f"the PSF {quoted(tie[0])}"
    return "dependence on " * (tie[0].kind == "dependence") + listed(tie, 3)


def _about_barriers(study: bow_tie.Study) -> str:
    drawn = {name for threat in study.threats for name in threat.barriers}
    drawn |= {name for each in study.consequences for name in each.barriers}
    hung = sum(each.barrier in drawn for each in study.escalations)
    caption = "Beside each barrier is its chance of failing."
    if hung:
        caption += (
            " A dashed box is an escalation, which defeats it unless a control between holds."
        )
    if inner := len(study.escalations) - hung:
        caption += (
            f" Not drawn: {counted(inner, 'escalation')} of a control or of a barrier's part."
        )
    return caption


def _barriers(
    study: bow_tie.Study, result: bow_tie.Result, tagged: dict[str, Tie], width: float
) -> tuple[dict[str, Barrier], bool]:
    chances = {each.id: each.probability for each in result.barriers}
    wanted = chances.keys() | {each.id for each in study.escalations}
    labels = {t.id: printable(label(t)) for t in (*study.gates, *study.events) if t.id in wanted}
    names = dict(zip(labels, fitted([*labels.values()], width, _MOST_LINES, SIZE), strict=True))
    are_whole = not any(lines[-1].endswith("…") for lines in names.values()) and all(
        width_of(word, SIZE) <= width
        for text in labels.values()
        for word in text.replace("-", "- ").split()
    )
    hung: dict[str, list[Hung]] = {name: [] for name in chances}
    for each in study.escalations:
        controls = [(names[control], chances[control]) for control in each.controls]
        hung.setdefault(each.barrier, []).append(Hung(names[each.id], controls))
    tags = {
        name: "".join(tag for tag, tie in tagged.items() if name in tie[0].barriers)
        for name in chances
    }
    return {n: Barrier(names[n], chances[n], tags[n], hung[n]) for n in chances}, are_whole


def _matrix(study: bow_tie.Study, result: bow_tie.Result) -> list[Figure]:
    if study.matrix is None:
        return []
    placed: dict[str, list[str]] = {}
    for each in descending(result.consequences, lambda each: each.ratio):
        placed.setdefault(each.cell or "", []).append(label(each))
    bands = "your own" if study.matrix.bands else "those of ICAO's example"
    caption = (
        f"The likelihoods are your own classes of frequency per flight. The bands are {bands}."
    )
    if unplaced := placed.pop("", None):
        caption += f" In no cell: {listed(unplaced)}."
    return [tolerability.matrix(study.matrix, placed, caption)]


def _ratios(result: bow_tie.Result) -> list[Figure]:
    spreads = {s.id: s for s in result.uncertainty.consequences} if result.uncertainty else {}
    if len(result.consequences) < 2 and not spreads:
        return []
    rows = [
        Estimate(
            label(each),
            each.ratio,
            (s.p5 / each.limit, s.p95 / each.limit) if (s := spreads.get(each.id)) else None,
        )
        for each in result.consequences
    ]
    caption = "To the left of the line is within the limit."
    caption += " A band holds 90% of the draws." * bool(spreads)
    what = "Frequency over limit"
    return [
        tolerability.against("Each consequence and its limit", what, rows, ("Limit", 1), caption)
    ]


def _worth(result: bow_tie.Result) -> list[Figure]:
    rows = [
        Estimate(label(each), each.risk_if_lost, (each.risk_if_perfect, each.risk_if_lost))
        for each in result.barriers
        if each.risk_if_lost is not None and each.risk_if_perfect is not None
    ]
    caption = (
        "The dot is the risk with that barrier alone lost. The band reaches back to the risk with "
        "it perfect, or to the edge if that is 0."
    )
    title = "The risk if a barrier is lost"
    return (
        [tolerability.against(title, "Risk", rows, ("Now", result.risk), caption)] if rows else []
    )
