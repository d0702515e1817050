"""The reports of /fuse and /fuse/pairwise."""

from collections.abc import Mapping, Sequence

from hra import evidence
from hra.core.arrays import ROUNDING
from hra.evidence.judgements import triangles
from hra.evidence.pairwise import MOST_CONSISTENCY_RATIO
from hra.evidence.pairwise_result import ItemResult
from hra.evidence.panel import FocalMass, Rule
from hra.evidence.result import Fusion, SourceReport
from hra.reports import notes
from hra.reports.cells import percent, shown
from hra.reports.content import Figure, Priority, Report, Sheet, label, listing, named, sheet_of
from hra.reports.drawing import charts
from hra.reports.phrases import all_of, descending, each, foremost, leaders, listed

RULES: dict[Rule, str] = {
    "dempster": "by Dempster's rule, which discards their conflict",
    "conflict_redistribution": "with their conflict shared out by the mean masses",
    "mean": "by taking their mean",
    "murphy": "by Murphy's rule, which combines copies of their mean",
    "yager": "by Yager's rule, which counts their conflict as ignorance",
    "dubois_prade": "by Dubois and Prade's rule, which gives conflict to the union of its sets",
    "pcr6": "by the rule PCR6, which returns conflict to the sets that caused it",
}

# A distance is a square root, which makes rounding that much larger.
_NO_DISTANCE = 1e-7
_METHODS = {"extent": "Chang's extent analysis", "geometric_mean": "Buckley's geometric mean"}


def fuse(panel: evidence.Panel, result: evidence.Result) -> Report:
    rows = [
        [name, result.belief[name], result.plausibility[name], p]
        for name, p in result.pignistic.items()
    ]
    masses = [[listing(focal.set, " + "), focal.mass] for focal in result.masses]
    stated = [
        [named(s), listing(focal.set, " + "), focal.mass]
        for s in result.sources
        for focal in s.masses
    ]
    return Report(
        "Fusion of experts' opinions",
        _findings(result),
        lambda: disagreement(result, {}, "Support (pignistic probability)"),
        [
            Sheet(
                "Hypotheses",
                ["Hypothesis", "Belief", "Plausibility", "Pignistic"],
                rows,
                "Belief and plausibility are the least and the most that its probability can be. "
                "The pignistic value lies between them.",
            ).keeping_highest("Pignistic", "support"),
            Sheet("Masses", ["Set", "Mass"], masses).keeping_highest("Mass", "masses"),
            *about_the_experts(result),
        ],
        [
            Sheet("Opinions", ["Expert", "Set", "Mass"], stated).keeping_highest("Mass", "masses"),
            notes.sheet(panel),
        ],
        f"Dempster-Shafer theory. The opinions are fused {RULES[result.rule]}. "
        f"The conflict K is {shown(result.conflict)}. "
        "A pignistic value shares each set's mass equally among its members.",
    )


def _findings(fusion: Fusion) -> list[str]:
    blank = [s for s in fusion.sources if _ignorance(s.masses, fusion) > 1 - ROUNDING]
    ignorance = _ignorance(fusion.masses, fusion)
    if ignorance > 1 - ROUNDING:
        found = [
            "Nothing is known: all the fused belief is ignorance. Each hypothesis could have any "
            "probability from 0 to 1, and their equal support says only that."
        ]
    else:
        found = _best_supported(fusion)
        if ignorance > ROUNDING:
            found.append(
                f"Of the fused belief, {percent(ignorance)} is ignorance: it favours nothing."
            )
    if len(blank) == len(fusion.sources):
        return [*found, "No expert's opinion says more than “don't know”."]
    if blank:
        whose = "opinion of {} says" if len(blank) == 1 else "opinions of {} say"
        found.append(f"The {whose.format(listed(blank))} only “don't know”.")
    return found + _who_stands_apart(fusion)


def _ignorance(masses: Sequence[FocalMass], fusion: Fusion) -> float:
    """The mass on all the hypotheses together."""
    return sum(focal.mass for focal in masses if len(focal.set) == len(fusion.pignistic) > 1)


def _best_supported(fusion: Fusion) -> list[str]:
    first = leaders(fusion.pignistic, fusion.pignistic.__getitem__)
    support = shown(fusion.pignistic[first[0]])
    if len(first) == len(fusion.pignistic) > 1:
        return [f"{all_of(first)} hypotheses have the same support, {support}."]
    tied = ", tied" * (len(first) > 1)
    found = [f"The most support goes to {listed(first)}{tied}: {support}{each(first)}."]
    low, high = shown(fusion.belief[first[0]]), shown(fusion.plausibility[first[0]])
    if len(first) == 1 and low != high:
        found.append(f"What is left undecided could put it anywhere from {low} to {high}.")
    return found


def _who_stands_apart(fusion: Fusion) -> list[str]:
    if len(fusion.sources) == 1:
        return ["There is only one expert, so nothing was fused."]
    first = leaders(fusion.sources, lambda source: source.distance or 0)
    distance = f"{shown(first[0].distance)}, on a scale of 0 to 1"
    if (first[0].distance or 0) < _NO_DISTANCE:
        return ["The experts agree."]
    if len(first) == len(fusion.sources):
        who = "The two experts differ" if len(first) == 2 else "Each expert differs from the rest"
        return [f"{who} by {distance}."]
    return [
        f"{foremost('expert', first, ' furthest from the others')}, at a distance of {distance}."
    ]


def about_the_experts(fusion: Fusion) -> list[Sheet]:
    steps = [None, *fusion.step_conflicts]
    rows = [
        [named(s), s.reliability, s.distance, k] for s, k in zip(fusion.sources, steps, strict=True)
    ]
    return [
        Sheet(
            "Experts",
            ["Expert", "Reliability", "Distance from the others", "Conflict added"],
            rows,
            "A distance of 0 is agreement, and 1 the most possible. Each expert after the first "
            "adds to the conflict K, which is often near 1 even where they agree.",
        ).keeping_highest("Distance from the others", "distances")
    ]


def shares_of(source: SourceReport, fusion: Fusion) -> list[float]:
    shares = dict.fromkeys(fusion.pignistic, 0.0)
    for focal in source.masses:
        for member in focal.set:
            shares[member] += focal.mass / len(focal.set)
    return list(shares.values())


def disagreement(fusion: Fusion, labels: Mapping[str, str], what: str) -> list[Figure]:
    sources = descending(fusion.sources, lambda source: source.distance or 0)
    views = [shares_of(source, fusion) for source in sources]
    names = [labels.get(name, name) for name in fusion.pignistic]
    fused = list(fusion.pignistic.values())
    # What one expert alone backs matters too.
    order = descending(range(len(names)), lambda n: max(fused[n], *(view[n] for view in views)))
    caption = "The wider a row's spread, the more the experts disagree on it."
    figures = [
        charts.opinions(
            "Where the experts disagree",
            what,
            [names[n] for n in order],
            [[view[n] for n in order] for view in views],
            [fused[n] for n in order],
            caption,
        )
    ]
    if len(fusion.sources) > 2 and any((s.distance or 0) > _NO_DISTANCE for s in fusion.sources):
        series = {"Distance": [source.distance or 0 for source in sources]}
        caption = (
            "Jousselme distance from the mean of the others: 0 is agreement, "
            "and 1 the most possible."
        )
        figures.append(
            charts.bars("Who stands apart", "Distance", list(map(label, sources)), series, caption)
        )
    return figures


def pairwise(judgements: evidence.Judgements, result: evidence.PairwiseResult) -> Report:
    parents = {item.parent for item in result.items}
    leaves = sorted(
        (item for item in result.items if item.id not in parents),
        key=lambda item: -item.global_weight,
    )
    ratios = [
        [c.parent or "(top)", *(c.consistency_ratios.get(e.id) for e in result.experts)]
        for c in result.comparisons
    ]

    inconsistent = Priority("with the highest ratios", lambda cells: max(x or 0 for x in cells[1:]))

    def figures() -> list[Figure]:
        points = [charts.Estimate(item.id, item.probability) for item in leaves]
        weights = [(item.id, item.global_weight) for item in leaves if item.global_weight]
        drawn = [
            charts.ranked(
                "Probability of each item",
                "Probability",
                points,
                "From the global weights, by Onisawa's formula.",
            ),
        ]
        if len(weights) > 1:
            caption = "Of the items that are not divided further."
            drawn.append(
                charts.pareto("Pareto chart of the weights", "the weight", weights, caption)
            )
        return drawn

    return Report(
        "Weights from pairwise comparisons",
        [_weightiest(leaves, is_divided=len(leaves) < len(result.items)), *_consistency(result)],
        figures,
        [
            sheet_of(
                "Weights",
                result.items,
                "The local weight is the item's share of its comparison, and the global weight "
                "that times its parent's.",
                Item="id",
                Parent="parent",
                Local_weight="local_weight",
                Global_weight="global_weight",
                Probability="probability",
            ).keeping_highest("Global weight", "global weights"),
            sheet_of(
                "Experts", result.experts, Expert="id", Name="name", Credibility="credibility"
            ).keeping_highest("Credibility", "credibility"),
            Sheet(
                "Consistency ratios",
                ["Comparison", *map(named, result.experts)],
                ratios,
                "Saaty's ratio of each expert's matrix. "
                f"Up to {MOST_CONSISTENCY_RATIO} is acceptable.",
            ).keeping(inconsistent, inconsistent),
        ],
        [matrices(judgements), notes.sheet(judgements)],
        f"The fuzzy analytic hierarchy process, by {_METHODS[judgements.method]}, "
        "with the experts pooled by their credibility (Liu et al., 2022).",
    )


def _weightiest(leaves: Sequence[ItemResult], *, is_divided: bool) -> str:
    first = leaders(leaves, lambda item: item.global_weight)
    which = f" of the {len(leaves):,} that are not divided further" * is_divided
    return (
        f"{foremost('weightiest item', [item.id for item in first], which)} "
        f"(weight {shown(first[0].global_weight)}{each(first)}). "
        f"That stands for a probability of {shown(first[0].probability)}."
    )


def _consistency(result: evidence.PairwiseResult) -> list[str]:
    # Fewer than three items cannot be inconsistent.
    ratios = [
        r for c in result.comparisons if len(c.items) > 2 for r in c.consistency_ratios.values()
    ]
    if not ratios:
        return []
    over = sum(ratio > MOST_CONSISTENCY_RATIO for ratio in ratios)
    verdict = "No matrix of judgements is inconsistent"
    if over == len(ratios) == 1:
        verdict = "The judgements are inconsistent"
    elif over:
        verdict = f"The judgements are inconsistent in {over:,} of {len(ratios):,} matrices"
    return [
        f"{verdict}: the highest consistency ratio is {shown(round(max(ratios), 9))}, "
        f"and up to {MOST_CONSISTENCY_RATIO} is acceptable."
    ]


def matrices(judgements: evidence.Judgements) -> Sheet:
    rows = [
        [expert, comparison.items[row], comparison.items[column], *map(float, cell)]
        for comparison in judgements.comparisons
        for expert, matrix in comparison.matrices.items()
        for row, cells in enumerate(triangles(matrix))
        for column, cell in enumerate(cells)
        if row != column
    ]
    return Sheet("Judgements", ["Expert", "Item", "Against", "Low", "Middle", "High"], rows)
