"""An event tree as functions of its events, and the sums of their chances that it asks for."""

from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate

import numpy as np

from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.core.wording import quote, quote_all
from hra.event_tree.forks import leaves
from hra.event_tree.study import Path, Tree
from hra.fault_tree.engine.circuit import FALSE, Circuit
from hra.fault_tree.events import Events
from hra.fault_tree.joint import Joint
from hra.fault_tree.reach import within_reach
from hra.fault_tree.wiring import Wiring


class Endings:
    """In an array of chances, the last axis is that of `joint`."""

    def __init__(self, tree: Tree, wiring: Wiring) -> None:
        owners = [sequence for sequence in tree.sequences for _ in sequence.paths]
        paths = [path for sequence in tree.sequences for path in sequence.paths]
        self.conditions = list(dict.fromkeys(name for path in paths for name in path))
        self.outcomes: dict[str, list[str]] = {}
        """The sequences of each."""
        for sequence in tree.sequences:
            if sequence.outcome is not None:
                self.outcomes.setdefault(sequence.outcome, []).append(sequence.id)

        self._circuit, literals = wiring.circuit(self.conditions)
        self._literals = dict(zip(self.conditions, literals, strict=True))
        self._places: dict[int, int] = {}
        self._owners, self._paths = owners, [*map(self._wired, paths)]
        self._of_sequences: dict[str, list[int]] = {sequence.id: [] for sequence in tree.sequences}
        self._of_outcomes: dict[str, list[int]] = {outcome: [] for outcome in self.outcomes}
        self._gaps: list[int] = []
        self._overlaps: list[tuple[int, list[int]]] = []
        self._counted_twice: list[tuple[int, str]] = []
        for owner, path in zip(owners, self._paths, strict=True):
            self._of_sequences[owner.id].append(self._place(path))
        for when, members in leaves(paths):
            self._add_leaf(when, members)
        self.joint = Joint(self._circuit, list(self._places))

    def of_sequences(self, chances: Floats) -> Floats:
        return _sums(chances, self._of_sequences.values())

    def of_outcomes(self, chances: Floats) -> Floats:
        return np.minimum(_sums(chances, self._of_outcomes.values()), 1)

    def uncovered(self, chances: Floats) -> float:
        return min(float(chances[self._gaps].sum()), 1)

    def warn_of_overlap(self, chances: Floats, events: Events, findings: Findings) -> None:
        found = [(chances[place], members) for place, members in self._overlaps if chances[place]]
        if not found:
            return
        example = "Some sequences"
        with within_reach("An example of sequences that overlap", findings):
            one, other = (self._owners[path].id for path in self._a_pair(found[0][1], events))
            example = f"Sequences {quote(one)} and {quote(other)}"
            if one == other:
                example = f"Two paths of sequence {quote(one)}"
        message = (
            f"{example} can hold together. The chance that two or more paths hold is "
            f"{sum(chance for chance, _ in found):.3g}, so do not add up the sequences. An outcome "
            "counts each such case once."
        )
        if twice := dict.fromkeys(name for place, name in self._counted_twice if chances[place]):
            message += f" The sum of the paths counts some cases twice in {quote_all(twice)}."
        findings.warn("sequences_overlap", message)

    def _wired(self, path: Path) -> int:
        return _literal_of(self._circuit, self._literals, path)

    def _place(self, literal: int) -> int:
        return self._places.setdefault(literal, len(self._places))

    def _add_leaf(self, when: Path, members: list[int]) -> None:
        circuit, paths = self._circuit, [self._paths[member] for member in members]
        if (here := self._wired(when)) not in paths:
            self._gaps.append(self._place(circuit.all_of([here, circuit.any_of(paths) ^ 1])))
        if len(members) > 1:
            self._overlaps.append((self._place(circuit.at_least(2, paths)), members))
        by_outcome: dict[str, list[int]] = {}
        by_sequence: dict[str, list[int]] = {}
        for member, path in zip(members, paths, strict=True):
            owner = self._owners[member]
            by_sequence.setdefault(owner.id, []).append(path)
            if owner.outcome is not None:
                by_outcome.setdefault(owner.outcome, []).append(path)
        for name, some in by_sequence.items():
            if len(some) > 1:
                self._counted_twice.append((self._place(circuit.at_least(2, some)), name))
        for outcome, some in by_outcome.items():
            self._of_outcomes[outcome].append(self._place(circuit.any_of(some)))

    def _a_pair(self, members: list[int], events: Events) -> tuple[int, int]:
        """The first path that can hold with an earlier one, after the first such earlier one."""
        circuit, paths = self._circuit, [self._paths[member] for member in members]

        def first_possible(literals: list[int]) -> int:
            return int(np.argmax(Joint(circuit, literals).chances(events) > 0))

        so_far = accumulate(paths, lambda a, b: circuit.any_of([a, b]), initial=FALSE)
        later = first_possible([circuit.all_of(both) for both in zip(so_far, paths, strict=False)])
        earlier = first_possible([circuit.all_of([path, paths[later]]) for path in paths])
        return members[earlier], members[later]


def wired(
    wiring: Wiring, paths: Sequence[Path], *, dependent: bool = True
) -> tuple[Circuit, list[int]]:
    """A circuit of only what these paths rest on, and the literal of each."""
    names = list(dict.fromkeys(name for path in paths for name in path))
    circuit, literals = wiring.circuit(names, dependent=dependent)
    by_name = dict(zip(names, literals, strict=True))
    return circuit, [_literal_of(circuit, by_name, path) for path in paths]


def _literal_of(circuit: Circuit, literals: Mapping[str, int], path: Path) -> int:
    """The literal of a path, given that of each gate or event in it."""
    return circuit.all_of(literals[name] ^ (not occurs) for name, occurs in path.items())


def _sums(chances: Floats, groups: Collection[list[int]]) -> Floats:
    sums = np.empty((*chances.shape[:-1], len(groups)))
    for number, places in enumerate(groups):
        sums[..., number] = chances[..., places].sum(axis=-1)
    return sums
