"""What evidence says about the ratings and the tasks."""

from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from math import log, log1p

import numpy as np

from hra.core.arrays import Floats
from hra.core.errors import HraError, invalid
from hra.core.findings import Findings
from hra.core.wording import quote, quote_all
from hra.slim.bn.groups import SUCCESS, UNSEEN
from hra.slim.bn.priors import rating_label
from hra.slim.bn.solving import Solution, solve
from hra.slim.bn.study import Evidence, Study
from hra.slim.bn.surface import Surface


@dataclass(frozen=True)
class Posterior:
    log_evidence: float
    total_hep: float
    heps: Floats
    by_slot: Floats


def diagnose(
    study: Study, evidence: Evidence, surface: Surface, before: list[Solution], findings: Findings
) -> list[Posterior]:
    """The posterior and, if it was sampled, the posterior without each replicate in turn."""
    prior, log_ratings = _with_ratings_fixed(study, evidence, surface, findings)
    unobserved = SUCCESS if evidence.total is False else UNSEEN
    outcomes = np.array([int(evidence.tasks.get(task.id, unobserved)) for task in study.tasks])
    solutions = before
    if evidence.ratings or (outcomes != UNSEEN).any():
        with findings.blamed():
            solutions = solve(surface, prior, outcomes, study.method, study.seed)
    if not solutions:
        raise _impossible("Wherever the ratings may lie, a task that succeeded has a HEP of 1.")

    if evidence.total is False and not evidence.ratings and before[0].error < 0.5:
        # The complement of the total, which sampling knows far better than the direct estimate.
        pairs = zip_longest(solutions, before, fillvalue=before[0])
        solutions = [
            replace(after, log_evidence=log1p(-b.error))
            for after, b in islice(pairs, len(solutions))
        ]
    known_error = any(evidence.tasks.values())
    if known_error or not evidence.total:
        return [
            Posterior(
                log_ratings + s.log_evidence, 1 if known_error else s.error, s.heps, s.by_slot
            )
            for s in solutions
        ]
    # All that is known is that some unseen task went wrong, which each one's error implies.
    return [
        Posterior(
            log_ratings + s.log_evidence + log(s.error),
            1,
            np.minimum(s.heps / s.error, 1),
            s.by_slot_with_error / s.error,
        )
        for s in solutions
    ]


def _with_ratings_fixed(
    study: Study, evidence: Evidence, surface: Surface, findings: Findings
) -> tuple[Floats, float]:
    """The priors with the observed ratings made certain, and the log of their chance."""
    prior, log_chance = surface.prior.copy(), 0.0
    for psf, slots in zip(study.psfs, surface.slots, strict=True):
        if (rating := evidence.ratings.get(psf.id)) is None:
            continue
        observed = surface.ratings[slots] == rating
        if chance := float(prior[slots] @ observed):
            prior[slots], log_chance = observed, log_chance + log(chance)
        else:
            allowed = [*map(rating_label, surface.ratings[slots][prior[slots] > 0].tolist())]
            findings.at("ratings", psf.id).error(
                "impossible_evidence",
                f"The prior of {quote(psf.id)} rules out the rating {rating_label(rating)}. "
                f"It allows {quote_all(allowed)}.",
            )
    findings.raise_errors()
    return prior, log_chance


def _impossible(reason: str) -> HraError:
    return invalid(
        "impossible_evidence", f"The evidence has a probability of 0. {reason}", "/evidence"
    )
