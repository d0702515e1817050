"""The report of /posterior."""

from collections.abc import Sequence
from dataclasses import dataclass

from hra import network
from hra.core.findings import Findings
from hra.network.nodes import KINDS, Node, adverse_index, all_states
from hra.network.result import NodeResult, RankedNode, TargetResult
from hra.network.subject import network_of
from hra.reports import notes
from hra.reports.cells import Term, shown, shown_alike
from hra.reports.content import (
    Figure,
    Report,
    Sheet,
    label,
    named,
    or_undefined,
    sheet_of,
    without_empty_columns,
)
from hra.reports.drawing import charts, networks
from hra.reports.phrases import counted, descending, each, foremost, leaders, leading, moves, quoted

_MOST_NODES_DRAWN, _LONGEST_PATH_TOLD = 30, 10
_KINDS = {
    "probabilities": "given probabilities",
    "opinions": "experts' opinions",
    "rows": "table",
    "noisy_or": "noisy-OR",
    "noisy_max": "noisy-MAX",
}
_RATIO = "The ratio of change is (posterior - prior) / prior."


@dataclass(frozen=True)
class _State:
    """One state of a node."""

    node: NodeResult
    name: str

    @property
    def label(self) -> str:
        return f"{label(self.node)}: {self.name}"

    @property
    def prior(self) -> float:
        return (self.node.prior or self.node.posterior)[self.name]

    @property
    def posterior(self) -> float:
        return self.node.posterior[self.name]


def posterior(query: network.Query, result: network.Result) -> Report:
    nodes = network_of(query, Findings())[0].nodes
    states = {
        node.id: _State(
            outcome, query.rank_by.get(node.id) or all_states(node)[adverse_index(node)]
        )
        for node, outcome in zip(nodes, result.nodes, strict=True)
    }
    unobserved = [n.id for n in nodes if n.ranked and n.id not in query.evidence]
    ranked = [states[name] for name in [node.id for node in result.ranking or ()] or unobserved]
    if not result.ranking:
        ranked = descending(ranked, lambda state: state.posterior)
    risen = [node for node in result.ranking or () if node.ratio_of_change > 0]
    diagnosis = _diagnosis(query, result, [states[name] for name in unobserved], risen)
    diagnosis += _assumption(query, nodes)
    findings = diagnosis
    if not (result.target or _has_evidence(query)):
        priors = f"No evidence was given, so these are the priors of {counted(len(nodes), 'node')}."
        findings = [priors, *diagnosis]
    if target := result.target:
        outcome = _outcome(query, target, _State(states[target.node].node, target.state))
        findings = [outcome, *diagnosis, *_path(result, target, states)]
    evidence = (
        f" The natural logarithm of the evidence's probability is "
        f"{result.log_probability_of_evidence:.6g}."
    )
    return Report(
        "Diagnosis on a Bayesian network",
        findings + _verification(result),
        lambda: [
            _diagram(query, result, nodes, states, ranked),
            *_bars(query, ranked),
            *_pareto(risen),
        ],
        _results(result),
        [*_inputs(query, nodes), notes.sheet(query)],
        "Exact inference by a junction tree. A node is ranked by its adverse state, unless the "
        "request names another." + evidence * _has_evidence(query),
    )


def _has_evidence(query: network.Query) -> bool:
    return bool(query.evidence or query.likelihoods)


def _compares(query: network.Query) -> bool:
    return query.prior and _has_evidence(query)


def _outcome(query: network.Query, target: TargetResult, state: _State) -> str:
    name, seen = quoted(state.label), query.evidence.get(target.node)
    if seen is not None:
        said = f"{name} was observed."
        if seen != target.state:
            said = f"{name} is ruled out, since {quoted(seen)} was observed."
        if target.prior is not None:
            hep = f", which stands for a HEP of {shown(target.prior_hep)}"
            hep *= target.prior_hep is not None
            said += f" Before the evidence, its chance was {shown(target.prior)}{hep}."
        return said
    given = "Given the evidence, the" if _has_evidence(query) else "The"
    chance = moves(state.prior, state.posterior) if _compares(query) else ""
    said = f"{given} chance of {name} {chance or f'is {shown(state.posterior)}'}."
    if target.posterior_hep is None:
        return said
    if chance and target.prior_hep is not None:
        return f"{said} The HEP that it stands for {moves(target.prior_hep, target.posterior_hep)}."
    return f"{said} That stands for a HEP of {shown(target.posterior_hep)}."


def _diagnosis(
    query: network.Query,
    result: network.Result,
    unobserved: Sequence[_State],
    risen: Sequence[RankedNode],
) -> list[str]:
    if not unobserved:
        return ["No node is left to rank: each is observed, or kept out of the ranking."]
    found, firsts = [], {node.id for node in risen if node.rank == 1}
    noun = "ranked state" if query.rank_by else "adverse state"
    if first := [state for state in unobserved if state.node.id in firsts]:
        which = " that the evidence raises by the greatest factor"
        whose = "its chance" if len(first) == 1 else "the chance of the first"
        found.append(
            f"{foremost(noun, [state.label for state in first], which)}: "
            f"{whose} {moves(first[0].prior, first[0].posterior)}."
        )
    elif result.ranking:
        found.append(f"The evidence makes no {noun} of an unobserved node more likely.")
    likeliest = leaders(unobserved, lambda state: state.posterior)
    which = " among the unobserved nodes" * bool(query.evidence)
    if not likeliest[0].posterior:
        found.append(f"Every {noun}{which} has a chance of 0.")
    elif likeliest != first:
        found.append(
            f"{foremost(f'likeliest {noun}', [state.label for state in likeliest], which)} "
            f"(chance {shown(likeliest[0].posterior)}{each(likeliest)})."
        )
    return found


def _assumption(query: network.Query, nodes: Sequence[Node]) -> list[str]:
    """A file names no adverse states, and its first ones may well be the good ones."""
    settled = {*query.rank_by, *query.evidence}
    is_assumed = any(
        node.ranked
        and not (node.adverse or node.noisy_max or node.id in settled)
        and node.states[0].casefold() not in ("yes", "true")
        for node in nodes
    )
    return ["Where the request names no adverse state, a node's first is taken."] * is_assumed


def _path(result: network.Result, target: TargetResult, states: dict[str, _State]) -> list[str]:
    if len(path := target.dominant_path or []) < 2:
        return []
    steps = [quoted(states[name].node) for name in path]
    if len(steps) > _LONGEST_PATH_TOLD:
        steps[1 : 2 - _LONGEST_PATH_TOLD] = [f"({len(steps) - _LONGEST_PATH_TOLD + 1:,} more)"]
    is_tied = any(warning.code == "dominant_path_tied" for warning in result.warnings)
    return [
        f"The dominant path, the strongest chain of influence, is {' → '.join(steps)}."
        + " Another ties with it." * is_tied
    ]


def _verification(result: network.Result) -> list[str]:
    if (check := result.verification) is None:
        return []
    verdict = {True: "agrees", False: "does NOT agree", None: "could not check this"}[check.agrees]
    return [f"A second engine, {check.engine}, {verdict}."]


def _diagram(
    query: network.Query,
    result: network.Result,
    nodes: Sequence[Node],
    states: dict[str, _State],
    ranked: Sequence[_State],
) -> Figure:
    aim = {result.target.node: result.target.state} if result.target else {}
    path = (result.target.dominant_path if result.target else None) or []
    by_interest = [*aim, *path[::-1], *query.evidence, *(s.node.id for s in ranked), *states]
    kept = list(dict.fromkeys(by_interest))[:_MOST_NODES_DRAWN]
    numbers = {name: number for number, name in enumerate(kept)}
    told = [
        _State(states[name].node, query.evidence.get(name) or aim.get(name) or states[name].name)
        for name in kept
    ]
    chances = shown_alike([chance for state in told for chance in (state.prior, state.posterior)])
    boxes = [
        networks.Node(
            label(state.node),
            state.name,
            f"{before} → {after}" if _compares(query) else after,
            state.node.id in query.evidence,
        )
        for state, before, after in zip(told, chances[::2], chances[1::2], strict=True)
    ]
    drawn = [node for node in nodes if node.id in numbers]
    arcs = [(numbers[p], numbers[n.id]) for n in drawn for p in n.parents if p in numbers]
    bold = [numbers[name] for name in path if name in kept and len(path) > 1]
    svg, count = networks.diagram("The network", boxes, arcs, bold)
    caption = (
        "Each node shows the chance of the state in italics"
        + ", before and after the evidence" * _compares(query)
        + "."
        + " Observed nodes are shaded." * bool(query.evidence)
        + " The dominant path is bold." * bool(bold)
        + leading(count, len(nodes), "nodes")
    )
    return Figure("The network", svg, caption)


def _bars(query: network.Query, ranked: Sequence[_State]) -> list[Figure]:
    if not ranked:
        return []
    series = {"Prior": [state.prior for state in ranked]} if _compares(query) else {}
    series["Posterior"] = [state.posterior for state in ranked]
    title, order = "Probabilities", "The likeliest is first."
    if _compares(query):
        title, order = "Priors and posteriors", "The greatest ratio of change is first."
    return [charts.bars(title, "Probability", [state.label for state in ranked], series, order)]


def _pareto(risen: Sequence[RankedNode]) -> list[Figure]:
    if len(rows := [(label(node), node.ratio_of_change) for node in risen]) < 2:
        return []
    return [charts.pareto("Pareto chart of the ratios of change", "all rises", rows, _RATIO)]


def _results(result: network.Result) -> list[Sheet]:
    probabilities = [
        [
            *(named(node), state, node.prior[state] if node.prior else None, chance),
            or_undefined(node.ratio_of_change[state]) if node.ratio_of_change else None,
        ]
        for node in result.nodes
        for state, chance in node.posterior.items()
    ]
    ranking = [
        [named(node), node.state, node.ratio_of_change, node.rank, node.cumulative_share]
        for node in result.ranking or ()
    ]
    return [
        Sheet(
            "Probabilities",
            ["Node", "State", "Prior", "Posterior", "Ratio of change"],
            probabilities,
            _RATIO * (result.ranking is not None),
            alike=range(2, 4),
        ),
        without_empty_columns(
            Sheet(
                "Ranking", ["Node", "State", "Ratio of change", "Rank", "Cumulative share"], ranking
            )
        ),
        sheet_of(
            "Arcs",
            result.arcs or (),
            "Mutual information, in nats, is how much a parent tells of its child, before the "
            "evidence.",
            Parent="parent",
            Child="child",
            Mutual_information="mutual_information",
        ),
    ]


def _inputs(query: network.Query, nodes: Sequence[Node]) -> list[Sheet]:
    reports = [
        (name, ", ".join(f"{state}: {x:g}" for state, x in by.items()))
        for name, by in query.likelihoods.items()
    ]
    definitions = [
        [
            *(node.id, node.name, "; ".join(all_states(node)), "; ".join(node.parents)),
            next(Term(kind, _KINDS.get(kind, kind)) for kind in KINDS if getattr(node, kind)),
        ]
        for node in nodes
    ]
    return [
        Sheet("Evidence", ["Node", "State or likelihoods"], [*query.evidence.items(), *reports]),
        Sheet("Nodes", ["Node", "Name", "States", "Parents", "Kind"], definitions),
    ]
