"""Lays out the joins of some factors for a block of cases, within the memory allowed.

The case is one more variable, which is never summed out. Where a message would be too large, some
variables are *sliced*: all is run once for each of their states, and the results are added.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from hra.core import limits
from hra.fault_tree.engine.elimination.bracketing import PRODUCTS_OF_A_CELL
from hra.fault_tree.engine.elimination.factors import Factors
from hra.inference import junction_tree
from hra.inference.junction_tree import JunctionTree

CELLS_OF_A_JOIN = 500
"""Starting a join takes as long as this many cells."""
_COPIES_OF_THE_LARGEST = 4

Index = tuple[int | slice, ...]


class Layout(NamedTuple):
    tree: JunctionTree
    sliced: list[int]

    @property
    def cells(self) -> float:
        """The cost of one pass over every slice."""
        joins = self.tree.joins
        products = sum(s * r * i * right.matrices[2] for (_, _, (s, r, i)), right, _ in joins)
        of_a_slice = sum(self.tree.cells) + products / PRODUCTS_OF_A_CELL
        return float((of_a_slice + CELLS_OF_A_JOIN * len(joins)) * 2 ** len(self.sliced))

    def slices(self, scopes: Sequence[Sequence[int]]) -> Iterator[dict[int, Index]]:
        """For each slice, the index into each leaf that it cuts."""
        cut = [leaf for leaf, scope in enumerate(scopes) if not {*self.sliced}.isdisjoint(scope)]
        for states in product((0, 1), repeat=len(self.sliced)):
            fixed = dict(zip(self.sliced, states, strict=True))
            yield {leaf: tuple(fixed.get(v, slice(None)) for v in scopes[leaf]) for leaf in cut}


def lay_out(factors: Factors, by_case: Collection[int], lanes: int, *, both_ways: bool) -> Layout:
    """The leaves `by_case` have the case as their last axis."""
    case, sizes = factors.variables, [2] * factors.variables + [lanes]
    scopes = [(*s, case) if leaf in by_case else s for leaf, s in enumerate(factors.scopes)]
    tree = junction_tree.from_pairs(scopes, sizes, factors.pairs, case)
    if sliced := _to_slice(tree, case, both_ways):
        scopes = [tuple(v for v in scope if v not in sliced) for scope in scopes]
        tree = junction_tree.from_pairs(scopes, sizes, factors.pairs, case)
    return Layout(tree, sliced)


def _to_slice(tree: JunctionTree, case: int, both_ways: bool) -> list[int]:
    """Each time, the variable that the most cells have. A pass down keeps every message."""
    cells, sliced = list(tree.cells), list[int]()
    while _COPIES_OF_THE_LARGEST * max(cells) + both_ways * sum(cells) > limits.ELIMINATION_CELLS:
        weights = Counter[int]()
        for scope, size in zip(tree.scopes, cells, strict=True):
            weights.update({v: size for v in scope if v != case and v not in sliced})
        if not weights:
            break
        sliced.append(chosen := max(weights, key=weights.__getitem__))
        cells = [size >> (chosen in scope) for scope, size in zip(tree.scopes, cells, strict=True)]
    return sliced
