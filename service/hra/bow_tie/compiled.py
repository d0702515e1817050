"""A bow-tie made ready for the engine, to be solved as it is, under measures or in draws."""

from copy import deepcopy
from itertools import product
from typing import NamedTuple

import numpy as np

from hra.bow_tie.batches import Pair, solved_batches
from hra.bow_tie.lines import Lines
from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.fault_tree.engine.circuit import TRUE
from hra.fault_tree.events import Events
from hra.fault_tree.joint import Joint
from hra.fault_tree.spread import WORK_OF_A_DRAW
from hra.sensitivity.uncertainty import Draws
from hra.slim.bn.changes import require_time_for


class Chances(NamedTuple):
    barriers: Floats
    threats: Floats
    """That all of a threat's barriers fail."""
    lines: Floats
    """[threat, consequence]: that all the barriers of both do."""


class Compiled:
    """The lines, the threats and the barriers. Those that are alike have one place."""

    def __init__(self, lines: Lines, events: Events, *, dependent: bool = True) -> None:
        circuit, barriers = lines.wiring.circuit(lines.barriers, dependent=dependent)
        sides = lines.sides(circuit, dict(zip(lines.barriers, barriers, strict=True)))
        pairs: dict[Pair, int] = {}

        def places(firsts: list[int], seconds: list[int]) -> list[int]:
            return [pairs.setdefault(pair, len(pairs)) for pair in product(firsts, seconds)]

        self.of_lines = np.reshape(places(*sides), (len(sides.threats), -1))
        self.of_threats, self._of_barriers = places(sides.threats, [TRUE]), places(barriers, [TRUE])
        solved = list(solved_batches(circuit, list(pairs), events))
        self._study, self._events, self.size = lines.study, events, len(pairs)
        self.batches = [batch for batch, _ in solved]
        # Free of the budget of an easy batch, since a measure or a draw may unfold a constant.
        self._joints = [Joint(batch.circuit, batch.tops) for batch in self.batches]
        self.as_given = self._sorted([chances for _, chances in solved])

    def chances(self, changed: Events) -> Chances:
        both = zip(self.batches, self._joints, strict=True)
        return self._sorted([joint.chances(changed)[batch.places] for batch, joint in both])

    def drawn(self, draws: Draws, findings: Findings) -> tuple[Floats, list[str]]:
        """The chances, [draw, place], and the events that did not vary."""
        study, events = self._study, self._events
        if events.surface and self.batches[1:]:
            work = sum(batch.occasions(events).work + WORK_OF_A_DRAW for batch in self.batches)
            require_time_for(draws.count, work)
        # Every batch must see the same draws, and their warnings are wanted only once.
        *others, last = self._joints
        drawn = [joint.drawn(study, events, deepcopy(draws), Findings()) for joint in others]
        drawn.append(last.drawn(study, events, draws, findings))
        both = zip(self.batches, drawn, strict=True)
        return np.hstack([each.chances[:, batch.places] for batch, each in both]), drawn[-1].fixed

    def _sorted(self, by_batch: list[Floats]) -> Chances:
        chances = np.concatenate(by_batch)
        return Chances(chances[self._of_barriers], chances[self.of_threats], chances[self.of_lines])
