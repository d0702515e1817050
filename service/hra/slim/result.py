"""The result of SLIM."""

from pydantic import ConfigDict

from hra.core.schema import Answer, Identified
from hra.evidence.result import Fusion
from hra.sensitivity.improvements import ImprovementsResult
from hra.sensitivity.uncertainty import UncertaintyResult
from hra.slim.calibration import Calibration


class TaskResult(Identified):
    """A task's error probability, and what lies behind it."""

    model_config = ConfigDict(title="SlimTaskResult")

    sli: float
    """The success likelihood index: the weighted mean of the ratings."""
    ln_hep: float
    """The natural logarithm of `hep`."""
    hep: float
    """The human error probability, capped at 1."""
    rank: int
    """1 for the highest HEP. Equal HEPs share a rank."""
    drivers: list[str]
    """The PSFs that raise this task's HEP, the costliest first."""
    hep_at_best: dict[str, float]
    """For each rated PSF, the HEP if it alone were at the favourable end of the scale."""
    ratings: dict[str, float]
    """For each rated PSF, the rating used: the mean, where several were given."""
    weights: dict[str, float] | None
    """The task's own weights, rescaled to sum to 1. Null if it uses the study's."""


class Result(Answer):
    """The error probability of each task, and of the whole operation."""

    model_config = ConfigDict(title="SlimResult")

    total_hep: float
    """The chance of at least one error, for independent tasks in series."""
    uncertainty: UncertaintyResult | None
    """If it was asked for."""
    improvements: ImprovementsResult | None
    """If they were asked for."""
    tasks: list[TaskResult]
    """The tasks, in the order of the request."""
    weights: dict[str, float] | None
    """The study's weights, rescaled to sum to 1. Null if it gives none."""
    calibration: Calibration
    """The line from SLI to HEP."""
    fusion: Fusion | None
    """How `expert_weights` were fused. Null without them."""
