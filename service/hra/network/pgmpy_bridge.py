"""pgmpy, as a second engine and as a partner. It is slow to load, so it is imported on demand."""

import warnings
from collections.abc import Hashable, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import invalid
from hra.core.findings import Findings
from hra.core.request import admit
from hra.core.wording import quote
from hra.inference.marginals import Beliefs, Observations
from hra.inference.ordering import best_order
from hra.inference.tables import Tables
from hra.network.model import Network
from hra.network.plain import plain_nodes
from hra.network.result import Verification

_AGREEMENT = 1e-9
# pgmpy multiplies plain numbers, so it cannot be trusted near the smallest float.
_LEAST_LOG_EVIDENCE = -500


def to_pgmpy(network: Network) -> Any:
    """The network as a `pgmpy.models.DiscreteBayesianNetwork`.

    Every node becomes a table. One with too many parents for that becomes a chain of helper nodes.
    """
    network, findings, _ = admit(network)
    nodes = plain_nodes(network, findings)
    states: dict[Hashable, list[str]] = {node.id: node.states for node in nodes}
    return _model([(node.id, node.parents, node.table) for node in nodes], states)


def from_pgmpy(model: Any) -> Network:
    """A `pgmpy.models.DiscreteBayesianNetwork` as a network. Names and states become text."""
    tables = {cpd.variable: cpd for cpd in model.get_cpds()}
    nodes = []
    for name in model.nodes():
        cpd = tables.get(name)
        if cpd is None or set(cpd.variables[1:]) != set(model.get_parents(name)):
            raise invalid("missing", f"Node {quote(str(name))} has no table over its parents.")
        for parent in cpd.variables[1:]:
            if parent in tables and cpd.state_names[parent] != tables[parent].state_names[parent]:
                message = f"Node {quote(str(name))} has other states for {quote(str(parent))}."
                raise invalid("wrong_shape", f"{message} List them as the parent's own table does.")
        nodes.append(
            {
                "id": str(name),
                "states": [str(state) for state in cpd.state_names[name]],
                "parents": [str(parent) for parent in cpd.variables[1:]],
                "table": cpd.get_values().T.tolist(),
            }
        )
    return Network.model_validate({"nodes": nodes})


def verify(
    network: Tables, seen: Observations, before: Beliefs | None, after: Beliefs, findings: Findings
) -> Verification:
    engine = f"pgmpy {version('pgmpy')}"
    if obstacle := _obstacle(network, after):
        findings.warn("not_verified", f"The answer was not verified: {obstacle}.")
        return Verification(engine=engine, agrees=None, max_difference=None)
    gaps = _gaps(network, seen, after)
    if before is not None and before is not after:
        gaps += _gaps(network, Observations(), before)
    difference = float(np.nan_to_num(gaps, nan=1).max(initial=0))
    if difference > _AGREEMENT:
        message = f"pgmpy differs by up to {difference:.3g}. Do not rely on this answer."
        findings.warn("verification_failed", message)
    return Verification(engine=engine, agrees=difference <= _AGREEMENT, max_difference=difference)


def _obstacle(network: Tables, after: Beliefs) -> str | None:
    if len(network.tables) > limits.VERIFIED_NODES:
        return f"the model is too large for pgmpy, with over {limits.VERIFIED_NODES} variables"
    families = [(*parents, variable) for variable, parents in enumerate(network.parents)]
    sizes = [table.shape[-1] for table in network.tables]
    if best_order(families, sizes, limits.VERIFIED_CELLS) is None:
        return f"the model is too large for pgmpy, with over {limits.VERIFIED_CELLS:,} cells"
    if after.log_evidence < _LEAST_LOG_EVIDENCE:
        return "the evidence is so improbable that pgmpy would underflow"
    return None


def _gaps(network: Tables, seen: Observations, ours: Beliefs) -> list[float]:
    families = [
        (str(variable), [str(parent) for parent in parents], table)
        for variable, (parents, table) in enumerate(
            zip(network.parents, network.tables, strict=True)
        )
    ]
    evidence = {str(variable): state for variable, state in seen.states.items()}
    # A likelihood is the same as an observed child that has it as its table.
    for variable, likelihood in seen.likelihoods.items():
        report = f"report on {variable}"
        families.append((report, [str(variable)], np.column_stack([likelihood, 1 - likelihood])))
        evidence[report] = 0
    model = _model(families, {})
    from pgmpy.inference import VariableElimination

    engine = VariableElimination(model)
    return [
        np.abs(engine.query([str(v)], evidence, show_progress=False).values - marginal).max()
        for v, marginal in ours.marginals.items()
        if v not in seen.states
    ]


def _model(
    families: Sequence[tuple[str, list[str], Floats]], states: dict[Hashable, list[str]]
) -> Any:
    with warnings.catch_warnings():
        # Loading pgmpy sets off its own deprecation warnings.
        warnings.simplefilter("ignore", FutureWarning)
        import pgmpy.inference  # noqa: F401
        from pgmpy.factors.discrete import TabularCPD
        from pgmpy.models import DiscreteBayesianNetwork

    model = DiscreteBayesianNetwork()
    model.add_nodes_from(name for name, _, _ in families)
    model.add_edges_from([(parent, name) for name, parents, _ in families for parent in parents])
    model.add_cpds(
        *(
            TabularCPD(
                name,
                table.shape[-1],
                table.reshape(-1, table.shape[-1]).T,
                evidence=parents or None,
                evidence_card=table.shape[:-1] or None,
                state_names={each: states[each] for each in (name, *parents)} if states else {},
            )
            for name, parents, table in families
        )
    )
    return model
