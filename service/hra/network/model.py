"""A network, and the checks of its structure."""

from typing import Annotated

from pydantic import Field

from hra.core.findings import Findings
from hra.core.graph import check_acyclic
from hra.core.request import Input
from hra.core.wording import quote
from hra.network.node_checks import NodeCheck
from hra.network.nodes import KINDS, Node, all_states

_HARMLESS = ("no", "false", "0", "none", "absent", "ok", "good", "normal", "adequate", "success")


class Network(Input):
    """A discrete Bayesian network."""

    nodes: Annotated[list[Node], Field(min_length=1)]
    """The nodes, in any order."""

    def _check(self, findings: Findings) -> None:
        findings = findings.at("nodes")
        positions = findings.require_unique_ids(self.nodes, "Node")
        states = states_by_node(self)
        for position, node in enumerate(self.nodes):
            here, subject = findings.at(position), f"Node {quote(node.id)}"
            sound = _check_names(node, states, here, subject)
            if (kind := here.require_one_of(node, *KINDS, subject=subject)) and sound:
                NodeCheck(node, [states[parent] for parent in node.parents], subject).run(
                    kind, here
                )
        _warn_of_doubtful_adverse_states(self.nodes, findings)
        check_acyclic(
            {node.id: node.parents for node in self.nodes}, positions, findings, "parents"
        )


def states_by_node(network: Network) -> dict[str, list[str]]:
    return {node.id: all_states(node) for node in network.nodes}


def _warn_of_doubtful_adverse_states(nodes: list[Node], findings: Findings) -> None:
    """The first state is adverse by default, which turns gates upside down for ["no", "yes"]."""
    logical = [node for node in nodes if node.gate or node.noisy_or or node.weighted]
    involved = {name for node in logical for name in (node.id, *node.parents)}
    for position, node in enumerate(nodes if involved else ()):
        if (
            node.id in involved
            and not (node.adverse or node.noisy_max)
            and node.states[0].lower() in _HARMLESS
        ):
            findings.at(position, "states").warn(
                "doubtful_adverse_state",
                f"Node {quote(node.id)} counts {quote(node.states[0])} as its adverse state, since "
                'that is its first. Set "adverse" to confirm or change this.',
            )


def _check_names(
    node: Node, states: dict[str, list[str]], findings: Findings, subject: str
) -> bool:
    """Whether the node's states and parents are sound enough to check its probabilities."""
    own, errors_before = all_states(node), len(findings.errors)
    is_distinct = len(set(own)) == len(own) and len(states.keys() & node.parents) == len(
        node.parents
    )
    if is_distinct and node.adverse in (None, *own):
        return True
    findings.at("states").require_unique(own, f"{subject}: the state")
    for parent, index in (
        findings.at("parents").require_unique(node.parents, f"{subject}: the parent").items()
    ):
        if parent not in states:
            said = f"{subject} has the parent"
            findings.at("parents", index).unknown(parent, states, said=said, kind="a node")
    if node.adverse is not None and node.adverse not in own:
        said = f"{subject} has the adverse state"
        findings.at("adverse").unknown(node.adverse, own, said=said, kind="one of its states")
    return len(findings.errors) == errors_before
