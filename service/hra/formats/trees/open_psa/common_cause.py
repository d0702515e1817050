"""Common-cause groups: each member fails alone, or together with any set of the others."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import comb, prod
from typing import Any

import numpy as np

from hra.core import limits
from hra.core.findings import SUM_WARNED_PAST
from hra.core.wording import quote
from hra.formats.document import whole_number
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.evaluation import EvaluationError, Evaluator, Value
from hra.formats.trees.open_psa.expressions import Expression, Expressions

_PHI_SUM_REFUSED_PAST = 1e-3


@dataclass(frozen=True)
class Group:
    defined: Definition
    model: str
    members: list[str]
    total: Expression
    factors: list[Expression]
    """From the lowest level up."""

    @property
    def expressions(self) -> list[Expression]:
        return [self.total, *self.factors]

    def causes(self) -> Iterator[tuple[str, ...]]:
        """Each set of members that can fail from one cause."""
        for level in self._shares([1.0] * len(self.factors)):
            yield from combinations(self.members, level)

    def chances(self, evaluator: Evaluator) -> list[Value]:
        """Of each cause: at the means or in each draw, as the evaluator has it."""
        factors = [self._chance(factor, "factor", evaluator) for factor in self.factors]
        total = self._chance(self.total, "probability", evaluator)
        if self.model == "alpha-factor" and not np.all(sum(factors)):
            raise self._error("out_of_range", "has factors that are all 0.")
        return [
            chance
            for level, share in self._shares(factors).items()
            for chance in [share * total] * comb(len(self.members), level)
        ]

    def check_sum(self, evaluator: Evaluator) -> None:
        group, size = self.defined, len(self.members)
        factors = [float(evaluator.value(factor, group)) for factor in self.factors]
        total = sum(factors)
        if self.model == "alpha-factor" and abs(total - 1) > SUM_WARNED_PAST:
            message = f"The alpha factors of {quote(group.id)} sum to {total:.6g}, and not to 1."
            group.document.warn(group.element.sourceline, "rescaled", message)
        if self.model != "phi-factor":
            return
        of_a_member = sum(comb(size - 1, k) * factor for k, factor in enumerate(factors))
        if min(abs(total - 1), abs(of_a_member - 1)) > _PHI_SUM_REFUSED_PAST:
            group.error(group.element, "sum_not_one", f"has factors that sum to {total:.6g}.")
        elif abs(of_a_member - 1) > SUM_WARNED_PAST:
            message = (
                f"In {quote(group.id)}, each set of members gets its level's whole phi factor, as "
                f"in SCRAM. So a member's causes sum to {of_a_member:.6g} times its probability."
            )
            group.document.warn(group.element.sourceline, "phi_reading", message)

    def _chance(self, expression: Expression, what: str, evaluator: Evaluator) -> Value:
        value, group = evaluator.value(expression, self.defined), self.defined
        if isinstance(value, float):
            if not 0 <= value <= 1:
                raise self._error("out_of_range", f"has the {what} {value:g}, not from 0 to 1.")
            return value
        if capped := np.count_nonzero((value < 0) | (value > 1)):
            message = f"{capped:,} draws of a {what} of {quote(group.id)} were moved to 0 or 1."
            group.document.warn(group.element.sourceline, "draws_capped", message)
        return value.clip(0, 1)

    def _shares(self, factors: list[Any]) -> dict[int, Value]:
        """For each number of members, the share of the total that one such set of them gets."""
        size = len(self.members)
        if self.model == "beta-factor":
            return {1: 1 - factors[0], size: factors[0]}
        if self.model == "phi-factor":
            return dict(enumerate(factors, 1))
        if self.model == "MGL":
            reaches = [prod(factors[:k]) * (1 - stop) for k, stop in enumerate([*factors, 0])]
        else:
            reaches = [k * alpha for k, alpha in enumerate(factors, 1)]
            reaches = [reach / sum(reaches) for reach in reaches]
        return {k: reach / comb(size - 1, k - 1) for k, reach in enumerate(reaches, 1)}

    def _error(self, code: str, fault: str) -> EvaluationError:
        return EvaluationError(self.defined, self.defined.element, code, fault)


def read(group: Definition, members: list[str], expressions: Expressions) -> Group | None:
    """None if the group is at fault, which is then reported."""
    element, model, size = group.element, group.element.get("model", ""), len(members)
    first = {"beta-factor": size, "MGL": 2}.get(model, 1)
    if size < 2:
        group.error(element, "too_few", "needs at least two members.")
    elif size > limits.COMMON_CAUSE_MEMBERS and model != "beta-factor":
        group.error(element, "limit_exceeded", f"has over {limits.COMMON_CAUSE_MEMBERS} members.")
    elif not 0 < len(given := _by_level(list(element.iter("factor")), first)) <= size + 1 - first:
        fault = f"needs one factor for each level from {first} up, to at most {size}."
        group.error(element, "wrong_shape", fault)
    else:
        factors = [expressions.single(factor, list(factor), group) for factor in given]
        total = expressions.single(element, element.findall("distribution/*"), group)
        return Group(group, model, members, total, factors)
    return None


def _by_level(factors: list[Element], first: int) -> list[Element]:
    """A factor with no level has the next one not yet taken. Empty if levels repeat or skip."""
    by_level: dict[int, Element] = {}
    following = first
    for factor in factors:
        level = whole_number(factor.get("level", str(following)))
        if level is None or by_level.setdefault(level, factor) is not factor:
            return []
        following = level
        while following in by_level:
            following += 1
    levels = range(first, first + len(factors))
    return [by_level[level] for level in levels] if by_level.keys() == set(levels) else []
