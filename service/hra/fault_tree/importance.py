"""The importance measures."""

from math import isfinite
from typing import NamedTuple

from hra.fault_tree.result import EventResult
from hra.fault_tree.tree import Event


class Given(NamedTuple):
    """The top probability given an event, given its absence, and their difference."""

    with_it: float
    without: float
    birnbaum: float


def describe_event(
    event: Event, p: float, alone: float, top: float, given: Given | None
) -> EventResult:
    birnbaum = fussell_vesely = posterior = raw = rrw = None
    if given is not None and event.state is None:
        birnbaum, raw, rrw = given.birnbaum, ratio(given.with_it, top), ratio(top, given.without)
        if top:
            fussell_vesely = 1 if given.without == 0 else ratio(p * birnbaum, top)
            posterior = min(p * given.with_it / top, 1)
    return EventResult(
        id=event.id,
        name=event.name,
        probability=p,
        probability_independent=alone,
        birnbaum=birnbaum,
        fussell_vesely=fussell_vesely,
        posterior=posterior,
        raw=raw,
        rrw=rrw,
    )


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole and isfinite(part / whole) else None
