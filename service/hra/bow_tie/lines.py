"""A bow-tie's lines as functions of its events, and the frequencies that their chances give."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hra.bow_tie.model import barriers_of
from hra.bow_tie.study import Study, limits_of
from hra.core.arrays import Floats, Ints
from hra.fault_tree.joint import Joint
from hra.fault_tree.wiring import Wiring


class Sides(NamedTuple):
    """The literals of "all its barriers fail"."""

    threats: list[int]
    consequences: list[int]


class Batch:
    """An array of literals, compiled with each distinct one as a single top."""

    def __init__(self, lines: "Lines", literals: Ints) -> None:
        tops, places = np.unique(literals, return_inverse=True)
        self.joint = Joint(lines.circuit, tops.tolist())
        self._places = places.reshape(literals.shape)

    def spread_out(self, of_tops: Floats) -> Floats:
        """The last axis is that of `joint`, and gives way to those of the literals."""
        return of_tops[..., self._places]


class Lines:
    """A line runs from one threat through the top event to one consequence."""

    def __init__(self, study: Study) -> None:
        self.study, self.barriers = study, barriers_of(study)
        also: dict[str, list[list[str]]] = {}
        for each in study.escalations:
            also.setdefault(each.barrier, []).append([each.id, *each.controls])
        self.wiring = Wiring(study, also)
        self.circuit, literals = self.wiring.circuit(self.barriers)
        self.literals = dict(zip(self.barriers, literals, strict=True))
        self.frequencies = np.array([threat.frequency for threat in study.threats])
        self.givens = np.array([each.given for each in study.consequences])
        limits = limits_of(study)
        self.limits = np.array([limits[each.severity] for each in study.consequences])

    def sides(self, literals: Mapping[str, int]) -> Sides:
        return Sides(
            *(
                [self.circuit.all_of(literals[name] for name in line.barriers) for line in lines]
                for lines in (self.study.threats, self.study.consequences)
            )
        )

    def grid(self, sides: Sides) -> Ints:
        """[threat, consequence], and in a last column each threat's way to the top alone."""
        both = self.circuit.all_of
        return np.array([[*(both([t, c]) for c in sides.consequences), t] for t in sides.threats])

    def by_hand(self, chances: Mapping[str, float]) -> Floats:
        """Each consequence's frequency, if the barriers as listed failed independently."""
        before, after = (
            np.array([np.prod([chances[name] for name in line.barriers]) for line in lines])
            for lines in (self.study.threats, self.study.consequences)
        )
        frequencies: Floats = (self.frequencies @ before) * after * self.givens
        return frequencies
