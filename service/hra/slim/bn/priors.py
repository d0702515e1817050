"""What is believed of a PSF's rating."""

import math
from typing import Annotated

from pydantic import Field

from hra.core import limits
from hra.core.findings import Findings
from hra.core.request import Input
from hra.core.schema import NonNegative, Number
from hra.slim.bn.most_entropy import most_entropy, variance_range
from hra.slim.scale import Scale

_FORMS = [("ratings", "probabilities"), ("ratings", "counts"), ("rating",), ("mean", "sd")]
_SLACK = 1e-9


class Prior(Input):
    """One of `{ratings, probabilities}`, `{ratings, counts}`, `{rating}` or `{mean, sd}`."""

    ratings: Annotated[list[Number], Field(min_length=1, max_length=limits.RATINGS)] | None = None
    """The ratings that the PSF can have."""
    probabilities: list[NonNegative] | None = None
    """The probability of each of `ratings`."""
    counts: list[NonNegative] | None = None
    """How often each of `ratings` was given or seen. They are rescaled to probabilities."""
    rating: Number | None = None
    """A rating that is known for certain."""
    mean: Number | None = None
    """With `sd`: the prior is the one of most entropy on the scale's whole numbers."""
    sd: NonNegative | None = None
    """The standard deviation that goes with `mean`."""


def check_prior(prior: Prior, scale: Scale, findings: Findings, subject: str) -> None:
    given = tuple(name for name, value in prior if value is not None)
    if given not in _FORMS:
        forms = ", ".join("{" + ", ".join(form) + "}" for form in _FORMS)
        code = "missing" if any(set(given) < set(form) for form in _FORMS) else "conflicting_fields"
        findings.error(
            code, f"{subject} has the prior {{{', '.join(given)}}}. Give one of {forms}."
        )
    elif prior.ratings is not None:
        _check_listed(prior, prior.ratings, scale, findings, subject)
    elif prior.rating is not None:
        _require_on_scale(prior.rating, scale, findings.at("rating"), subject)
    elif prior.mean is not None and _require_on_scale(
        prior.mean, scale, findings.at("mean"), subject
    ):
        _check_moments(prior.mean, prior.sd or 0, scale, findings, subject)


def distribution(prior: Prior, scale: Scale) -> tuple[list[float], list[float]]:
    """A checked prior's ratings, and amounts in proportion to their probabilities."""
    if prior.ratings is not None:
        return prior.ratings, prior.probabilities or prior.counts or []
    if prior.rating is not None:
        return [prior.rating], [1.0]
    whole = _whole_numbers(scale)
    return [*map(float, whole)], most_entropy(whole, prior.mean or 0, (prior.sd or 0) ** 2)


def _whole_numbers(scale: Scale) -> range:
    return range(math.ceil(scale.min), math.floor(scale.max) + 1)


def _require_on_scale(rating: float, scale: Scale, findings: Findings, subject: str) -> bool:
    if not (on_scale := scale.min <= rating <= scale.max):
        message = f"{subject} has {rating:.10g} in its prior, outside the scale of {scale}."
        findings.error("rating_outside_scale", message)
    return on_scale


def _check_listed(
    prior: Prior, ratings: list[float], scale: Scale, findings: Findings, subject: str
) -> None:
    if len(set(ratings)) < len(ratings):
        labels = map(rating_label, ratings)
        findings.at("ratings").require_unique(labels, f"{subject}: the rating")
    for position, rating in enumerate(ratings):
        if not scale.min <= rating <= scale.max:
            _require_on_scale(rating, scale, findings.at("ratings", position), subject)
    name = "counts" if prior.probabilities is None else "probabilities"
    here, amounts = findings.at(name), getattr(prior, name)
    if len(amounts) != len(ratings):
        here.error(
            "wrong_shape", f"{subject} has {len(amounts)} {name} for {len(ratings)} ratings."
        )
    elif name == "counts":
        here.require_some_positive(amounts, f"{subject}: the counts")
    else:
        here.require_sum_of_one(sum(amounts), f"{subject}: the probabilities")


def _check_moments(mean: float, sd: float, scale: Scale, findings: Findings, subject: str) -> None:
    whole = _whole_numbers(scale)
    if len(whole) > limits.RATINGS:
        message = f"The scale has over {limits.RATINGS:,} whole numbers. List the prior's ratings."
        findings.error("limit_exceeded", f"{subject}: {message}")
    elif not whole or not whole[0] <= mean <= whole[-1]:
        message = f"{subject}: whole numbers from {scale} cannot have the mean {mean:g}."
        findings.at("mean").error("impossible_moments", message)
    else:
        least, most = map(math.sqrt, variance_range(whole, mean))
        if not least - _SLACK <= sd <= most + _SLACK:
            findings.at("sd").error(
                "impossible_moments",
                f"{subject}: on whole numbers from {scale}, a mean of {mean:g} needs an sd from "
                f'{least:.10g} to {most:.10g}, not {sd:g}. For a known rating, give "rating".',
            )


def rating_label(rating: float) -> str:
    return repr(rating + 0.0).removesuffix(".0")
