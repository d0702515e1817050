"""Why the barriers of one line do not fail independently.

A set of barriers is an integer, with a bit for each.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from graphlib import TopologicalSorter
from operator import or_

from hra.bow_tie.lines import Lines
from hra.bow_tie.model import inputs_of
from hra.bow_tie.result import Kind, SharedCause
from hra.core.findings import Findings
from hra.core.schema import Identified
from hra.core.wording import quote, quote_all
from hra.fault_tree.events import Events

_MOST_TOLD, _MOST_NAMED = 3, 4
_PHRASES: dict[Kind, str] = {"event": "", "dependence": "dependence on ", "psf": "the PSF "}


def find_shared_causes(lines: Lines, events: Events, findings: Findings) -> list[SharedCause]:
    """The most widely shared first."""
    sharing = _Sharing(lines)
    found = [
        SharedCause(id=cause.id, name=cause.name, kind=kind, barriers=sharing.names(barriers))
        for kind, cause, barriers in _causes(lines, events, sharing)
        if barriers
    ]
    found.sort(key=lambda each: -len(each.barriers))
    _warn(found, findings)
    return found


class _Sharing:
    def __init__(self, lines: Lines) -> None:
        self.bits = {name: 1 << number for number, name in enumerate(lines.barriers)}
        threats, consequences = (
            [_union(self.bits[name] for name in end.barriers) for end in ends]
            for ends in lines.ends
        )
        self._ends, self._before, self._after = (
            threats + consequences,
            _union(threats),
            _union(consequences),
        )

    def among(self, barriers: int) -> int:
        """Those that meet another of them on some line, or that stand on both sides of it."""
        if barriers & self._before and barriers & self._after:
            return barriers & (self._before | self._after)
        if barriers.bit_count() < 2:
            return 0
        return _union(met for end in self._ends if (met := barriers & end).bit_count() > 1)

    def names(self, barriers: int) -> list[str]:
        return [name for name, bit in self.bits.items() if barriers & bit]


def _causes(
    lines: Lines, events: Events, sharing: _Sharing
) -> Iterator[tuple[Kind, Identified, int]]:
    study, links, inputs = lines.study, lines.wiring.links, inputs_of(lines.study)
    things: list[Identified] = [*study.events, *study.gates]
    order = list(TopologicalSorter(inputs).static_order())
    varying = _varying(lines, events, inputs, order)

    resting = {thing.id: 0 for thing in things} | {b: sharing.bits[b] for b in lines.on_lines}
    of_users: dict[str, set[int]] = {name: set() for name in resting}
    for name in reversed(order):
        for below in inputs.get(name, ()):
            resting[below] |= resting[name]
            of_users[below].add(resting[name])
    # The parts of a shared gate need no mention, unless something else rests on them too.
    yield from (
        ("event", thing, sharing.among(resting[thing.id]))
        for thing in things
        if thing.id in varying and resting[thing.id] not in of_users[thing.id]
    )

    tied = [resting[event.id] for event in study.events]
    for number, link in reversed(links.items()):
        tied[link.earlier] |= tied[number]
    for number in sorted({link.earlier for link in links.values()}):
        event, shared = study.events[number], sharing.among(tied[number])
        if event.id in varying and shared != sharing.among(resting[event.id]):
            yield "dependence", event, shared
    for psf, tasks in _tasks_by_psf(events):
        yield "psf", psf, sharing.among(_union(tied[task] for task in tasks))


def _varying(
    lines: Lines, events: Events, inputs: Mapping[str, list[str]], order: list[str]
) -> set[str]:
    """What is certain, one way or the other, ties nothing together."""
    varies = (events.occurs > 0) & (events.absent > 0)
    varies[list(lines.wiring.links)] = True
    varying = {event.id for event, does in zip(lines.study.events, varies, strict=False) if does}
    for name in order:
        if not varying.isdisjoint(inputs.get(name, ())):
            varying.add(name)
    return varying


def _tasks_by_psf(events: Events) -> Iterator[tuple[Identified, list[int]]]:
    """For each PSF whose rating varies, the events of the tasks that it bears on."""
    if events.operation and (surface := events.surface):
        for number, psf in enumerate(events.operation.psfs):
            if len(surface.allowed(number)) > 1:
                yield psf, events.of_tasks[surface.weights[:, number] > 0].tolist()


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def _warn(found: list[SharedCause], findings: Findings) -> None:
    if not found:
        return
    # PSFs tend to be shared most widely, and would crowd out an event that can be designed away.
    told = sorted(found, key=lambda each: each.kind == "psf")[:_MOST_TOLD]
    more = len(found) - len(told)
    findings.warn(
        "shared_cause",
        f"Barriers of one line share a cause: {'; '.join(map(_told, told))}"
        + f'; and {more:,} more in "shared_causes"' * bool(more)
        + '. "frequency" counts this, and "frequency_independent" does not.',
    )


def _told(cause: SharedCause) -> str:
    subject, barriers = _PHRASES[cause.kind] + quote(cause.id), cause.barriers
    if len(barriers) == 1:
        where = "" if barriers == [cause.id] else f", in {quote(barriers[0])},"
        return f"{subject}{where} on both sides of the top event"
    users = quote_all(barriers) if len(barriers) <= _MOST_NAMED else f"{len(barriers):,} barriers"
    return f"{subject} in {users}"
