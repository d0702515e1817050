"""The result of BN-SLIM."""

from typing import Literal

from pydantic import ConfigDict

from hra.core.schema import Answer, Identified, Model
from hra.sensitivity.improvements import ImprovementsResult
from hra.sensitivity.uncertainty import UncertaintyResult
from hra.slim.calibration import Calibration


class RatingDistribution(Model):
    """A distribution over a PSF's ratings."""

    probabilities: list[float]
    """The probability of each of the PSF's `ratings`."""
    mean: float
    """The mean rating."""
    sd: float
    """The standard deviation of the rating."""


class PsfErrors(Model):
    """The standard errors of a PSF's sampled values."""

    model_config = ConfigDict(title="BnSlimPsfErrors")

    probabilities: list[float]
    """Of the posterior probabilities."""
    mean: float
    """Of the posterior mean."""
    mean_variation: float | None
    """Of the mean variation."""


class PsfResult(Identified):
    """A PSF's rating before and after the evidence. Without evidence, only the prior is given."""

    model_config = ConfigDict(title="BnSlimPsfResult")

    ratings: list[float]
    """The ratings that the lists below are over."""
    prior: RatingDistribution
    """Before the evidence."""
    posterior: RatingDistribution | None
    """Given the evidence."""
    mean_variation: float | None
    """(prior mean - posterior mean) / |prior mean|."""
    ratio_of_variation: list[float | None] | None
    """(posterior - prior) / prior for each rating. Null where the prior is 0."""
    rank: int | None
    """1 for the PSF whose mean variation goes furthest toward error. Null if it was observed."""
    standard_errors: PsfErrors | None
    """If the posterior was sampled."""


class Interval(Model):
    """Some of a task's possible SLIs, which share one HEP."""

    low: float
    """The lowest SLI in it."""
    high: float
    """The highest SLI in it."""
    count: int
    """How many combinations of ratings fall in it."""
    hep: float
    """The HEP at the middle of `low` and `high`."""


class TaskErrors(Model):
    """The standard errors of a task's sampled values. A value that is exact has 0."""

    model_config = ConfigDict(title="BnSlimTaskErrors")

    hep: float
    """Of `hep`."""
    posterior_hep: float | None
    """Of `posterior_hep`."""


class TaskResult(Identified):
    """A task's error probability over all occasions."""

    model_config = ConfigDict(title="BnSlimTaskResult")

    hep: float
    """The mean HEP over the priors."""
    rank: int
    """1 for the highest `hep`."""
    posterior_hep: float | None
    """The chance that this task went wrong on the observed occasion."""
    weights: dict[str, float]
    """The task's weights, rescaled to sum to 1."""
    intervals: list[Interval] | None
    """If discretized: the intervals, from the lowest SLI."""
    made: float | None
    """If discretized: the mean absolute error in HEP, over all combinations of ratings."""
    standard_errors: TaskErrors | None
    """If the method is `sampled`."""


class TotalErrors(Model):
    """The standard errors of the sampled totals."""

    model_config = ConfigDict(title="BnSlimTotalErrors")

    total_hep: float
    """Of `total_hep`."""
    total_hep_independent: float
    """Of `total_hep_independent`."""
    probability_of_evidence: float | None
    """Of `probability_of_evidence`."""
    posterior_total_hep: float | None
    """Of `posterior_total_hep`."""


class Result(Answer):
    """Error probabilities that honour shared PSFs, and what an error says about the PSFs."""

    model_config = ConfigDict(title="BnSlimResult")

    method: Literal["exact", "sampled"]
    """`sampled` if any value is an estimate."""
    total_hep: float
    """The chance of at least one error, before the evidence."""
    total_hep_independent: float
    """The same if the tasks were independent, for comparison."""
    probability_of_evidence: float | None
    """The chance of all that was observed."""
    log_probability_of_evidence: float | None
    """Its natural logarithm, which holds where the probability itself is too small to write."""
    posterior_total_hep: float | None
    """The chance of at least one error on the observed occasion."""
    standard_errors: TotalErrors | None
    """If the method is `sampled`."""
    uncertainty: UncertaintyResult | None
    """If it was asked for."""
    improvements: ImprovementsResult | None
    """If they were asked for."""
    tasks: list[TaskResult]
    """The tasks, in the order of the request."""
    psfs: list[PsfResult]
    """The PSFs, in the order of the request."""
    calibration: Calibration
    """The line from SLI to HEP."""
