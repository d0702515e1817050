"""A network as nothing but full tables, which is all that other tools read."""

from dataclasses import dataclass

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.wording import quote
from hra.network.model import Network
from hra.network.nodes import all_states
from hra.network.tabulation import tabulate

_LARGEST_TABLE_FOR_A_GATE = 2**13


@dataclass(frozen=True)
class PlainNode:
    id: str
    name: str | None
    states: list[str]
    adverse: str | None
    parents: list[str]
    table: Floats
    """An axis for each parent, and a last one for the node's own states."""


def plain_nodes(network: Network, findings: Findings) -> list[PlainNode]:
    """A checked network's nodes, then any helpers."""
    built = tabulate(network, findings, largest_unchained=_LARGEST_TABLE_FOR_A_GATE)
    if sum(table.size for table in built.tables) > limits.FILE_CELLS:
        raise limit_exceeded(f"The network's tables have over {limits.FILE_CELLS:,} cells.")

    ids = [node.id for node in network.nodes]
    taken = set(ids)
    for step, helped in enumerate(built.helped, 1):
        helper = f"{ids[helped]}_step_{step}"
        while helper in taken:
            helper += "_"
        taken.add(helper)
        ids.append(helper)
    for helped in dict.fromkeys(built.helped):
        findings.at("nodes", helped).warn(
            "helper_nodes",
            f"Node {quote(ids[helped])} has too many parents for one table. It is written as a "
            "chain of helper nodes, which changes no probability.",
        )

    labels = [(node.name, all_states(node), node.adverse) for node in network.nodes]
    labels += [
        (None, [f"s{i}" for i in range(t.shape[-1])], None) for t in built.tables[len(labels) :]
    ]
    return [
        PlainNode(identity, *label, [ids[parent] for parent in parents], table)
        for identity, label, parents, table in zip(
            ids, labels, built.parents, built.tables, strict=True
        )
    ]
