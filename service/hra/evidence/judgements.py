"""Experts' pairwise comparisons, and their checks."""

from collections.abc import Collection
from itertools import combinations, product
from math import isclose
from typing import Annotated, Literal

from pydantic import Field

from hra.core import limits
from hra.core.findings import Findings
from hra.core.graph import check_acyclic
from hra.core.request import Input
from hra.core.schema import Id
from hra.core.wording import quote, quote_all
from hra.evidence.credibility import Expert, check_experts
from hra.evidence.fuzzy_cells import Cell, Triangle, reciprocal, triangle_of

Matrix = list[list[Cell | None]]

# So that 0.33 passes as the reciprocal of 3.
_RECIPROCAL_WITHIN = 0.02


class Comparison(Input):
    """Some items, compared in pairs by each expert."""

    parent: Id | None = None
    """An item of another comparison, whose weight these items share."""
    items: Annotated[list[Id], Field(min_length=1, max_length=limits.COMPARED_ITEMS)]
    """The rows and columns of each matrix. An item is in one comparison only."""
    matrices: Annotated[dict[Id, Matrix], Field(min_length=1)]
    """For each expert, how much each row outweighs each column. Null is its mirror's reciprocal."""


class Judgements(Input):
    """A hierarchy of items, weighed by the fuzzy analytic hierarchy process."""

    experts: Annotated[list[Expert], Field(min_length=1)]
    """The experts."""
    comparisons: Annotated[list[Comparison], Field(min_length=1)]
    """The comparisons, in any order."""
    method: Literal["extent", "geometric_mean"] = "extent"
    """Chang's extent analysis, or Buckley's geometric mean, which gives every item some weight."""

    def _check(self, findings: Findings) -> None:
        experts = findings.at("experts").require_unique_ids(self.experts, "Expert")
        check_experts(self.experts, findings.at("experts"))
        _check_hierarchy(self.comparisons, findings.at("comparisons"))
        for position, comparison in enumerate(self.comparisons):
            _check_matrices(comparison, experts, findings.at("comparisons", position, "matrices"))


def _check_hierarchy(comparisons: list[Comparison], findings: Findings) -> None:
    homes: dict[str, int] = {}
    for position, comparison in enumerate(comparisons):
        for index, item in enumerate(comparison.items):
            if item in homes:
                message = f"The item {quote(item)} is listed more than once."
                findings.at(position, "items", index).error("duplicate_id", message)
            homes.setdefault(item, position)
    divided = set()
    for position, comparison in enumerate(comparisons):
        if (parent := comparison.parent) is None:
            continue
        here = findings.at(position, "parent")
        if parent not in homes:
            here.unknown(parent, homes, said="A comparison has the parent", kind="an item")
        elif parent in divided:
            here.error("duplicate_id", f"{quote(parent)} is the parent of two comparisons.")
        divided.add(parent)
    parents = {
        item: [each.parent] if each.parent else [] for each in comparisons for item in each.items
    }
    check_acyclic(parents, homes, findings, "parent")


def _check_matrices(comparison: Comparison, experts: Collection[str], findings: Findings) -> None:
    findings.require_keys_in(comparison.matrices, experts, said="A matrix is by", kind="an expert")
    if absent := [expert for expert in experts if expert not in comparison.matrices]:
        message = f"There is no matrix by {quote_all(absent)}. The others share the credibility."
        findings.warn("uneven_panel", message)
    size = len(comparison.items)
    for expert, matrix in comparison.matrices.items():
        if len(matrix) == size and all(len(row) == size for row in matrix):
            _check_cells(matrix, comparison.items, findings.at(expert), f"Expert {quote(expert)}")
        else:
            message = f"The matrix by {quote(expert)} must have {size} rows of {size} cells."
            findings.at(expert).error("wrong_shape", message)


def _check_cells(matrix: Matrix, items: list[str], findings: Findings, subject: str) -> None:
    def about(row: int, column: int) -> str:
        return f"{subject}: {quote(items[row])} against {quote(items[column])}"

    given: dict[tuple[int, int], Triangle] = {}
    for row, column in product(range(len(items)), repeat=2):
        if (cell := matrix[row][column]) is not None:
            try:
                given[row, column] = triangle_of(cell)
            except ValueError as fault:
                findings.at(row, column).error("invalid_value", f"{about(row, column)} {fault}")
        if row == column and given.get((row, row), (1, 1, 1)) != (1, 1, 1):
            findings.at(row, row).error("invalid_value", f"{about(row, row)} must be 1.")
    for row, column in combinations(range(len(items)), 2):
        if matrix[row][column] is None and matrix[column][row] is None:
            findings.at(row, column).error("missing", f"{about(row, column)} is null both ways.")
        elif (one := given.get((row, column))) and (other := given.get((column, row))):
            pairs = zip(one, reciprocal(other), strict=True)
            if not all(isclose(*pair, rel_tol=_RECIPROCAL_WITHIN) for pair in pairs):
                message = (
                    f"{about(row, column)} is not the reciprocal of its mirror. Both are used."
                )
                findings.at(row, column).warn("not_reciprocal", message)


def triangles(matrix: Matrix) -> list[list[Triangle]]:
    """A checked matrix, with every cell filled in."""

    def filled(row: int, column: int) -> Triangle:
        if (cell := matrix[row][column]) is not None:
            return triangle_of(cell)
        return reciprocal(filled(column, row)) if row != column else (1, 1, 1)

    return [[filled(row, column) for column in range(len(matrix))] for row in range(len(matrix))]
