"""The top's chance given each event, given its absence, and their difference.

One pass of the engine gives these for every event that stands alone. Seeing a task or a
dependent event also tells of the ratings and of earlier actions, which takes more passes. Where
those would be slow, joint probabilities settle the ordinary events first.
"""

from collections.abc import Iterable
from contextlib import suppress
from math import log

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import LimitExceededError, limit_exceeded
from hra.core.findings import Findings
from hra.fault_tree.chains import see
from hra.fault_tree.engine.differences import CANCELS_BELOW
from hra.fault_tree.occasions import Occasions, exact_chances
from hra.fault_tree.reach import within_reach
from hra.fault_tree.top import Top

# In the units of `Occasions.work`.
_WORK_OF_A_ROW, _WORK_OF_A_TEST, _WORK_TO_START_A_TEST = 15, 100, 100_000
_CASES_TO_START_A_PASS = 8
_PASSES_OF_A_CASE = 5
_QUICK_WORK = 100_000_000

_CELLS_AT_ONCE = 1 << 17
_LEAST_SAFE_FACTOR = 1e-100
_NOISE_OF_A_MEAN = 1e-13


def given_each(top: Top, findings: Findings) -> Floats:
    """[event, 3]. NaN where it is out of reach."""
    rows = np.full((len(top.structure.tree.events), 3), np.nan)
    with within_reach("Some or all importance measures", findings):
        rows = _within_reach(top)
        if np.isnan(rows).any():
            raise limit_exceeded("The tree is too large for them.")
    return rows


def _within_reach(top: Top) -> Floats:
    passes, count = _Passes(top), len(top.structure.tree.events)
    if not top.is_dependent or passes.work(range(count)) <= min(_QUICK_WORK, limits.SWEPT_CELLS):
        return passes.run(range(count))[:count]
    rows = np.full((count, 3), np.nan)
    with suppress(LimitExceededError):
        rows = _from_joint_chances(top, passes.engine.size)
    is_settled = np.abs(rows[:, 2]) >= CANCELS_BELOW * (rows[:, 0] + rows[:, 1])
    unsettled = np.flatnonzero(~is_settled).tolist()
    if unsettled and passes.work(unsettled) <= limits.SWEPT_CELLS:
        with suppress(LimitExceededError):
            rows[unsettled] = passes.run(unsettled)[unsettled]
    return rows


def _from_joint_chances(top: Top, size: int) -> Floats:
    """NaN where a joint chance may have underflowed, or where a limit must be taken."""
    tree, wiring = top.structure.tree, top.structure.wiring
    rows = np.full((len(tree.events), 3), np.nan)
    if len(rows) * size > limits.DEPENDENT_IMPORTANCE_NODES:
        return rows
    circuit, (root, *events) = wiring.circuit([tree.top, *(event.id for event in tree.events)])
    outcomes = [event ^ absent for event in events for absent in (0, 1)]
    tops = outcomes + [circuit.all_of([root, outcome]) for outcome in outcomes]
    alone, joint = np.reshape(exact_chances(circuit, tops, top.events), (2, -1, 2))
    is_safe = np.minimum(alone.min(axis=1), top.probability) > _LEAST_SAFE_FACTOR
    rows[is_safe, :2] = joint[is_safe] / alone[is_safe]
    rows[:, 2] = rows[:, 0] - rows[:, 1]
    rows[[event.state is not None for event in tree.events]] = 0
    return rows


class _Passes:
    def __init__(self, top: Top) -> None:
        events, self._wiring = top.events, top.structure.wiring
        self._occasions = Occasions(top.solver, events, every_task=True)
        self._telling = {*events.of_tasks.tolist(), *self._wiring.links}
        links = self._wiring.links.values()
        moving = self._telling.union(*((link.earlier, link.repeats) for link in links))
        cases = _PASSES_OF_A_CASE * self._occasions.cells * (1 + 2 * len(links))
        self.engine = top.solver.conditioner(events.occurs, events.absent, moving, cases)
        self._size = self.engine.size + len(top.solver.events) + len(events.occurs)
        self._at_once = max(_CELLS_AT_ONCE // self._size, 1)

    def work(self, events: Iterable[int]) -> int:
        depths: dict[int, int] = {}
        for event, link in self._wiring.links.items():
            depths[event] = depths.get(link.earlier, 0) + 1
        telling, cells = self._telling.intersection(events), self._occasions.cells
        passes = 1 + 2 * sum(depths.get(event, 0) for event in telling)
        blocks = -(-cells // self._at_once)
        of_a_pass = self._size * _WORK_OF_A_ROW * (cells + _CASES_TO_START_A_PASS * blocks)
        of_a_test = _WORK_OF_A_TEST * cells + _WORK_TO_START_A_TEST * blocks
        return passes * of_a_pass + (2 * passes + len(telling)) * of_a_test

    def run(self, events: Iterable[int]) -> Floats:
        """A row for each of the engine's variables. Those of the `events` hold."""
        means: dict[int, list[list[float]]] = {e: [] for e in self._telling.intersection(events)}
        rows = np.zeros(1)
        for ln_priors, chances in self._occasions.cases(self._at_once):
            given = self.engine.conditionals(*chances)
            rows = rows + given @ np.exp(ln_priors)
            for event, by_block in means.items():
                seen = see(self._wiring.chain(event), self.engine, chances, given)
                by_block.append(
                    _mean(ln_priors + seen.ln_occurs, seen.with_it, seen.birnbaum, seen.without)
                    + _mean(ln_priors + seen.ln_absent, seen.without)
                )
        for event, by_block in means.items():
            rows[event] = _pooled(np.array(by_block).T)
        return rows


def _pooled(means: Floats) -> tuple[float, float, float]:
    """The difference is the event's effect at given ratings, plus what it tells of the ratings."""
    _, with_it, effect, without_at_its_ratings = _mean(*means[:4])
    _, without = _mean(*means[4:])
    told = without_at_its_ratings - without
    return with_it, without, effect + (told if abs(told) > _NOISE_OF_A_MEAN * without else 0)


def _mean(ln_weights: Floats, *values: Floats) -> list[float]:
    """The logarithm of the total weight, and then the mean of each of the values."""
    unit = ln_weights.max()
    weights = np.exp(ln_weights - unit)
    total = weights.sum()
    return [unit + log(total), *(each @ weights / total for each in values)]
