"""From pairwise comparisons to weights and probabilities (Liu et al., 2022, section 3.3.2).

A fuzzy number is the last axis of an array: low, middle, high.
"""

import numpy as np

from hra.core.arrays import ROUNDING, Floats, shares
from hra.core.errors import invalid
from hra.core.findings import Findings
from hra.core.graph import inputs_first
from hra.core.request import Admitted, admit
from hra.core.wording import quote
from hra.evidence.credibility import credibilities
from hra.evidence.judgements import Comparison, Judgements, triangles
from hra.evidence.pairwise_result import (
    ComparisonResult,
    ExpertResult,
    ItemResult,
    PairwiseResult,
    Weighing,
)

# Saaty's mean consistency index of random matrices, by their size.
_RANDOM_INDEX = dict(enumerate([0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51], start=3))
MOST_CONSISTENCY_RATIO = 0.1


def weigh(judgements: Judgements) -> PairwiseResult:
    """Weigh a hierarchy of items by the fuzzy analytic hierarchy process."""
    return answer(admit(judgements))


def answer(admitted: Admitted[Judgements]) -> PairwiseResult:
    judgements, findings, meta = admitted
    weighing = weigh_checked(judgements, findings)
    return PairwiseResult(**dict(weighing), warnings=findings.warnings, meta=meta)


def onisawa(possibility: float) -> float:
    """Convert a failure possibility to a probability (Onisawa, 1988)."""
    if possibility == 0:
        return 0.0
    return float(10 ** (-2.301 * ((1 - possibility) / possibility) ** (1 / 3)))


def weigh_checked(judgements: Judgements, findings: Findings) -> Weighing:
    credibility = credibilities(judgements.experts)
    local: dict[str, float] = {}
    reports = []
    for position, comparison in enumerate(judgements.comparisons):
        here = findings.at("comparisons", position)
        weights, report = _compare(comparison, credibility, judgements.method, here)
        local.update(zip(comparison.items, weights.tolist(), strict=True))
        reports.append(report)

    items = [(item, each.parent) for each in judgements.comparisons for item in each.items]
    numbers = {item: number for number, item in enumerate(local)}
    overall: dict[str | None, float] = {None: 1}
    for number in inputs_first([[numbers[p]] if p else [] for _, p in items], range(len(items))):
        item, parent = items[number]
        overall[item] = overall[parent] * local[item]
    return Weighing(
        experts=[
            ExpertResult(id=e.id, name=e.name, credibility=credibility[e.id])
            for e in judgements.experts
        ],
        items=[
            ItemResult(
                id=item,
                parent=parent,
                local_weight=local[item],
                global_weight=overall[item],
                probability=onisawa(overall[item]),
            )
            for item, parent in items
        ],
        comparisons=reports,
    )


def _compare(
    comparison: Comparison, credibility: dict[str, float], method: str, findings: Findings
) -> tuple[Floats, ComparisonResult]:
    items, experts = comparison.items, [e for e in credibility if e in comparison.matrices]
    if not any(credibility[expert] for expert in experts):
        with findings.at("matrices").blamed():
            raise invalid(
                "all_zero", "All the experts who made this comparison have no credibility."
            )
    trust = shares([credibility[expert] for expert in experts])
    matrices = np.array(
        [triangles(comparison.matrices[expert]) for expert in experts], dtype=np.float64
    )
    log_mean = np.tensordot(trust, np.log(matrices), axes=1)
    degrees = None
    if method == "extent":
        extents = _fuzzy_shares(np.tensordot(trust, matrices, axes=1).sum(axis=1))
        possible = _degrees_of_possibility(extents)
        weights = shares(possible.min(axis=1))
        degrees = {
            a: dict(zip(items, row, strict=True))
            for a, row in zip(items, possible.tolist(), strict=True)
        }
    else:
        extents = _fuzzy_shares(np.exp(log_mean.mean(axis=1)))
        weights = shares(extents.mean(axis=1))

    for index in np.flatnonzero(weights == 0).tolist():
        findings.at("items", index).warn(
            "zero_weight",
            f"Extent analysis gives {quote(items[index])} no weight, and so a probability of 0, "
            'since another item is wholly above it. The method "geometric_mean" does not.',
        )
    ratios = {e: _consistency_ratio(m[..., 1]) for e, m in zip(experts, matrices, strict=True)}
    for expert, ratio in ratios.items():
        if ratio > MOST_CONSISTENCY_RATIO:
            message = (
                f"The matrix by {quote(expert)} has a consistency ratio of {ratio:.3g}, over 0.1."
            )
            findings.at("matrices", expert).warn("inconsistent_judgements", message)
    return weights, ComparisonResult(
        parent=comparison.parent,
        items=items,
        synthetic_extents=dict(zip(items, extents.tolist(), strict=True)),
        degrees_of_possibility=degrees,
        consistency_ratio=_consistency_ratio(np.exp(log_mean[..., 1])),
        consistency_ratios=ratios,
    )


def _fuzzy_shares(amounts: Floats) -> Floats:
    """Each fuzzy number over their sum: the lowest share is its low over the sum of the highs."""
    fuzzy: Floats = amounts / amounts.sum(axis=0)[::-1]
    return fuzzy


def _degrees_of_possibility(extents: Floats) -> Floats:
    """[a, b]: V(a >= b), the height at which the two triangles cross (Chang, 1996)."""
    _, middle_a, high_a = extents.T[:, :, None]
    low_b, middle_b, _ = extents.T[:, None, :]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = (low_b - high_a) / ((middle_a - high_a) - (middle_b - low_b))
    return np.select(
        [middle_a >= middle_b * (1 - ROUNDING), low_b >= high_a * (1 - ROUNDING)], [1, 0], crossing
    )


def _consistency_ratio(matrix: Floats) -> float:
    if (size := len(matrix)) < 3:
        return 0.0
    index = (float(np.linalg.eigvals(matrix).real.max()) - size) / (size - 1)
    # Past Saaty's table, the fit of Alonso and Lamata (2006).
    random_index = _RANDOM_INDEX.get(size, (1.7699 * size - 4.3513) / (size - 1))
    return index / random_index if index > ROUNDING else 0.0
