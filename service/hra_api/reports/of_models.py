"""The reports of /fault-tree and /posterior."""

from hra import fault_tree, network
from hra.core.findings import Findings
from hra.core.wording import quote_all
from hra.fault_tree.result import MinimalSets
from hra.network.nodes import KINDS, adverse_index, all_states
from hra.network.subject import network_of
from hra_api.reports import charts, decisions, diagrams, of_judgements, of_studies
from hra_api.reports.content import Figure, Report, Sheet, label, sheet_of


def tree(study: fault_tree.Study, result: fault_tree.Result) -> Report:
    important = sorted(
        (e for e in result.events if (e.fussell_vesely or 0) > 0),
        key=lambda e: -(e.fussell_vesely or 0),
    )

    def figures() -> list[Figure]:
        drawn = diagrams.fault_tree(study, {event.id: event.probability for event in result.events})
        if result.cut_sets and (
            sets := [
                (" & ".join(s.events), s.probability, s.probability, s.probability)
                for s in result.cut_sets.sets[:15]
                if s.probability
            ]
        ):
            caption = f"The leading {len(sets)} of {result.cut_sets.count:,}."
            drawn.append(charts.ranked("Most probable cut sets", "Probability", sets, caption))
        if important:
            rows = [(label(event), event.fussell_vesely or 0) for event in important]
            drawn.append(
                charts.pareto(
                    "Pareto chart of the events",
                    "the summed Fussell-Vesely importance",
                    rows,
                    "The dotted line marks 80%.",
                )
            )
        return (
            drawn
            + ([of_studies.psf_figure(result.psfs)] if result.psfs else [])
            + decisions.figures(result)
        )

    groups = [*result.hfacs.levels, *result.hfacs.categories] if result.hfacs else []
    events = [
        [
            e.id,
            e.name,
            e.task,
            e.depends_on and f"{e.depends_on.event} ({e.depends_on.level})",
            e.error_factor,
            e.hfacs,
        ]
        for e in study.events
    ]
    return Report(
        f"Fault tree: {result.top}",
        _tree_findings(result, important[0].id if important else None),
        figures,
        [
            sheet_of(
                "Events",
                result.events,
                Event="id",
                Probability="probability",
                Birnbaum="birnbaum",
                Fussell_Vesely="fussell_vesely",
                Posterior="posterior",
                RAW="raw",
                RRW="rrw",
            ),
            _sets("Cut sets", result.cut_sets),
            _sets("Path sets", result.path_sets),
            sheet_of(
                "Gate probabilities", result.gates or (), Gate="id", Probability="probability"
            ),
            sheet_of(
                "HFACS",
                groups,
                Level_or_category="id",
                Any_member="probability",
                Top_without="top_without",
                Share_of_risk="fussell_vesely",
            ),
            *of_studies.psf_sheets(result.psfs or []),
            *decisions.sheets(result),
        ],
        [
            Sheet(
                "Gates",
                ["Gate", "Name", "Type", "Min", "Inputs"],
                [[g.id, g.name, g.type, g.min, "; ".join(g.inputs)] for g in study.gates],
            ),
            Sheet(
                "Event definitions",
                ["Event", "Name", "Task", "Depends on", "Error factor", "HFACS"],
                events,
            ),
            *([of_studies.task_weights(study.bn_slim)] if study.bn_slim else []),
            *([of_judgements.matrices(study.judgements)] if study.judgements else []),
        ],
        f"A binary decision diagram of the tree; the probability is {result.method}. "
        "Events are independent, but "
        "for shared PSFs and declared THERP dependence."
        + ("" if study.mission_time is None else f" The mission time is {study.mission_time:g}."),
    )


def _tree_findings(result: fault_tree.Result, most_important: str | None) -> list[str]:
    findings = [f"The probability of “{result.top}” is {result.probability:.3g}."]
    if errors := result.standard_errors:
        findings.append(f"It is sampled, with a standard error of {errors.probability:.2g}.")
    if f"{result.probability:.3g}" != f"{result.probability_independent:.3g}":
        findings.append(
            "Ignoring the dependence between events would give "
            f"{result.probability_independent:.3g}."
        )
    findings += decisions.findings(result)
    if (cut_sets := result.cut_sets) and cut_sets.sets and cut_sets.sets[0].events:
        findings.append(
            f"Of {cut_sets.count:,} minimal cut sets, "
            f"the first listed is {quote_all(cut_sets.sets[0].events)}."
        )
    if most_important:
        findings.append(
            f"No event has a greater Fussell-Vesely importance than “{most_important}”."
        )
    return findings + of_studies.leading_psf(result.psfs or [], "the top event")


def _sets(title: str, sets: MinimalSets | None) -> Sheet:
    rows = (
        [[len(each.events), "; ".join(each.events), each.probability] for each in sets.sets]
        if sets
        else []
    )
    if sets and sets.truncated:
        rows.append([None, f"({sets.count - len(sets.sets):,} more are not listed)", None])
    return Sheet(title, ["Order", "Events", "Probability"], rows)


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
        drawn = [
            diagrams.network(
                {n.id: n.parents for n in nodes},
                [*query.evidence, *order],
                notes,
                path,
                query.evidence,
            )
        ]
        series = {"Prior": [chances(name)[0] for name in order]} if ranking else {}
        series["Posterior"] = [chances(name)[-1] for name in order]
        labels = [f"{name}: {states[name]}" for name in order]
        drawn.append(
            charts.bars(
                "Priors and posteriors",
                "Probability",
                labels,
                series,
                "Of each node's adverse state.",
            )
        )
        if risen:
            rows = [(label(each), each.ratio_of_change) for each in risen]
            drawn.append(
                charts.pareto(
                    "Pareto chart of the ratios of change",
                    "all rises",
                    rows,
                    "The dotted line marks 80%.",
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
            f"The chance of “{target.node}: {target.state}” is now {target.posterior:.3g}{hep}."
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
