"""Chances by elimination. One pass up gives a top's, and one more down gives every event's say."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints
from hra.core.errors import limit_exceeded
from hra.fault_tree.engine.differences import CANCELS_BELOW
from hra.fault_tree.engine.elimination import double
from hra.fault_tree.engine.elimination.factors import Factors, factors_of
from hra.fault_tree.engine.elimination.layout import CELLS_OF_A_JOIN, Layout, lay_out
from hra.fault_tree.engine.elimination.planning import Plan, Planner
from hra.inference.propagation import Operands, Product, down, multiplied, up

# A cell takes as long as this many nodes of a diagram.
_NODES_OF_A_CELL = 8
_CELLS_AT_ONCE, _MOST_LANES = 1 << 21, 1024
_PASSES_BOTH_WAYS = 3
_TIMES_SLOWER_IN_DOUBLES = 50
_NOISE_OF_DOUBLES = 1e-27
_TRUE = np.array([0.0, 1.0])


class Elimination:
    def __init__(self, plan: Plan) -> None:
        self._plan, graph = plan, plan.graph
        self._events = list(graph.events.values())
        self._leaves = {event: leaf for leaf, event in enumerate(self._events) if event >= 0}
        self._tops = range(len(self._events), len(self._events) + len(graph.tops))
        self._layouts: dict[tuple[frozenset[int], int, bool], Layout] = {}
        self.cells = plan.cells
        self.size = int(_NODES_OF_A_CELL * plan.cells * _passes_for(len(graph.tops)))

    def chances(self, occurs: Floats, absent: Floats) -> Floats:
        by_top = self._chances(np.column_stack([absent, occurs]), {}, 1, multiplied)
        return np.minimum(by_top[:, 0], 1)

    def top_chances(
        self, occurs: Floats, absent: Floats, varying: Ints, by_case: tuple[Floats, Floats]
    ) -> Floats:
        both, moving = np.stack([by_case[1], by_case[0]], axis=1), enumerate(varying.tolist())
        rows = {self._leaves[event]: both[row] for row, event in moving if event in self._leaves}
        chances = self._chances(np.column_stack([absent, occurs]), rows, both.shape[2], multiplied)
        return np.minimum(chances, 1)

    def is_possible(self, occurs: Floats, absent: Floats) -> bool:
        def exists(a: Floats, b: Floats) -> Floats:
            return np.sign(multiplied(a, b))

        return bool(self._chances(np.sign(np.column_stack([absent, occurs])), {}, 1, exists)[0, 0])

    def conditionals(self, occurs: Floats, absent: Floats) -> Floats:
        events, cases = list(self._leaves), occurs.shape[1]
        rows = {leaf: np.stack([absent[e], occurs[e]]) for e, leaf in self._leaves.items()}
        tables = self._tables(np.ones((len(occurs), 2)), self._evidence())
        total, rests = self._both_ways(tables, rows, [*rows], cases, multiplied)
        without, with_it = rests[:, 0], rests[:, 1]
        gaps = with_it - without
        is_lost = np.abs(gaps) < CANCELS_BELOW * (with_it + without)
        if len(again := np.flatnonzero(is_lost.any(axis=0))):
            finer = self._finer_gaps(tables, {leaf: row[:, again] for leaf, row in rows.items()})
            gaps[:, again] = np.where(is_lost[:, again], finer, gaps[:, again])
        given = np.zeros((len(occurs), 3, cases))
        given[:, :2] = total
        given[events] = np.stack([with_it, without, gaps], axis=1)
        return given

    def _finer_gaps(self, tables: list[Floats], rows: dict[int, Floats]) -> Floats | float:
        """NaN if that would take too long."""
        cases = next(iter(rows.values())).shape[1]
        layout, lanes = self._layout(rows, cases, both_ways=True)
        cells = _TIMES_SLOWER_IN_DOUBLES * _PASSES_BOTH_WAYS * layout.cells * -(-cases // lanes)
        if cells > limits.ELIMINATION_WORK:
            return np.nan
        _, rests = self._both_ways(tables, rows, [*rows], cases, double.multiplied)
        without, with_it = rests[:, 0], rests[:, 1]
        gaps = (with_it.real - without.real) + (with_it.imag - without.imag)
        return np.where(np.abs(gaps) > _NOISE_OF_DOUBLES * with_it.real, gaps, 0)

    def _chances(
        self, chances: Floats, rows: Mapping[int, Floats], cases: int, product: Product
    ) -> Floats:
        """[top, case]. `chances` is [event, state], and `rows` replace some leaves by case."""
        tops = self._plan.graph.tops
        if len(tops) > 1:
            rows = {**rows, **dict.fromkeys(self._tops, np.ones((2, cases)))}
            tables = self._tables(chances, [_TRUE] * len(tops))
            _, rests = self._both_ways(tables, rows, self._tops, cases, product)
            return rests[range(len(tops)), [1 ^ top & 1 for top in tops]]
        layout, lanes = self._layout(rows, cases, both_ways=False)
        totals = []
        for block in _blocks(self._tables(chances, self._evidence()), rows, cases, lanes):
            parts = [
                up(layout.tree, _cut(block, cuts), product, None)[0]
                for cuts in layout.slices(self._factors.scopes)
            ]
            totals.append(np.broadcast_to(sum(parts), lanes))
        return np.concatenate(totals)[None, :cases]

    def _both_ways(
        self,
        tables: list[Floats],
        rows: Mapping[int, Floats],
        wanted: Sequence[int],
        cases: int,
        product: Product,
    ) -> tuple[Floats, Floats]:
        """The total by case, and [leaf, state, case]: the total without each wanted leaf."""
        layout, lanes = self._layout(rows, cases, both_ways=True)
        totals, found = [], []
        for block in _blocks(tables, rows, cases, lanes):
            total: Floats | float = 0
            sums = np.zeros((len(wanted), 2, lanes), product(*np.ones((2, 1, 1, 1))).dtype)
            for cuts in layout.slices(self._factors.scopes):
                operands: Operands = []
                (part,) = up(layout.tree, _cut(block, cuts), product, operands)
                rests, total = down(layout.tree, operands, [np.ones(lanes)], product), total + part
                of_slice = np.zeros_like(sums)
                for place, leaf in enumerate(wanted):
                    of_slice[(place, *cuts.get(leaf, ()))] = rests[leaf]
                sums = _added(sums, of_slice, product)
            totals.append(total)
            found.append(sums)
        return np.hstack(totals)[:cases], np.concatenate(found, axis=2)[..., :cases]

    def _evidence(self) -> list[Floats]:
        """That the first top is true, with nothing known of the others."""
        first, *others = self._plan.graph.tops
        return [_TRUE[::-1] if first & 1 else _TRUE, *(np.ones(2) for _ in others)]

    def _tables(self, chances: Floats, of_tops: list[Floats]) -> list[Floats]:
        of_events = [chances[event] if event >= 0 else _TRUE for event in self._events]
        return [*of_events, *of_tops, *self._factors.ands]

    @cached_property
    def _factors(self) -> Factors:
        return factors_of(self._plan)

    def _layout(
        self, rows: Mapping[int, Floats], cases: int, *, both_ways: bool
    ) -> tuple[Layout, int]:
        """With how many cases run side by side."""
        lanes = max(min(int(_CELLS_AT_ONCE / self._plan.cells), _MOST_LANES, cases), 1)
        key = frozenset(rows), lanes, both_ways
        if key not in self._layouts:
            self._layouts[key] = lay_out(self._factors, key[0], lanes, both_ways=both_ways)
        passes = -(-cases // lanes) * (_PASSES_BOTH_WAYS if both_ways else 1)
        if self._layouts[key].cells * passes > limits.ELIMINATION_WORK:
            raise limit_exceeded(
                f"That would take variable elimination over {limits.ELIMINATION_WORK:,} cells."
            )
        return self._layouts[key], lanes


def _passes_for(tops: int) -> int:
    return _PASSES_BOTH_WAYS if tops > 1 else 1


def cells_for(planner: Planner, tops: int, uses: int, cases: int) -> float:
    """The predicted cost of so many cases, in so many calls."""
    return _passes_for(tops) * (planner.cells * cases + CELLS_OF_A_JOIN * planner.pins * uses)


def _blocks(
    tables: list[Floats], rows: Mapping[int, Floats], cases: int, lanes: int
) -> Iterator[list[Floats]]:
    """The last block is filled up with copies of the last case."""
    for start in range(0, cases, lanes):
        block, taken = list(tables), np.arange(start, start + lanes).clip(max=cases - 1)
        for leaf, row in rows.items():
            block[leaf] = row[:, taken]
        yield block


def _added(a: Floats, b: Floats, product: Product) -> Floats:
    """As a product, so that doubles keep all their digits."""
    pairs = np.stack([a, b], axis=-1).reshape(1, -1, 2)
    return product(pairs, np.ones((1, 2, 1))).reshape(a.shape)


def _cut(tables: list[Floats], cuts: Mapping[int, tuple[int | slice, ...]]) -> list[Floats]:
    return [t[(*cuts[leaf], ...)] if leaf in cuts else t for leaf, t in enumerate(tables)]
