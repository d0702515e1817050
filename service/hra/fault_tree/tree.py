"""A fault tree, and its checks."""

from collections.abc import Collection
from typing import Annotated

from pydantic import ConfigDict, Field, StrictBool

from hra.core.findings import Findings
from hra.core.graph import check_acyclic
from hra.core.logic import Logic, check_logic
from hra.core.request import Input
from hra.core.schema import Id, Identified, NonNegative, Probability
from hra.core.wording import nearest, quote
from hra.evidence.judgements import Judgements
from hra.fault_tree.hfacs import STANDARD_LEVELS, HfacsCategory, classify

_SOURCES = ("probability", "rate", "possibility", "state")


class Classified(Identified, Input):
    hfacs: Id | None = None
    """A standard HFACS category, such as `decision_errors`, or one of `hfacs_categories`."""


class Gate(Logic, Classified):
    """An event that follows from others."""

    inputs: Annotated[list[Id], Field(min_length=1)]
    """The ids of gates and events."""


class Event(Classified):
    """A basic event. It has one of the fields below, or is an item of the tree's `judgements`."""

    probability: Probability | None = None
    """The chance that it occurs."""
    rate: NonNegative | None = None
    """A constant failure rate. The chance is 1 - exp(-rate * mission_time)."""
    possibility: Probability | None = None
    """A failure possibility, which Onisawa's formula turns into a probability."""
    state: StrictBool | None = None
    """For a house event: whether it holds. It is then in no cut set."""


class Tree(Input):
    """A fault tree."""

    model_config = ConfigDict(title="FaultTree")

    top: Id
    """The gate to analyse."""
    gates: list[Gate]
    """The gates, in any order. Gates and events share one set of ids."""
    events: Annotated[list[Event], Field(min_length=1)]
    """The basic events."""
    mission_time: NonNegative | None = None
    """The time at risk, in the unit that the rates are per."""
    judgements: Judgements | None = None
    """A /fuse/pairwise request, whose items give events their probabilities."""
    hfacs_categories: list[HfacsCategory] = []
    """HFACS categories of your own, beside the standard 19."""

    def _check(self, findings: Findings) -> None:
        gates = findings.at("gates").require_unique_ids(self.gates, "Gate")
        events = findings.at("events").require_unique_ids(self.events, "Event")
        for name in sorted(gates.keys() & events.keys(), key=events.__getitem__):
            message = f"{quote(name)} is both a gate and an event."
            findings.at("events", events[name], "id").error("duplicate_id", message)
        known = gates | events
        if self.top not in known:
            findings.at("top").unknown(self.top, gates, said="The top is", kind="a gate")
        for position, gate in enumerate(self.gates):
            _check_gate(gate, known, findings.at("gates", position))
        check_acyclic(
            {gate.id: gate.inputs for gate in self.gates}, gates, findings.at("gates"), "inputs"
        )
        _check_events(self, findings)
        _check_categories(self, findings)


def _check_gate(gate: Gate, known: Collection[str], findings: Findings) -> None:
    subject, seen = f"Gate {quote(gate.id)}", set()
    check_logic(gate, len(gate.inputs), findings, subject)
    for position, name in enumerate(gate.inputs):
        if name not in known:
            here = findings.at("inputs", position)
            here.unknown(name, known, said=f"{subject} has the input", kind="a gate or an event")
        elif name in seen:
            # Only where inputs are counted is it unclear what a repeat means.
            here, message = findings.at("inputs", position), f"{subject} lists {quote(name)} again."
            if gate.type in ("atleast", "xor"):
                here.error("duplicate_id", message)
            else:
                here.warn("unused", message)
        seen.add(name)


def _check_events(tree: Tree, findings: Findings) -> None:
    judged: Collection[str] = ()
    if tree.judgements is not None:
        tree.judgements._check(findings.at("judgements"))
        judged = {item for comparison in tree.judgements.comparisons for item in comparison.items}
    for position, event in enumerate(tree.events):
        given = sum([getattr(event, source) is not None for source in _SOURCES])
        if given == 1 and event.id not in judged:
            continue
        here, subject = findings.at("events", position), f"Event {quote(event.id)}"
        if given == 1:
            here.warn(
                "unused", f"{subject} has its own probability, which wins over the judgements."
            )
        elif given or event.id not in judged:
            unjudged = " is no item of the judgements, so it" if judged and not given else ""
            here.require_one_of(event, *_SOURCES, subject=subject + unjudged)
    if tree.mission_time is None and any(event.rate is not None for event in tree.events):
        findings.at("mission_time").error("missing", 'Events with a "rate" need a "mission_time".')


def _check_categories(tree: Tree, findings: Findings) -> None:
    own = findings.at("hfacs_categories").require_unique_ids(tree.hfacs_categories, "Category")
    for field, things in (("gates", tree.gates), ("events", tree.events)):
        for position, thing in enumerate(things):
            if thing.hfacs is not None and classify(thing.hfacs, tree.hfacs_categories)[1] is None:
                likely = nearest(thing.hfacs, [*own, *STANDARD_LEVELS])
                findings.at(field, position, "hfacs").warn(
                    "unknown_category",
                    f'{quote(thing.hfacs)} is neither standard nor in "hfacs_categories", so it is '
                    "in no level." + (f" Did you mean {quote(likely)}?" if likely else ""),
                )
