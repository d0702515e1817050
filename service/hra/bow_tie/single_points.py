"""The events that defeat a whole line alone.

The logic is run for many cases at once, each a bit of one integer. In the case of an event, only
it occurs, beside whatever is certain. In one more case, only what is certain does.
"""

from functools import reduce
from itertools import pairwise
from operator import and_, or_, xor

from hra.bow_tie.lines import Lines
from hra.bow_tie.result import SinglePoint
from hra.core.findings import Findings
from hra.core.wording import quote, quote_all
from hra.fault_tree.engine.circuit import AND, PARITY, Circuit
from hra.fault_tree.events import Events

_EVERY_CASE = -1


def find_single_points(lines: Lines, events: Events, findings: Findings) -> list[SinglePoint]:
    study = lines.study
    circuit, literals = lines.wiring.circuit(lines.barriers)
    sides = lines.sides(circuit, dict(zip(lines.barriers, literals, strict=True)))
    cases = _cases(circuit, events)
    # A line that nothing travels cannot be defeated.
    threats, consequences = (
        {
            end.id: _of_literal(cases, literal)
            for end, literal, weight in zip(ends, side, weights, strict=True)
            if weight
        }
        for ends, side, weights in (
            (study.threats, sides.threats, lines.frequencies),
            (study.consequences, sides.consequences, lines.givens),
        )
    )
    defeating = _defeating(list(threats.values()), list(consequences.values()))
    found = [
        SinglePoint(
            id=event.id,
            name=event.name,
            threats=[name for name, fails in threats.items() if fails >> number & 1],
            consequences=[name for name, fails in consequences.items() if fails >> number & 1],
        )
        for number, event in enumerate(study.events)
        if defeating >> number & 1
    ]
    _warn(found, findings)
    return found


def _cases(circuit: Circuit, events: Events) -> list[int]:
    """For each vertex, those in which it holds. The endless upper bits are the case of no event."""
    cases = [_EVERY_CASE]
    for number, (occurs, absent) in enumerate(zip(events.occurs, events.absent, strict=True)):
        cases.append(0 if occurs == 0 else _EVERY_CASE if absent == 0 else 1 << number)
    for vertex in range(len(cases), len(circuit.kinds)):
        inputs = [_of_literal(cases, literal) for literal in circuit.inputs[vertex]]
        if circuit.kinds[vertex] in (AND, PARITY):
            cases.append(reduce(and_ if circuit.kinds[vertex] == AND else xor, inputs))
        else:
            cases.append(_at_least(circuit.minimums[vertex], inputs))
    return cases


def _of_literal(cases: list[int], literal: int) -> int:
    return ~cases[literal >> 1] if literal & 1 else cases[literal >> 1]


def _at_least(minimum: int, inputs: list[int]) -> int:
    reached = [_EVERY_CASE] + [0] * minimum
    for cases in inputs:
        reached[1:] = [more | (fewer & cases) for fewer, more in pairwise(reached)]
    return reached[-1]


def _defeating(threats: list[int], consequences: list[int]) -> int:
    """The cases in which some line fails that holds when no event occurs."""

    def any_of(side: list[int], *, holding: bool = False) -> int:
        return reduce(or_, (cases for cases in side if cases >= 0 or not holding), 0)

    return (any_of(threats, holding=True) & any_of(consequences)) | (
        any_of(threats) & any_of(consequences, holding=True)
    )


def _warn(found: list[SinglePoint], findings: Findings) -> None:
    if not found:
        return
    first, *others = sorted(found, key=lambda each: -len(each.threats) * len(each.consequences))
    rest = f" Whole lines also fall to each of {quote_all([each.id for each in others])}."
    findings.warn(
        "single_point",
        f"{quote(first.id)} alone defeats every barrier from {quote_all(first.threats)} to "
        f"{quote_all(first.consequences)}.{rest * bool(others)}",
    )
