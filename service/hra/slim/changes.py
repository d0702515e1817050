"""SLIM under changed inputs: drawn at random, or improved."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hra.core.arrays import Floats, at_least_one
from hra.core.findings import Findings
from hra.evidence.conjunction import conjoin
from hra.evidence.masses import MassTable, membership
from hra.evidence.rules import RULES
from hra.sensitivity.improvements import Changeable
from hra.sensitivity.uncertainty import Draws, Uncertainty, UncertaintyResult, summarise, varies
from hra.slim.calibration import (
    NEGLIGIBLE,
    Calibration,
    capped_hep,
    doubts_of_a_change,
    drawn_anchor_heps,
    is_in_doubt,
    uncapped_ln_hep,
    warn_of_reversed_lines,
)
from hra.slim.scale import shifted
from hra.slim.study import Study, Task, has_single_ratings


@dataclass(frozen=True)
class Assessed:
    """A study's arrays, [task, PSF], and its line."""

    study: Study
    weights: Floats
    ratings: Floats
    line: Calibration

    def changeable(self) -> Changeable:
        """The line stays as it is, even where a task that improves was one of its anchors."""
        psfs, scale = self.study.psfs, self.study.scale

        def slis_after(shifts: Mapping[str, float]) -> Floats:
            by_psf = np.array([shifts.get(psf.id, 0) for psf in psfs])
            slis: Floats = (self.weights * shifted(self.ratings, by_psf, scale)).sum(axis=1)
            return slis

        def total(shifts: Mapping[str, float], _: Mapping[str, float]) -> float:
            return at_least_one(capped_hep(uncapped_ln_hep(self.line, slis_after(shifts))))

        def doubts(shifts: Mapping[str, float]) -> dict[str, str]:
            slis = slis_after(shifts)
            return doubts_of_a_change(self.line, self.study.tasks, slis, slis != before)

        before, favourable = slis_after({}), -1 if self.line.a_ln > 0 else 1
        return Changeable(total, doubts, psfs, favourable, {}, is_monotone=True)

    def spread(self, uncertainty: Uncertainty, findings: Findings) -> UncertaintyResult:
        study = self.study
        draws = Draws(uncertainty, len(study.tasks) + len(study.psfs), self._named_panels())
        shared = self._shared_weights(draws)
        slis = np.empty((draws.count, len(study.tasks)))
        varied = {"ratings": False, "weights": False, "calibration": is_in_doubt(study.calibration)}
        for index, task in enumerate(study.tasks):
            weights = draws.weights(self.weights[index, None]) if task.weights else shared
            ratings = self._ratings(task, index, draws)
            slis[:, index] = (weights * ratings).sum(axis=1)
            if not (varied["ratings"] or has_single_ratings(task)):
                varied["ratings"] = bool(varies(ratings).any())
            if task.weights and not varied["weights"]:
                varied["weights"] = bool(varies(weights).any())
        if not all(task.weights for task in study.tasks):
            varied["weights"] |= bool(varies(shared).any())
        heps = capped_hep(self._ln_heps(slis, draws, findings))
        totals = np.array([at_least_one(row) for row in heps])
        fixed = [kind for kind, did_vary in varied.items() if not did_vary]
        return summarise(draws, totals, study.tasks, heps, fixed, findings)

    def _named_panels(self) -> Iterator[Collection[str]]:
        if sources := self.study.expert_weights:
            yield [source.id for source in sources]
        for task in self.study.tasks:
            yield from (rating for rating in task.ratings.values() if isinstance(rating, dict))

    def _shared_weights(self, draws: Draws) -> Floats:
        study = self.study
        if study.expert_weights is None:
            user = next((index for index, task in enumerate(study.tasks) if not task.weights), 0)
            return draws.weights(self.weights[user, None])
        sources, psfs = study.expert_weights, [psf.id for psf in study.psfs]
        table = MassTable.of(sources, psfs).discounted(
            np.array([each.reliability for each in sources])
        )
        panels, which = np.unique(
            draws.panel([each.id for each in sources]), axis=0, return_inverse=True
        )
        fused = []
        for counts in panels:
            panel = replace(table, masses=table.masses.repeat(counts, axis=0))
            masses = RULES[study.rule](panel, conjoin(panel))
            holds = membership(list(masses), len(psfs))
            fused.append(list(masses.values()) / holds.sum(axis=1) @ holds)
        return draws.weights(np.array(fused)[which.ravel()])

    def _ratings(self, task: Task, index: int, draws: Draws) -> Floats:
        ratings = np.tile(self.ratings[index], (draws.count, 1))
        for column, psf in enumerate(self.study.psfs):
            if isinstance(given := task.ratings.get(psf.id), dict):
                experts = sorted(given)
                counts = draws.panel(experts)
                ratings[:, column] = counts @ [given[each] for each in experts] / counts.sum(axis=1)
            elif isinstance(given, list):
                ratings[:, column] = draws.panel(len(given)) @ given / len(given)
        return ratings

    def _ln_heps(self, slis: Floats, draws: Draws, findings: Findings) -> Floats:
        """Each draw has a line of its own, since its anchors and their tasks' SLIs have moved."""
        anchors, columns = (
            self.study.calibration,
            {task.id: i for i, task in enumerate(self.study.tasks)},
        )
        x = np.column_stack(
            [
                slis[:, columns[each.task]] if each.task else np.full(draws.count, each.sli)
                for each in anchors
            ]
        )
        y, centre = (
            np.log(drawn_anchor_heps(anchors, draws, findings)),
            x.mean(axis=1, keepdims=True),
        )
        if (np.ptp(x, axis=1) <= NEGLIGIBLE * np.maximum(np.abs(x[:, 0]), 1)).any():
            findings.error(
                "degenerate_calibration",
                "In some draws of the experts, all anchors have one SLI, so there is no line. "
                'Anchor at an "sli", or set "resample_experts" to false.',
            )
            findings.raise_errors()
        slopes = ((x - centre) * y).sum(axis=1, keepdims=True) / np.square(x - centre).sum(
            axis=1, keepdims=True
        )
        warn_of_reversed_lines(slopes.ravel(), self.line, findings)
        ln_heps: Floats = slopes * (slis - centre) + y.mean(axis=1, keepdims=True)
        return ln_heps
