"""What the results of SLIM and BN-SLIM say, in sentences."""

from collections.abc import Sequence
from math import isclose

from hra.core.arrays import ROUNDING
from hra.reports import psfs
from hra.reports.cells import shown
from hra.reports.content import label
from hra.reports.phrases import all_of, each, foremost, leaders, listed, moves, quoted
from hra.slim import bn
from hra.slim.bn.result import TaskResult as BnTaskResult
from hra.slim.result import TaskResult

Tasks = Sequence[TaskResult] | Sequence[BnTaskResult]

ANY_SLIP = "That counts any slip, with no recovery, so it is not the chance of an accident."


def riskiest(tasks: Tasks) -> str:
    first = [task for task in tasks if task.rank == 1]
    hep = shown(first[0].hep)
    if len(tasks) == 1:
        return f"The task {quoted(first[0])} has a HEP of {hep}."
    if len(first) == len(tasks):
        return f"{all_of(tasks)} tasks have the same HEP, {hep}."
    return f"{foremost('riskiest task', first)} (HEP {hep}{each(first)})."


def driver(ranked: Sequence[TaskResult], names: dict[str, str], best: float) -> list[str]:
    task = ranked[0]
    drivers = leaders(task.drivers, lambda psf: -task.hep_at_best[psf])
    if not drivers or isclose(hep := task.hep_at_best[drivers[0]], task.hep, rel_tol=ROUNDING):
        return []
    is_tied = len(ranked) > 1 and ranked[1].rank == 1
    which = f" that cost{'s' * (len(drivers) == 1)} {quoted(task) if is_tied else 'it'} most"
    outcome = f"be {shown(hep)}"
    if shown(hep) == shown(task.hep):
        outcome = f"fall only slightly, by {shown(task.hep - hep)}"
    return [
        f"{foremost('PSF', [names[psf] for psf in drivers], which)}. With "
        f"{'that' if len(drivers) == 1 else 'one of them'} alone at the best rating, {best:g}, "
        f"the HEP would {outcome}."
    ]


def total_with_shared_psfs(result: bn.Result) -> list[str]:
    total, independent = shown(result.total_hep), shown(result.total_hep_independent)
    before = " before the evidence" * (result.posterior_total_hep is not None)
    found = [f"The total, the chance of at least one error, is {total}{before}.", ANY_SLIP]
    if independent != total:
        found.append(f"The tasks share PSFs. Taking them as independent would give {independent}.")
    if errors := result.standard_errors:
        error = shown(errors.total_hep)
        found.append(f"Some values are sampled. The total has a standard error of {error}.")
    return found


def diagnosis(evidence: bn.Evidence, result: bn.Result) -> list[str]:
    if (total := result.posterior_total_hep) is None:
        return []
    if failed := [task for task in result.tasks if evidence.tasks.get(task.id)]:
        found = [f"An error was observed in {listed(failed)}."]
    elif evidence.total and len(result.tasks) == 1:
        found = ["An error was observed."]
    elif evidence.total:
        first = leaders(result.tasks, lambda task: task.posterior_hep or 0)
        found = [
            f"An error was observed. {foremost('task', first, ' likeliest to have gone wrong')} "
            f"(chance {shown(first[0].posterior_hep)}{each(first)})."
        ]
    elif evidence.total is False or len(evidence.tasks) == len(result.tasks):
        found = ["All tasks were observed to go without error."]
    else:
        found = [f"Given the evidence, the total {moves(result.total_hep, total)}."]
    suspects = psfs.suspects(result.psfs, result.calibration, "the evidence")
    return [*found, *_other_evidence(evidence, result), *suspects]


def _other_evidence(evidence: bn.Evidence, result: bn.Result) -> list[str]:
    sound = [task for task in result.tasks if evidence.tasks.get(task.id) is False]
    found = []
    if 0 < len(sound) < len(result.tasks):
        found.append(f"The evidence has {listed(sound)} going without error.")
    seen = evidence.ratings
    if rated := [f"{label(psf)}: {seen[psf.id]:g}" for psf in result.psfs if psf.id in seen]:
        found.append(f"The observed rating{'s are' if len(rated) > 1 else ' is'} {listed(rated)}.")
    return found
