"""Holds each consequence against its limit and the matrix."""

from hra.bow_tie.matrix import bands_by_cell, likelihood_of
from hra.bow_tie.result import ConsequenceResult
from hra.bow_tie.study import Study, limits_of
from hra.bow_tie.tolerance import action_for
from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.core.wording import quote_all


def judge(study: Study, exact: Floats, by_hand: Floats) -> list[ConsequenceResult]:
    limits, matrix, flights = limits_of(study), study.matrix, study.flights_per_year
    bands = bands_by_cell(matrix) if matrix else {}
    verdicts = []
    for each, frequency, independent in zip(
        study.consequences, exact.tolist(), by_hand.tolist(), strict=True
    ):
        ratio = frequency / limits[each.severity]
        likelihood = likelihood_of(frequency, matrix) if matrix else None
        cell = likelihood + each.matrix_severity if likelihood and each.matrix_severity else None
        verdicts.append(
            ConsequenceResult(
                id=each.id,
                name=each.name,
                frequency=frequency,
                frequency_independent=independent,
                limit=limits[each.severity],
                ratio=ratio,
                action=action_for(ratio),
                likelihood=likelihood,
                cell=cell,
                band=bands.get(cell or ""),
                per_year=None if flights is None else frequency * flights,
            )
        )
    return verdicts


def warn_of_the_unplaced(
    study: Study, verdicts: list[ConsequenceResult], findings: Findings
) -> None:
    if study.matrix is None:
        return
    reasons = {
        'These have no "matrix_severity", and so no cell': [
            each.id for each in study.consequences if each.matrix_severity is None
        ],
        "These are rarer than the lowest likelihood, which could start at 0, and so have no cell": [
            each.id for each in verdicts if each.likelihood is None
        ],
        "These fall in a cell that is in no band": [
            each.id for each in verdicts if each.cell and each.band is None
        ],
    }
    for reason, names in reasons.items():
        if names:
            findings.at("matrix").warn("outside_matrix", f"{reason}: {quote_all(names)}.")
