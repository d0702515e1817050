"""The input of BN-SLIM, and its checks."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, StrictBool

from hra.core import limits
from hra.core.findings import Findings
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import Id, Number, Seed
from hra.core.wording import quote, quote_all
from hra.sensitivity.improvements import Improvements, check_improvements
from hra.sensitivity.uncertainty import Uncertainty
from hra.slim.bn.priors import Prior, check_prior
from hra.slim.calibration import Anchors, check_anchors
from hra.slim.scale import Scale, check_scale
from hra.slim.study import Weights, check_weights


class Psf(Noted):
    """A performance-shaping factor whose rating varies from one occasion to the next."""

    model_config = ConfigDict(title="BnSlimPsf")

    prior: Prior
    """The distribution of its rating. On one occasion, all tasks meet the same rating."""


class Task(Noted):
    """A task, and the PSFs that bear on it."""

    model_config = ConfigDict(title="BnSlimTask")

    weights: Weights
    """A weight for each PSF that bears on the task, on any scale from 0 up."""


class Operation(Input):
    """Tasks in series, under PSFs that are independent of each other."""

    model_config = ConfigDict(title="BnSlimOperation")

    psfs: Annotated[list[Psf], Field(min_length=1, max_length=limits.HYPOTHESES)]
    """The performance-shaping factors."""
    tasks: Annotated[list[Task], Field(min_length=1, max_length=limits.BN_SLIM_TASKS)]
    """The tasks."""
    calibration: Anchors
    """Two or more of `{sli, hep}`. A line is fitted to them by least squares in log HEP."""
    scale: Scale = Scale()
    """The scale of the ratings."""
    discretization: Literal["none", "equal_frequency"] = "none"
    """`equal_frequency` groups each task's SLIs into intervals, to reproduce published work."""

    def _check(self, findings: Findings) -> None:
        psfs = findings.at("psfs").require_unique_ids(self.psfs, "PSF")
        findings.at("tasks").require_unique_ids(self.tasks, "Task")
        check_anchors(self.calibration, None, findings.at("calibration"))
        if check_scale(self.scale, findings.at("scale")):
            for position, psf in enumerate(self.psfs):
                here = findings.at("psfs", position, "prior")
                check_prior(psf.prior, self.scale, here, f"PSF {quote(psf.id)}")
        for position, task in enumerate(self.tasks):
            here = findings.at("tasks", position, "weights")
            check_weights(task.weights, psfs, here, f"Task {quote(task.id)}")
        used = {psf for task in self.tasks for psf, weight in task.weights.items() if weight}
        if idle := [psf for psf in psfs if psf not in used]:
            findings.at("psfs").warn("unused", f"No task gives weight to {quote_all(idle)}.")


class Evidence(Input):
    """What is known about one occasion. True means an error."""

    model_config = ConfigDict(title="BnSlimEvidence")

    total: StrictBool | None = None
    """Whether there was an error in any task."""
    tasks: dict[Id, StrictBool] = {}
    """For some tasks, whether there was an error."""
    ratings: dict[Id, Number] = {}
    """For some PSFs, the rating. It must be one that the prior allows."""


class Study(Operation):
    """An operation, and what is known about one occasion."""

    model_config = ConfigDict(title="BnSlimStudy")

    evidence: Evidence | None = None
    """What was observed."""
    method: Literal["auto", "exact", "sampled"] = "auto"
    """`auto` is exact where that is feasible, and samples beyond. `exact` refuses instead."""
    seed: Seed = 0
    """The seed of any sampling."""
    uncertainty: Uncertainty | None = None
    """Asks how sure the result is. `{}` takes the defaults."""
    improvements: Improvements | None = None
    """Asks what to fix first. `{}` ranks the PSFs."""

    def _check(self, findings: Findings) -> None:
        super()._check(findings)
        if self.improvements is not None:
            psfs = [psf.id for psf in self.psfs]
            check_improvements(self.improvements, psfs, (), findings.at("improvements"))
        if self.evidence is not None:
            _check_evidence(self.evidence, self, findings.at("evidence"))


def _check_evidence(evidence: Evidence, operation: Operation, findings: Findings) -> None:
    tasks = dict.fromkeys(task.id for task in operation.tasks)
    psfs = dict.fromkeys(psf.id for psf in operation.psfs)
    said = "The evidence names"
    findings.at("tasks").require_keys_in(evidence.tasks, tasks, said=said, kind="a task")
    findings.at("ratings").require_keys_in(evidence.ratings, psfs, said=said, kind="a PSF")
    failed = [task for task, error in evidence.tasks.items() if error]
    if evidence.total is False and failed:
        clash = f"there was no error at all, but one in {quote_all(failed)}"
    elif evidence.total and not failed and evidence.tasks.keys() >= tasks.keys():
        clash = "there was an error, but none in any task"
    else:
        return
    findings.at("total").error("impossible_evidence", f"The evidence contradicts itself: {clash}.")
