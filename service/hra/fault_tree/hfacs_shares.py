"""The risk by HFACS category and level. Members are prevented, which is not evidence."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hra.core.errors import LimitExceededError
from hra.core.findings import Findings
from hra.fault_tree.engine.differences import CANCELS_BELOW
from hra.fault_tree.hfacs import classify
from hra.fault_tree.importance import ratio
from hra.fault_tree.occasions import Occasions, exact_chances
from hra.fault_tree.reach import SMALL_STEPS, within_reach
from hra.fault_tree.result import HfacsGroup, HfacsSummary
from hra.fault_tree.top import Top
from hra.fault_tree.tree import Tree

Groups = dict[tuple[str, str | None], list[str]]


def describe_hfacs(tree: Tree, top: Top | None, findings: Findings) -> HfacsSummary | None:
    """`top` is None without probabilities."""
    categories: Groups = {}
    levels: Groups = {}
    for thing in (*tree.gates, *tree.events):
        if thing.hfacs is not None:
            category, level = classify(thing.hfacs, tree.hfacs_categories)
            categories.setdefault((category, level), []).append(thing.id)
            if level is not None:
                levels.setdefault((level, level), []).append(thing.id)
    if not categories:
        return None
    figures = _Figures(top, findings) if top else None

    def describe(groups: Groups) -> Iterator[HfacsGroup]:
        for (name, level), members in groups.items():
            chance, without, share = figures.of(members) if figures else (None, None, None)
            yield HfacsGroup(
                id=name,
                level=level,
                members=members,
                probability=chance,
                top_without=without,
                fussell_vesely=share,
            )

    return HfacsSummary(categories=[*describe(categories)], levels=[*describe(levels)])


class _Figures:
    def __init__(self, top: Top, findings: Findings) -> None:
        self._top, self._findings = top, findings
        self._tree, self._wiring = top.structure.tree, top.structure.wiring
        self._steps: int | None = None

    def of(self, members: list[str]) -> tuple[float | None, float | None, float | None]:
        chance = without = share = None
        with self._attempt():
            chance = self._any_of(members)
        with self._attempt():
            without = self._top_without(members)
            share = ratio(self._fall(members, without), self._top.probability)
        return chance, without, share

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        """After one figure was out of reach, the others get only a short try."""
        with within_reach("Some HFACS figures", self._findings):
            try:
                yield
            except LimitExceededError:
                self._steps = SMALL_STEPS
                raise

    def _any_of(self, members: list[str]) -> float:
        circuit, literals = self._wiring.circuit(members)
        return exact_chances(circuit, [circuit.any_of(literals)], self._top.events, self._steps)[0]

    def _top_without(self, members: list[str]) -> float:
        top, numbers = self._top, [self._wiring.numbers[name] for name in members]
        if all(map(self._is_plain_event, numbers)):
            events = top.events.with_probabilities(dict.fromkeys(numbers, 0))
            return float(Occasions(top.solver, events).means()[0])
        circuit, _ = self._wiring.circuit([])
        tops = self._wiring.wire(circuit, [self._tree.top], members)
        return exact_chances(circuit, tops, top.events, self._steps)[0]

    def _is_plain_event(self, number: int) -> bool:
        """Whether a probability of 0 prevents it, so that the top's own circuit serves."""
        if number >= len(self._tree.events) or number in self._wiring.links:
            return False
        return self._tree.events[number].state is None and self._tree.events[number].task is None

    def _fall(self, members: list[str], without: float) -> float:
        """Where subtracting would leave few digits: the chance that preventing makes the change."""
        fall = self._top.probability - without
        if abs(fall) < CANCELS_BELOW * without:
            circuit, (before,) = self._wiring.circuit([self._tree.top])
            (after,) = self._wiring.wire(circuit, [self._tree.top], members)
            changes = [circuit.all_of([before, after ^ 1]), circuit.all_of([before ^ 1, after])]
            with suppress(LimitExceededError):
                averted, caused = exact_chances(circuit, changes, self._top.events, SMALL_STEPS)
                return averted - caused
        return fall
