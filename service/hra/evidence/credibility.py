"""How much each expert counts (Liu et al., 2022, Table 3 and equations 11 and 12)."""

from bisect import bisect_right
from typing import Annotated, Literal, get_args

from pydantic import Field

from hra.core.arrays import shares
from hra.core.findings import Findings
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import NonNegative
from hra.core.wording import quote

# Each is listed from a score of 1 up to 5.
Position = Literal["worker", "technician", "engineer", "junior_academic", "senior_academic"]
Education = Literal["school", "junior_college", "bachelor", "master", "phd"]
JobTitle = Literal["rating", "supervisor", "department_manager", "director", "senior_captain"]
_YEARS_FOR_ONE_MORE_POINT = (6, 10, 20, 30)


class Profile(Input):
    """An expert's background. Each part scores from 1 to 5, in the order of its choices."""

    position: Position
    """A research fellow counts as an academic."""
    years_of_service: NonNegative
    """One more point from 6, 10, 20 and 30 years."""
    education: Education
    """The highest degree."""
    job_title: JobTitle
    """A chief officer counts as `department_manager`, a captain or chief engineer `director`."""


class Expert(Noted):
    """An expert, with one of the fields below. If no expert has any, all count equally."""

    scores: Annotated[list[Annotated[NonNegative, Field(le=1e9)]], Field(min_length=1)] | None = (
        None
    )
    """Points for the expert's background. Credibility is in proportion to their sum."""
    profile: Profile | None = None
    """A background to score."""
    credibility: NonNegative | None = None
    """The expert's weight, on any scale from 0 up."""


def check_experts(experts: list[Expert], findings: Findings) -> None:
    if all(_points(expert) is None for expert in experts):
        return
    for position, expert in enumerate(experts):
        here, subject = findings.at(position), f"Expert {quote(expert.id)}"
        here.require_one_of(expert, "scores", "profile", "credibility", subject=subject)
    weighed = [expert for expert in experts if _points(expert) is not None]
    if len({expert.credibility is None for expert in weighed}) > 1:
        message = 'Some experts have a "credibility" and others points, which are on another scale.'
        findings.error("conflicting_fields", message)
    elif len({len(_scores(expert)) for expert in weighed}) > 1:
        findings.error("wrong_shape", "The experts have different numbers of scores.")
    findings.require_some_positive((_points(each) or 0 for each in weighed), "The credibilities")


def credibilities(experts: list[Expert]) -> dict[str, float]:
    points = [1 if (own := _points(expert)) is None else own for expert in experts]
    return dict(zip((expert.id for expert in experts), shares(points).tolist(), strict=True))


def _points(expert: Expert) -> float | None:
    return sum(scores) if (scores := _scores(expert)) else expert.credibility


def _scores(expert: Expert) -> list[float]:
    if (profile := expert.profile) is None:
        return expert.scores or []
    return [
        1 + get_args(Position).index(profile.position),
        1 + bisect_right(_YEARS_FOR_ONE_MORE_POINT, profile.years_of_service),
        1 + get_args(Education).index(profile.education),
        1 + get_args(JobTitle).index(profile.job_title),
    ]
