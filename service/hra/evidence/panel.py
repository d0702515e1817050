"""The input of a fusion, and its checks."""

from collections.abc import Collection
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from hra.core import limits
from hra.core.findings import Findings
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import Id, NonNegative, Probability
from hra.core.wording import quote, quote_all

Rule = Literal[
    "dempster", "conflict_redistribution", "mean", "murphy", "yager", "dubois_prade", "pcr6"
]


class FocalMass(Input):
    """The belief committed to a set of hypotheses, and to nothing narrower."""

    set: Annotated[list[Id], Field(min_length=1)]
    """One or more hypotheses. The whole frame stands for "don't know"."""
    mass: NonNegative
    """The share of belief that rests on this set, from 0 to 1."""


class Source(Noted):
    """One expert's opinion, as either `masses` or `scores`."""

    reliability: Probability = 1.0
    """The share of each mass that is trusted. The rest moves to the whole frame."""
    masses: Annotated[list[FocalMass], Field(min_length=1)] | None = None
    """Masses on sets of hypotheses, which sum to 1."""
    scores: Annotated[dict[Id, NonNegative], Field(min_length=1)] | None = None
    """A score for each hypothesis, on any scale from 0 up. They are rescaled to masses."""


Sources = Annotated[list[Source], Field(min_length=1)]


class Panel(Input):
    """Experts' opinions on one question."""

    model_config = ConfigDict(title="FusePanel")

    frame: Annotated[list[Id], Field(min_length=1, max_length=limits.HYPOTHESES)]
    """The hypotheses, of which exactly one is true."""
    rule: Rule = "dempster"
    """How the sources are combined. The rules differ in where conflicting mass goes."""
    sources: Sources
    """The opinions. Their order affects only `step_conflicts`."""

    def _check(self, findings: Findings) -> None:
        frame = findings.at("frame").require_unique(self.frame, "Hypothesis")
        check_sources(self.sources, frame, findings.at("sources"), kind="in the frame")


def check_sources(
    sources: list[Source], frame: Collection[str], findings: Findings, *, kind: str
) -> None:
    """`kind` completes "which is not ..." for a name outside the frame."""
    findings.require_unique_ids(sources, "Source")
    for position, source in enumerate(sources):
        here, subject = findings.at(position), f"Source {quote(source.id)}"
        here.require_one_of(source, "masses", "scores", subject=subject)
        if source.reliability == 0:
            message = f'{subject} counts as a "don\'t know", which under most rules has an effect.'
            here.at("reliability").warn("zero_reliability", f"{message} To exclude it, remove it.")
        if source.masses is not None:
            _check_masses(source.masses, frame, here.at("masses"), subject, kind)
        if source.scores is not None:
            _check_scores(source.scores, frame, here.at("scores"), subject, kind)


def _check_masses(
    masses: list[FocalMass], frame: Collection[str], findings: Findings, subject: str, kind: str
) -> None:
    seen: set[frozenset[str]] = set()
    for position, focal in enumerate(masses):
        here = findings.at(position, "set")
        for member, index in here.require_unique(focal.set, "Hypothesis").items():
            if member not in frame:
                here.at(index).unknown(member, frame, said=f"{subject} gives mass to", kind=kind)
        if (members := frozenset(focal.set)) in seen:
            message = f"{subject} gives mass to the set {{{quote_all(focal.set)}}} more than once."
            here.error("duplicate_id", message)
        seen.add(members)
    findings.require_sum_of_one(sum(focal.mass for focal in masses), f"{subject}: the masses")


def _check_scores(
    scores: dict[str, float], frame: Collection[str], findings: Findings, subject: str, kind: str
) -> None:
    findings.require_keys_in(scores, frame, said=f"{subject} scores", kind=kind)
    findings.require_some_positive(scores.values(), f"{subject}: the scores")
    if len(scores) < len(frame):
        unscored = quote_all([hypothesis for hypothesis in frame if hypothesis not in scores])
        findings.warn("missing_score", f"{subject} does not score {unscored}, which counts as 0.")
