"""A bow-tie, and the checks of its lines."""

from collections.abc import Collection, Sequence
from typing import Annotated

from pydantic import ConfigDict, Field

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.graph import check_acyclic
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import Frequency, Id, Probability
from hra.core.wording import quote
from hra.fault_tree.tree import Basis, require_probabilities
from hra.sensitivity.uncertainty import ErrorFactor

Barriers = Annotated[list[Id], Field(max_length=limits.BARRIERS_OF_A_LINE)]
_KIND = "a gate or an event"


class Threat(Noted):
    """Something that leads to the top event unless a barrier stops it."""

    frequency: Frequency
    """How often it arises in one flight."""
    barriers: Barriers = []
    """Those that must all fail for the top event to follow, in the order that they act.

    A barrier is the id of an event or a gate, whose occurrence is its failure.
    """
    error_factor: ErrorFactor | None = None
    """For `uncertainty`: a lognormal's 95th percentile over its median. `frequency` is its mean."""


class Consequence(Noted):
    """A harm that can follow the top event."""

    severity: Id
    """A key of `limits`: by default `catastrophic`, `major`, `minor` or `negligible`."""
    barriers: Barriers = []
    """Those that must all fail after the top event, in the order that they act."""
    given: Probability = 1.0
    """The chance that it follows once they have all failed."""
    matrix_severity: Id | None = None
    """Its column in the `matrix`: by default from `A`, catastrophic, to `E`, negligible."""


class Escalation(Noted):
    """A condition that defeats a barrier, unless a control holds."""

    id: Id
    """The event or gate that is the condition. It may be listed once for each barrier."""
    barrier: Id
    """The barrier or control that it defeats, wherever that is used."""
    controls: Barriers = []
    """The events or gates that must all occur too: each is the failure of a control."""


class _Knot(Input):
    # A class of its own, so that these are a bow-tie's first fields.
    top: Id
    """The loss of control, in words."""
    threats: Annotated[list[Threat], Field(min_length=1, max_length=limits.THREATS)]
    """What can lead to it."""
    consequences: Annotated[list[Consequence], Field(min_length=1, max_length=limits.CONSEQUENCES)]
    """What can follow it."""
    escalations: Annotated[list[Escalation], Field(max_length=limits.ESCALATIONS)] = []
    """What can defeat a barrier."""


class BowTie(Basis, _Knot):
    """Threats, consequences and the barriers between them."""

    model_config = ConfigDict(title="BowTie")

    def _check(self, findings: Findings) -> None:
        if len(barriers_of(self)) > limits.BARRIERS:
            message = f"A bow-tie may have at most {limits.BARRIERS:,} barriers and controls."
            raise limit_exceeded(message)
        if len(self.gates) + len(self.events) > limits.BOW_TIE_PARTS:
            message = f"A bow-tie may have at most {limits.BOW_TIE_PARTS:,} gates and events."
            raise limit_exceeded(message)
        super()._check(findings)
        require_probabilities(self, findings)
        known = dict.fromkeys(thing.id for thing in (*self.gates, *self.events))
        _check_lines(self.threats, "Threat", known, findings.at("threats"))
        _check_lines(self.consequences, "Consequence", known, findings.at("consequences"))
        for position, threat in enumerate(self.threats):
            if not threat.barriers:
                message = f"Threat {quote(threat.id)} has no barrier, so the top always follows it."
                findings.at("threats", position).warn("no_barrier", message)
        _check_escalations(self, known, findings.at("escalations"))


def barriers_of(model: BowTie) -> list[str]:
    """The barriers and then the controls, each once, in the order of first use."""
    lines: list[Threat | Consequence] = [*model.threats, *model.consequences]
    lists = [*(line.barriers for line in lines), *(each.controls for each in model.escalations)]
    return list(dict.fromkeys(name for names in lists for name in names))


def inputs_of(model: BowTie) -> dict[str, list[str]]:
    """What each gate or escalated barrier rests on."""
    inputs = {gate.id: list(gate.inputs) for gate in model.gates}
    for each in model.escalations:
        inputs.setdefault(each.barrier, []).extend([each.id, *each.controls])
    return inputs


def _check_lines(
    lines: Sequence[Threat | Consequence], kind: str, known: Collection[str], findings: Findings
) -> None:
    findings.require_unique_ids(lines, kind)
    for position, line in enumerate(lines):
        said = f"{kind} {quote(line.id)} has the barrier"
        _check_names(line.barriers, said, known, findings.at(position, "barriers"))


def _check_names(names: list[str], said: str, known: Collection[str], findings: Findings) -> None:
    for position, name in enumerate(names):
        if name not in known:
            findings.at(position).unknown(name, known, said=said, kind=_KIND)
        elif name in names[:position]:
            findings.at(position).warn(
                "repeated_barrier",
                f"{said} {quote(name)} again. It fails only once, so the repeat adds no "
                "protection. If there are two, give each an id of its own.",
            )


def _check_escalations(model: BowTie, known: Collection[str], findings: Findings) -> None:
    places: dict[tuple[str, str], int] = {}
    for position, each in enumerate(model.escalations):
        here, subject = findings.at(position), f"Escalation {quote(each.id)}"
        if each.id not in known:
            here.at("id").unknown(each.id, known, said="An escalation is", kind=_KIND)
        if each.barrier not in known:
            here.at("barrier").unknown(each.barrier, known, said=f"{subject} defeats", kind=_KIND)
        _check_names(each.controls, f"{subject} has the control", known, here.at("controls"))
        if places.setdefault((each.id, each.barrier), position) != position:
            message = f"{subject} of {quote(each.barrier)} is listed more than once."
            here.at("id").error("duplicate_id", message)
    if model.escalations and not any(error.code == "cycle" for error in findings.errors):
        inputs = inputs_of(model)
        # The gates alone have no cycle, so one of a cycle's members is escalated.
        positions = dict.fromkeys(inputs, len(model.escalations))
        positions |= {barrier: position for (_, barrier), position in reversed(places.items())}
        check_acyclic(inputs, positions, findings, "barrier")
