"""A bow-tie's lines as functions of its events, and the frequencies that their chances give."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from hra.bow_tie.model import Consequence, Threat, barriers_of
from hra.bow_tie.study import Study, limits_of
from hra.bow_tie.tolerance import is_over
from hra.core.arrays import Floats
from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.events import Events
from hra.fault_tree.wiring import Wiring


class Sides(NamedTuple):
    """For each threat and each consequence, the literal that all its barriers fail."""

    threats: list[int]
    consequences: list[int]


class Lines:
    """A line runs from one threat through the top event to one consequence."""

    def __init__(self, study: Study) -> None:
        self.study, self.barriers = study, barriers_of(study)
        self.ends: list[Sequence[Threat | Consequence]] = [study.threats, study.consequences]
        self.on_lines = {name for ends in self.ends for end in ends for name in end.barriers}
        """The barriers, without what is only a control."""
        also: dict[str, list[list[str]]] = {}
        for each in study.escalations:
            also.setdefault(each.barrier, []).append([each.id, *each.controls])
        self.wiring = Wiring(study, also)
        self.frequencies = np.array([threat.frequency for threat in study.threats])
        self.givens = np.array([each.given for each in study.consequences])
        limits = limits_of(study)
        self.limits = np.array([limits[each.severity] for each in study.consequences])

    def each_line(self) -> Iterator[Iterable[str]]:
        """Its barriers, each once."""
        for threat, consequence in product(*self.ends):
            yield dict.fromkeys([*threat.barriers, *consequence.barriers])

    def sides(self, circuit: Circuit, literals: Mapping[str, int]) -> Sides:
        threats, consequences = (
            [circuit.all_of(literals[name] for name in end.barriers) for end in ends]
            for ends in self.ends
        )
        return Sides(threats, consequences)

    def consequences(self, of_lines: Floats, frequencies: Floats | None = None) -> Floats:
        """Their frequencies, from the threats' own or from others."""
        of_threats = self.frequencies if frequencies is None else frequencies
        return np.asarray(of_threats @ of_lines * self.givens)

    def ratios(self, of_lines: Floats, frequencies: Floats | None = None) -> Floats:
        return np.asarray(self.consequences(of_lines, frequencies) / self.limits)

    def risk(self, of_lines: Floats) -> float:
        return float(self.ratios(of_lines).sum())

    def over_limit(self, ratios: Floats) -> list[str]:
        both = zip(self.study.consequences, ratios.tolist(), strict=True)
        return [each.id for each, ratio in both if is_over(ratio)]

    def by_hand(self, of_barriers: Floats) -> Floats:
        """The consequences' frequencies, if the barriers as listed failed independently."""
        own = dict(zip(self.barriers, of_barriers.tolist(), strict=True))
        before, after = (
            [prod(own[name] for name in end.barriers) for end in ends] for ends in self.ends
        )
        return self.consequences(np.outer(before, after))


def occasions_of(events: Events) -> int:
    """How many combinations of ratings a chance is averaged over, at most."""
    if (surface := events.surface) is None:
        return 1
    weighed = np.flatnonzero(surface.weights.any(axis=0)).tolist()
    return prod(len(surface.allowed(psf)) for psf in weighed)
