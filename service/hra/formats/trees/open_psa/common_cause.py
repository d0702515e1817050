"""Common-cause groups: each member fails alone, or together with any set of the others."""

from collections.abc import Iterator
from itertools import combinations
from math import comb, isnan, prod
from typing import Any

import numpy as np

from hra.core import limits
from hra.core.findings import SUM_WARNED_PAST
from hra.core.wording import quote
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.expressions import Drawer, Evaluator


def causes(
    group: Definition, members: list[str], evaluator: Evaluator
) -> Iterator[tuple[tuple[str, ...], float]]:
    """Each set of members that can fail from one cause, with the chance of that cause."""
    element, model, size = group.element, group.element.get("model", ""), len(members)
    for part in group.body:
        if part.tag not in ("members", "distribution", "factor", "factors"):
            group.unsupported(part)
    if model not in ("beta-factor", "MGL", "alpha-factor"):
        group.unsupported(element, f"the model {quote(model)}")
    elif size < 2:
        group.error(element, "too_few", "needs at least two members.")
    elif size > limits.COMMON_CAUSE_MEMBERS and model != "beta-factor":
        group.error(element, "limit_exceeded", f"has over {limits.COMMON_CAUSE_MEMBERS} members.")
    elif factors := _factors(group, model, size, evaluator):
        total = evaluator.single(element, element.findall("distribution/*"), group)
        if total < 0 or total > 1:
            group.error(element, "out_of_range", f"has the probability {total:g}.")
        for level, share in _shares(model, size, factors).items():
            yield from ((some, share * total) for some in combinations(members, level))


def _factors(group: Definition, model: str, size: int, evaluator: Evaluator) -> list[float]:
    """The factors from the lowest level up, or none if they are at fault."""
    first = {"beta-factor": size, "MGL": 2, "alpha-factor": 1}[model]
    given = group.element.findall("factor") + group.element.findall("factors/*")
    by_level = {}
    for level, factor in enumerate(given, first):
        by_level[factor.get("level", str(level)).strip()] = evaluator.single(
            factor, list(factor), group
        )
    levels = [str(level) for level in range(first, first + len(given))]
    if not given or set(by_level) != set(levels) or int(levels[-1]) > size:
        group.error(
            group.element, "wrong_shape", f"needs factors from level {first} up, to at most {size}."
        )
        return []
    factors = [by_level[level] for level in levels]
    if any(map(isnan, factors)):
        return []
    if not 0 <= min(factors) <= max(factors) <= 1 or (model == "alpha-factor" and not any(factors)):
        group.error(
            group.element, "out_of_range", "has factors that are not from 0 to 1, or all 0."
        )
        return []
    if model == "alpha-factor" and abs(sum(factors) - 1) > SUM_WARNED_PAST:
        message = f"The alpha factors of {quote(group.id)} sum to {sum(factors):.6g}, and not to 1."
        group.document.warn(group.element.sourceline, "rescaled", message)
    return factors


def _shares(model: str, size: int, factors: list[float]) -> dict[int, float]:
    """For each number of members, the share of the total that one such set of them gets."""
    if model == "beta-factor":
        return {1: 1 - factors[0], size: factors[0]}
    if model == "MGL":
        reaches = [prod(factors[:k]) * (1 - stop) for k, stop in enumerate([*factors, 0])]
    else:
        reaches = [k * alpha for k, alpha in enumerate(factors, 1)]
        reaches = [reach / sum(reaches) for reach in reaches]
    return {k: reach / comb(size - 1, k - 1) for k, reach in enumerate(reaches, 1)}


def drawn_causes(group: Definition, members: list[str], drawer: Drawer) -> Iterator[Any]:
    """For a sound group, the draws of each chance that `causes` gives, in the same order."""
    given = group.element.findall("factor") + group.element.findall("factors/*")
    by_level = sorted(given, key=lambda factor: int(factor.get("level", given.index(factor))))
    factors = [np.clip(drawer.value(factor[0], group), 0, 1) for factor in by_level]
    total = drawer.value(group.element.findall("distribution/*")[0], group)
    for level, share in _shares(group.element.get("model", ""), len(members), factors).items():
        yield from [share * total] * comb(len(members), level)
