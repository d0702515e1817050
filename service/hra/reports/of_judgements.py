"""The reports of /fuse and /fuse/pairwise."""

from collections.abc import Mapping

from hra import evidence
from hra.evidence.judgements import triangles
from hra.evidence.result import Fusion, SourceReport
from hra.reports.content import Figure, Report, Sheet, label, sheet_of
from hra.reports.drawing import charts


def fuse(_: evidence.Panel, result: evidence.Result) -> Report:
    likeliest = max(result.pignistic, key=result.pignistic.__getitem__)
    is_tied = list(result.pignistic.values()).count(result.pignistic[likeliest]) > 1
    rows = [
        [name, result.belief[name], result.plausibility[name], p]
        for name, p in result.pignistic.items()
    ]
    masses = [[" + ".join(focal.set), focal.mass] for focal in result.masses]
    stated = [
        [s.id, " + ".join(focal.set), focal.mass] for s in result.sources for focal in s.masses
    ]
    return Report(
        "Fusion of experts' opinions",
        [
            f"“{likeliest}” {'ties for' if is_tied else 'has'} the most support: "
            f"{result.pignistic[likeliest]:.3g}.",
            *who_stands_apart(result),
        ],
        lambda: disagreement(result, {}),
        [
            Sheet("Hypotheses", ["Hypothesis", "Belief", "Plausibility", "Pignistic"], rows),
            Sheet("Masses", ["Set", "Mass"], masses),
            *about_the_experts(result),
        ],
        [Sheet("Opinions", ["Expert", "Set", "Mass"], stated)],
        f"Dempster-Shafer theory, under the rule {result.rule}. "
        f"The conflict K is {result.conflict:.6g}. "
        "A pignistic value shares each set's mass equally among its members.",
    )


def who_stands_apart(fusion: Fusion) -> list[str]:
    furthest = max(fusion.sources, key=lambda source: source.distance or 0)
    if not furthest.distance or len(fusion.sources) < 3:
        return []
    return [
        f"“{label(furthest)}” stands furthest from the other experts, "
        f"at {furthest.distance:.2g} on a scale of 0 to 1."
    ]


def about_the_experts(fusion: Fusion) -> list[Sheet]:
    steps = [None, *fusion.step_conflicts]
    rows = [
        [s.id, s.reliability, s.distance, k] for s, k in zip(fusion.sources, steps, strict=True)
    ]
    return [
        Sheet(
            "Experts", ["Expert", "Reliability", "Distance from the others", "Conflict added"], rows
        )
    ]


def shares_of(source: SourceReport, fusion: Fusion) -> list[float]:
    shares = dict.fromkeys(fusion.pignistic, 0.0)
    for focal in source.masses:
        for member in focal.set:
            shares[member] += focal.mass / len(focal.set)
    return list(shares.values())


def disagreement(fusion: Fusion, labels: Mapping[str, str]) -> list[Figure]:
    each = [shares_of(source, fusion) for source in fusion.sources]
    names = [labels.get(name, name) for name in fusion.pignistic]
    caption = "The wider a row's spread, the more the experts disagree on it."
    figures = [
        charts.opinions(
            "Where the experts disagree", names, each, list(fusion.pignistic.values()), caption
        )
    ]
    if len(fusion.sources) > 2:
        sources = sorted(fusion.sources, key=lambda source: -(source.distance or 0))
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

    def figures() -> list[Figure]:
        points = [charts.Estimate(item.id, item.probability) for item in leaves]
        weights = [(item.id, item.global_weight) for item in leaves if item.global_weight] or [
            ("None", 1)
        ]
        return [
            charts.ranked(
                "Probability of each item",
                "Probability",
                points,
                "From the global weights, by Onisawa's formula.",
            ),
            charts.pareto("Pareto chart of the weights", "the weight", weights, ""),
        ]

    return Report(
        "Weights from pairwise comparisons",
        [
            f"No item outweighs “{leaves[0].id}”, at {leaves[0].global_weight:.3g}. "
            f"That stands for a probability of {leaves[0].probability:.3g}."
        ],
        figures,
        [
            sheet_of(
                "Weights",
                result.items,
                Item="id",
                Parent="parent",
                Local_weight="local_weight",
                Global_weight="global_weight",
                Probability="probability",
            ),
            sheet_of(
                "Experts", result.experts, Expert="id", Name="name", Credibility="credibility"
            ),
            Sheet(
                "Consistency ratios",
                ["Comparison", *(expert.id for expert in result.experts)],
                ratios,
            ),
        ],
        [matrices(judgements)],
        f"The fuzzy analytic hierarchy process, by the method {judgements.method}, "
        "with the experts pooled by their credibility (Liu et al., 2022).",
    )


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
