"""A network as nothing but full tables, which is all that other tools read."""

from dataclasses import dataclass
from itertools import zip_longest

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.wording import quote
from hra.network.model import Network
from hra.network.nodes import adverse_index, all_states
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
    ranked: bool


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

    plain = []
    for identity, parents, table, node in zip_longest(
        ids, built.parents, built.tables, network.nodes
    ):
        states = all_states(node) if node else [f"s{state}" for state in range(table.shape[-1])]
        adverse = (
            states[adverse_index(node)] if node and (node.adverse or adverse_index(node)) else None
        )
        names = [ids[parent] for parent in parents]
        plain.append(
            PlainNode(
                identity,
                node.name if node else None,
                states,
                adverse,
                names,
                table,
                bool(node and node.ranked),
            )
        )
    return plain
