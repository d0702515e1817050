"""A fault tree as a network (Liu et al., 2022, section 3.4)."""

from pydantic import ConfigDict

from hra.core.findings import Findings
from hra.core.logic import Logic
from hra.core.request import Input
from hra.core.schema import Id, Probability
from hra.core.wording import quote
from hra.fault_tree import events
from hra.fault_tree.tree import Gate, Tree
from hra.network.nodes import YES_NO, Node, NoisyOr


class NoisyGate(Input):
    """How one gate becomes a leaky noisy-OR."""

    links: dict[Id, Probability] = {}
    """By input. By default its `possibility` or its judged global weight, or else 1 for a gate."""
    leak: Probability = 0.0
    """The chance that a cause outside the tree sets the gate."""


class MappedTree(Tree):
    """A fault tree, and how to map its gates."""

    model_config = ConfigDict(title="MappedFaultTree")

    noisy_or: dict[Id, NoisyGate] = {}
    """The gates to map as leaky noisy-ORs. The others keep their logic."""

    def _check(self, findings: Findings) -> None:
        super()._check(findings)
        gates, findings = {gate.id: gate for gate in self.gates}, findings.at("noisy_or")
        findings.require_keys_in(self.noisy_or, gates, said="A noisy-OR is for", kind="a gate")
        for name, noisy in self.noisy_or.items():
            if gate := gates.get(name):
                said, here = f"Gate {quote(name)} has a link from", findings.at(name)
                here.at("links").require_keys_in(
                    noisy.links, gate.inputs, said=said, kind="its input"
                )
                if gate.type != "or":
                    message = (
                        f'Gate {quote(name)} is "{gate.type}", but any one input may now set it.'
                    )
                    here.warn("logic_replaced", message)


def nodes_of(tree: MappedTree, findings: Findings) -> list[Node]:
    weighing = events.weigh_judgements(tree, findings)
    weights = dict.fromkeys((gate.id for gate in tree.gates), 1.0)
    weights |= {item.id: item.global_weight for item in weighing.items} if weighing else {}
    weights |= {
        event.id: event.possibility for event in tree.events if event.possibility is not None
    }
    roots = [
        Node(id=event.id, name=event.name, states=YES_NO, probabilities=[p, 1 - p])
        for event, p in zip(tree.events, events.probabilities(tree, weighing), strict=True)
    ]
    gates = [_node(gate, tree.noisy_or.get(gate.id), weights, findings) for gate in tree.gates]
    findings.raise_errors()
    return roots + gates


def _node(
    gate: Gate, noisy: NoisyGate | None, weights: dict[str, float], findings: Findings
) -> Node:
    parents = list(dict.fromkeys(gate.inputs))
    if noisy is None:
        logic = Logic(type=gate.type, min=gate.min)
        return Node(id=gate.id, name=gate.name, states=YES_NO, parents=parents, gate=logic)
    links = {}
    for parent in parents:
        if (link := noisy.links.get(parent, weights.get(parent))) is not None:
            links[parent] = link
        else:
            message = (
                f"Event {quote(parent)} has no weight to be its link to {quote(gate.id)}. Give one."
            )
            findings.at("noisy_or", gate.id, "links", parent).error("missing", message)
    noisy_or = NoisyOr(links=links, leak=noisy.leak)
    return Node(id=gate.id, name=gate.name, states=YES_NO, parents=parents, noisy_or=noisy_or)
