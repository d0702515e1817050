"""A binary junction tree (Shenoy, 1997), laid out before any number is touched.

The leaves are the factors. Each join multiplies two messages and sums out the variables that
occur nowhere else. It is arranged as a stack of matrix products,

    [shared, left only, summed] @ [shared, summed, right only],

so that the clique over all its variables is never held in memory.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain
from math import prod
from typing import NamedTuple

from hra.inference.tables import Scope


class Operand(NamedTuple):
    message: int
    """Messages are numbered: the leaves first, then the result of each join."""
    axes: list[int]
    """The transposition that puts its variables in the order of the matrix product."""
    matrices: tuple[int, int, int]


class Join(NamedTuple):
    left: Operand
    right: Operand
    shape: list[int]


@dataclass(slots=True)
class JunctionTree:
    joins: list[Join]
    roots: list[int]
    """The messages that nothing joins, one for each connected part."""
    scopes: list[Sequence[int]]
    """By message."""
    cells: list[int]
    """By message."""

    @property
    def peak_cells(self) -> int:
        """The most numbers that are in memory at once."""
        # Every message is kept for the pass down, and the largest is copied a few times on the way.
        return sum(self.cells) + 3 * max(self.cells, default=0)


def build(leaves: Sequence[Scope], sizes: Sequence[int], order: Sequence[int]) -> JunctionTree:
    """Sums out the variables in some order. Every variable must occur in at least two leaves."""
    tree, join = _begun(leaves, sizes)
    turn = {variable: position for position, variable in enumerate(order)}
    buckets: list[list[int]] = [[] for _ in order]

    def file(message: int) -> None:
        scope = tree.scopes[message]
        (buckets[min([turn[each] for each in scope])] if scope else tree.roots).append(message)

    for leaf in range(len(leaves)):
        file(leaf)
    for bucket in filter(None, buckets):
        file(reduce(join, sorted(bucket, key=tree.cells.__getitem__)))
    return tree


def from_pairs(
    leaves: Sequence[Scope], sizes: Sequence[int], pairs: Iterable[tuple[int, int]], kept: int
) -> JunctionTree:
    """Joins the given messages, which end in one root. The variable `kept` is never summed out."""
    tree, join = _begun(leaves, sizes, kept)
    for left, right in pairs:
        join(left, right)
    tree.roots.append(len(tree.scopes) - 1)
    return tree


def _begun(
    leaves: Sequence[Scope], sizes: Sequence[int], *kept: int
) -> tuple[JunctionTree, Callable[[int, int], int]]:
    """A tree with no joins yet, and the function that adds one and returns its message."""
    scopes: list[Sequence[int]] = list(leaves)
    cells = [prod([sizes[variable] for variable in scope]) for scope in scopes]
    occurrences = dict(Counter(chain(*scopes, kept)))
    joins: list[Join] = []

    def join(left: int, right: int) -> int:
        of_left, of_right = scopes[left], scopes[right]
        shared: list[int] = []
        summed: list[int] = []
        right_only = []
        for variable in of_right:
            if variable in of_left:
                occurrences[variable] -= 1
                (summed if occurrences[variable] == 1 else shared).append(variable)
            else:
                right_only.append(variable)
        left_only = [variable for variable in of_left if variable not in of_right]
        stack = prod([sizes[variable] for variable in shared])
        inner = prod([sizes[variable] for variable in summed])
        rows, columns = cells[left] // (stack * inner), cells[right] // (stack * inner)
        scope = shared + left_only + right_only
        joins.append(
            Join(
                Operand(
                    left, [*map(of_left.index, shared + left_only + summed)], (stack, rows, inner)
                ),
                Operand(
                    right,
                    [*map(of_right.index, shared + summed + right_only)],
                    (stack, inner, columns),
                ),
                [sizes[variable] for variable in scope],
            )
        )
        scopes.append(scope)
        cells.append(stack * rows * columns)
        return len(scopes) - 1

    return JunctionTree(joins, [], scopes, cells), join
