"""Hands many lines to the trees' engine, in batches that it finds easy.

Lines solved together share their work. But each line rests on few events, and all of them on many,
so where barriers share events crosswise one diagram for all is out of reach while each line's is
small. A batch that proves hard is therefore tried again smaller.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import LimitExceededError
from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.engine.rewiring import rewire
from hra.fault_tree.engine.solver import Solver
from hra.fault_tree.events import Events
from hra.fault_tree.occasions import Occasions

Pair = tuple[int, int]
"""Two literals that must both hold."""

# The engine holds each pair's chance on a block of occasions, which this keeps to some 60 MB.
_PAIRS_AT_ONCE = 2_000
_STEPS_OF_AN_EASY_BATCH = 1_000_000
_SHRINKING = 4
# Among many easy batches, the odd one gets more steps before batches are given up.
_STEPS_OF_A_STUBBORN_BATCH, _EASY_TO_ONE_STUBBORN = 10_000_000, 4


class Batch:
    """Some pairs, in a circuit of only what they rest on."""

    def __init__(self, whole: Circuit, pairs: Sequence[Pair]) -> None:
        self.circuit = Circuit(whole.events)
        reached = whole.reached(literal for pair in pairs for literal in pair)
        copies = rewire(whole, filter(None, reached), self.circuit, {})
        literals = [self.circuit.all_of(copies[n >> 1] ^ n & 1 for n in pair) for pair in pairs]
        places = {top: place for place, top in enumerate(dict.fromkeys(literals))}
        self.tops = list(places)
        self.places = [places[literal] for literal in literals]
        """Of each pair among the tops."""

    def occasions(self, events: Events, steps: int | None = None) -> Occasions:
        return Occasions(Solver(self.circuit, self.tops, steps), events)


def solved_batches(
    circuit: Circuit, pairs: Sequence[Pair], events: Events
) -> Iterator[tuple[Batch, Floats]]:
    """In order, each with the chances of its pairs."""
    # All the easy batches together may take what the engine allows one hard problem.
    smallest = ceil(len(pairs) * _STEPS_OF_AN_EASY_BATCH / limits.DIAGRAM_STEPS)
    start, size, easy, stubborn = 0, min(len(pairs), _PAIRS_AT_ONCE), 0, 0
    while some := pairs[start : start + size]:
        batch, share = Batch(circuit, some), len(some) / len(pairs)
        if (chances := _within(_STEPS_OF_AN_EASY_BATCH, share, batch, events)) is not None:
            easy += 1
        elif len(some) > smallest:
            size = max(len(some) // _SHRINKING, smallest)
            continue
        elif (stubborn := stubborn + 1) * _EASY_TO_ONE_STUBBORN <= easy:
            chances = _within(_STEPS_OF_A_STUBBORN_BATCH, share, batch, events)
        if chances is None:
            break
        yield batch, chances[batch.places]
        start += len(some)
    # Small batches did not help, as with one hard tree behind many lines. It is best solved once.
    for first in range(start, len(pairs), _PAIRS_AT_ONCE):
        batch = Batch(circuit, pairs[first : first + _PAIRS_AT_ONCE])
        yield batch, batch.occasions(events).means()[batch.places]


def _within(steps: int, share: float, batch: Batch, events: Events) -> Floats | None:
    """Its tops' chances, unless they take more steps, or more than that share of a sweep."""
    occasions = batch.occasions(events, steps)
    with suppress(LimitExceededError):
        if occasions.work <= share * limits.SWEPT_CELLS:
            return occasions.means()
    return None
