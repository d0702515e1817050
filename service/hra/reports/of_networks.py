"""The report of /posterior."""

from hra import network
from hra.core.findings import Findings
from hra.network.nodes import KINDS, adverse_index, all_states
from hra.network.subject import network_of
from hra.reports.content import Figure, Report, Sheet, chance, label, leading, sheet_of
from hra.reports.drawing import charts, networks


def posterior(query: network.Query, result: network.Result) -> Report:
    nodes = network_of(query, Findings())[0].nodes
    states = {n.id: query.rank_by.get(n.id) or all_states(n)[adverse_index(n)] for n in nodes}
    by_id, ranking = {node.id: node for node in result.nodes}, result.ranking or []
    path = (result.target.dominant_path if result.target else None) or []
    risen = [each for each in ranking if each.ratio_of_change > 0]

    def chances(name: str) -> list[float]:
        return [each[states[name]] for each in (by_id[name].prior, by_id[name].posterior) if each]

    def figures() -> list[Figure]:
        notes = {name: " → ".join(f"{p:.2g}" for p in chances(name)) for name in by_id}
        order = [each.id for each in ranking] or list(by_id)
        kept = list(dict.fromkeys([*path[::-1], *query.evidence, *order, *by_id]))[:30]
        at = {name: number for number, name in enumerate(kept)}
        boxes = [networks.Node(n, states[n], notes[n], n in query.evidence) for n in kept]
        arcs = [(at[p], at[n.id]) for n in nodes for p in n.parents if p in at and n.id in at]
        svg = networks.diagram("The network", boxes, arcs, [at[n] for n in path if n in at])
        drawn = [Figure("The network", svg, leading(len(kept), len(nodes), "nodes"))]
        series = {"Prior": [chances(name)[0] for name in order]} if ranking else {}
        series["Posterior"] = [chances(name)[-1] for name in order]
        labels = [f"{name}: {states[name]}" for name in order]
        drawn.append(
            charts.bars(
                "Priors and posteriors",
                "Probability",
                labels,
                series,
                "Of the state by which each node is ranked.",
            )
        )
        if risen:
            rows = [(label(each), each.ratio_of_change) for each in risen]
            drawn.append(
                charts.pareto(
                    "Pareto chart of the ratios of change",
                    "all rises",
                    rows,
                    "",
                )
            )
        return drawn

    findings = [
        "Given the evidence, “{}: {}” rises most, from {:.3g} to {:.3g}.".format(
            each.id, each.state, *chances(each.id)
        )
        for each in risen[:1]
    ]
    if target := result.target:
        hep = (
            ""
            if target.posterior_hep is None
            else f", which stands for a HEP of {target.posterior_hep:.3g}"
        )
        findings.append(
            f"The chance of “{target.node}: {target.state}” is now {chance(target.posterior)}{hep}."
        )
    findings += [f"The dominant path is {' → '.join(path)}."] * (len(path) > 1)
    if (check := result.verification) and check.agrees is not None:
        findings.append(f"{check.engine} {'agrees' if check.agrees else 'does NOT agree'}.")
    probabilities = [
        [
            n.id,
            state,
            n.prior[state] if n.prior else None,
            p,
            n.ratio_of_change[state] if n.ratio_of_change else None,
        ]
        for n in result.nodes
        for state, p in n.posterior.items()
    ]
    definitions = [
        [
            n.id,
            n.name,
            "; ".join(all_states(n)),
            "; ".join(n.parents),
            next(k for k in KINDS if getattr(n, k)),
        ]
        for n in nodes
    ]
    reports = [
        (name, ", ".join(f"{s}: {x:g}" for s, x in by.items()))
        for name, by in query.likelihoods.items()
    ]
    return Report(
        "Diagnosis on a Bayesian network",
        findings or [f"These are the probabilities of {len(nodes):,} nodes."],
        figures,
        [
            Sheet(
                "Probabilities",
                ["Node", "State", "Prior", "Posterior", "Ratio of change"],
                probabilities,
            ),
            sheet_of(
                "Ranking",
                ranking,
                Node="id",
                State="state",
                Ratio_of_change="ratio_of_change",
                Rank="rank",
                Cumulative_share="cumulative_share",
            ),
            sheet_of(
                "Arcs",
                result.arcs or (),
                Parent="parent",
                Child="child",
                Mutual_information="mutual_information",
            ),
        ],
        [
            Sheet(
                "Evidence", ["Node", "State or likelihoods"], [*query.evidence.items(), *reports]
            ),
            Sheet("Nodes", ["Node", "Name", "States", "Parents", "Kind"], definitions),
        ],
        "Exact inference by a junction tree. The natural logarithm of the evidence's probability "
        f"is {result.log_probability_of_evidence:.6g}.",
    )
