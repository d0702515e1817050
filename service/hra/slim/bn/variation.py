"""How evidence moves each PSF (Abrishami et al., 2020, equations 8 and 9)."""

from collections.abc import Collection
from itertools import chain, pairwise
from math import hypot, sqrt
from operator import mul
from typing import Any

import numpy as np

from hra.core.arrays import ROUNDING, Floats, jackknife, ranks, ratio_of_change
from hra.core.findings import Findings
from hra.core.wording import quote_all
from hra.slim.bn.result import PsfErrors, PsfResult, RatingDistribution
from hra.slim.bn.study import Operation, Psf
from hra.slim.bn.surface import Surface


def describe_psfs(
    operation: Operation, surface: Surface, posteriors: list[Floats], observed: Collection[str] = ()
) -> list[PsfResult]:
    """`posteriors` is empty without evidence. After the first come any without a replicate."""
    fields = [
        _describe(
            psf,
            surface.ratings[slots].tolist(),
            surface.prior[slots],
            [p[slots] for p in posteriors],
        )
        for psf, slots in zip(operation.psfs, surface.slots, strict=True)
    ]
    ranked = [
        each for each in fields if each["mean_variation"] is not None and each["id"] not in observed
    ]
    toward_error = -1 if surface.line.a_ln > 0 else 1
    variations = toward_error * np.array([each["mean_variation"] for each in ranked])
    for each, rank in zip(ranked, ranks(1 + variations).tolist(), strict=True):
        each["rank"] = rank
    return [PsfResult(**each) for each in fields]


def cannot_be_told_apart(a: PsfResult, b: PsfResult) -> bool:
    """Whether two sampled mean variations lie within two standard errors."""
    if not (a.standard_errors and b.standard_errors):
        return False
    error = hypot(a.standard_errors.mean_variation or 0, b.standard_errors.mean_variation or 0)
    return abs((a.mean_variation or 0) - (b.mean_variation or 0)) < 2 * error


def warn_of_unsure_ranks(psfs: list[PsfResult], findings: Findings) -> None:
    ranked = sorted((psf for psf in psfs if psf.rank), key=lambda psf: psf.mean_variation or 0)
    close = [(a.id, b.id) for a, b in pairwise(ranked) if cannot_be_told_apart(a, b)]
    if unsure := dict.fromkeys(chain(*close)):
        message = f"Sampling cannot tell the ranks of {quote_all(unsure)} from their neighbours'."
        findings.warn("rank_uncertain", message)


def _describe(
    psf: Psf, ratings: list[float], chances: Floats, posteriors: list[Floats]
) -> dict[str, Any]:
    prior = _distribution(ratings, chances)
    versions = [_distribution(ratings, each) for each in posteriors]
    has_mean = abs(prior.mean) > ROUNDING * max(map(abs, ratings))
    variations = [(prior.mean - each.mean) / abs(prior.mean) for each in versions if has_mean]
    errors = None
    if len(versions) > 1:
        errors = PsfErrors(
            probabilities=jackknife([each.probabilities for each in versions]),
            mean=jackknife([each.mean for each in versions]),
            mean_variation=jackknife(variations),
        )
    posterior = versions[0] if versions else None
    return {
        "id": psf.id,
        "name": psf.name,
        "ratings": ratings,
        "prior": prior,
        "posterior": posterior,
        "mean_variation": (variations[0] if abs(variations[0]) > ROUNDING else 0)
        if variations
        else None,
        "ratio_of_variation": posterior
        and [*map(ratio_of_change, prior.probabilities, posterior.probabilities)],
        "rank": None,
        "standard_errors": errors,
    }


def _distribution(ratings: list[float], amounts: Floats) -> RatingDistribution:
    values = amounts.tolist()
    total = sum(values)
    probabilities = [value / total for value in values]
    mean = sum(map(mul, ratings, probabilities))
    variance = sum(
        p * (rating - mean) ** 2 for rating, p in zip(ratings, probabilities, strict=True)
    )
    return RatingDistribution(probabilities=probabilities, mean=mean, sd=sqrt(variance))
