"""What seeing one event says about the top, when it may have repeated an earlier one.

At given ratings, the engine's variables are independent: each event's own outcome, and whether it
repeats. A dependent event is a chain of tests on them, and the engine gives the top's chances at
each test. These are put together from the far end of the chain.

Weights are logarithms, so no joint probability underflows. The gap at each test comes from the
engine, so nothing here subtracts two chances of the top.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hra.core.arrays import Floats, log
from hra.fault_tree.engine.engines import Conditioner
from hra.fault_tree.wiring import Link

# Stands for the logarithm of an own chance of 0, to take the limit. It is far below that of any
# float, and lower again for each earlier event, so the nearest event that can explain it does.
_LN_VANISHING = -2000.0


class Seen(NamedTuple):
    """An event and the top, by case."""

    ln_occurs: Floats
    ln_absent: Floats
    with_it: Floats
    """The top's chance given the event."""
    without: Floats
    birnbaum: Floats


def see(
    chain: Iterable[tuple[int, Link | None]],
    engine: Conditioner,
    chances: tuple[Floats, Floats],
    given: Floats,
) -> Seen:
    """The first event of a chain. `given` has the `conditionals` of the variables' `chances`."""
    tests, links = _Tests(engine, *chances, given), []
    for depth, (event, link) in enumerate(chain, 1):
        floor = depth * _LN_VANISHING
        if link is None:
            seen = tests.of(event, floor)
            break
        if link.repeats_success:
            repeats = tests.of(link.repeats)
            tests.settle(link.repeats, False)
            own = tests.of(event, floor)
        else:
            own = tests.of(event, floor)
            tests.settle(event, False)
            repeats = tests.of(link.repeats)
        tests.settle(link.repeats, True)
        links.append((link.repeats_success, own, repeats))
    for repeats_success, own, repeats in reversed(links):
        if repeats_success:
            seen = _branch(repeats, seen, own)
        else:
            seen = _branch(own, _always(own), _branch(repeats, seen, _never(repeats)))
    return seen


class _Tests:
    """The variables one by one, given the outcomes that have been settled on the way to them."""

    def __init__(self, engine: Conditioner, occurs: Floats, absent: Floats, given: Floats) -> None:
        self._engine, self._occurs, self._absent = engine, occurs, absent
        self._given: Floats | None = given

    def settle(self, variable: int, outcome: bool) -> None:
        if self._given is not None:
            self._occurs, self._absent, self._given = self._occurs.copy(), self._absent.copy(), None
        self._occurs[variable], self._absent[variable] = outcome, not outcome

    def of(self, variable: int, ln_floor: float = -np.inf) -> Seen:
        given = self._given
        if given is None:
            given = self._engine.conditionals(self._occurs, self._absent)
        with_it, without, gap = given[variable].copy()
        ln_occurs, ln_absent = (
            np.maximum(log(chances[variable]), ln_floor) for chances in (self._occurs, self._absent)
        )
        return Seen(ln_occurs, ln_absent, with_it, without, gap)


def _always(test: Seen) -> Seen:
    """An event that is sure to occur once the tested variable does."""
    zero = np.zeros_like(test.with_it)
    return Seen(zero, zero - np.inf, test.with_it, zero, zero)


def _never(test: Seen) -> Seen:
    """An event that is sure to be absent once the tested variable is."""
    zero = np.zeros_like(test.without)
    return Seen(zero - np.inf, zero, zero, test.without, zero)


def _branch(test: Seen, high: Seen, low: Seen) -> Seen:
    """The event that is `high` if the tested variable occurs, and otherwise `low`."""
    ways_to_occur = np.array([test.ln_occurs + high.ln_occurs, test.ln_absent + low.ln_occurs])
    ways_to_be_absent = np.array([test.ln_occurs + high.ln_absent, test.ln_absent + low.ln_absent])
    ln_occurs, ln_absent = np.logaddexp(*ways_to_occur), np.logaddexp(*ways_to_be_absent)
    if_seen, if_not = np.exp(ways_to_occur - ln_occurs), np.exp(ways_to_be_absent - ln_absent)
    # The law of total covariance, divided by the event's variance.
    inside = np.exp(ways_to_occur - ln_occurs + [high.ln_absent, low.ln_absent] - ln_absent)
    across = if_seen[0] * if_not[1] - if_seen[1] * if_not[0]
    return Seen(
        ln_occurs,
        ln_absent,
        with_it=if_seen[0] * high.with_it + if_seen[1] * low.with_it,
        without=if_not[0] * high.without + if_not[1] * low.without,
        birnbaum=across * test.birnbaum + inside[0] * high.birnbaum + inside[1] * low.birnbaum,
    )
