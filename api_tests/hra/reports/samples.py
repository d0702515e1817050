"""Requests for the tests of reports, awkward ones among them. All numbers are illustrative."""

import random
from dataclasses import dataclass

import lxml.html

from api_tests.support import example
from hra import evidence, fault_tree, network, slim
from hra.core.request import Input
from hra.core.schema import Answer
from hra.reports import of_judgements, of_networks, of_studies, of_trees, page
from hra.reports.content import Report
from hra_api import examples

METHODS = {
    "/slim": (slim.Study, slim.assess, of_studies.plain_slim),
    "/bn-slim": (slim.bn.Study, slim.bn.assess, of_studies.bn_slim),
    "/fault-tree": (fault_tree.Study, fault_tree.analyse, of_trees.tree),
    "/posterior": (network.Query, network.diagnose, of_networks.posterior),
    "/fuse": (evidence.Panel, evidence.fuse, of_judgements.fuse),
    "/fuse/pairwise": (evidence.Judgements, evidence.weigh, of_judgements.pairwise),
}
DOWNWARD = [{"sli": 1, "hep": 0.1}, {"sli": 9, "hep": 1e-5}]
UPWARD = [{"sli": 1, "hep": 1e-5}, {"sli": 9, "hep": 0.1}]


@dataclass
class Reported:
    request: Input
    answer: Answer
    report: Report

    @property
    def findings(self):
        return " ".join(self.report.findings)

    @property
    def sheets(self):
        sheets = (*self.report.results, *self.report.inputs)
        return {sheet.title: sheet for sheet in sheets if sheet.rows}

    @property
    def html(self):
        return page.as_html(self.report, self.request, self.answer).decode()

    @property
    def page(self):
        """Without the request, which is folded away."""
        tree = lxml.html.fromstring(self.html)
        for folded in tree.xpath("//details"):
            folded.drop_tree()
        return tree

    def column(self, title, header):
        sheet = self.sheets[title]
        return [row[list(sheet.header).index(header)] for row in sheet.rows]


def reported(route, body):
    kind, compute, build = METHODS[route]
    request = kind(**body)
    answer = compute(request)
    return Reported(request, answer, build(request, answer))


def study(ratings, calibration=DOWNWARD, **more):
    """`ratings` is {task: {PSF: rating}}, and the PSFs weigh the same."""
    psfs = list(next(iter(ratings.values())))
    return {
        "psfs": [{"id": psf} for psf in psfs],
        "weights": dict.fromkeys(psfs, 1),
        "calibration": calibration,
        "tasks": [{"id": task, "ratings": given} for task, given in ratings.items()],
    } | more


def operation(tasks, psfs, calibration=DOWNWARD, **more):
    prior = {"ratings": [3, 7], "probabilities": [0.5, 0.5]}
    return {
        "psfs": [{"id": psf, "prior": prior} for psf in psfs],
        "tasks": [{"id": task, "weights": dict.fromkeys(psfs, 1)} for task in tasks],
        "calibration": calibration,
    } | more


def tree(gates, events, **more):
    """`gates` is {id: (type, *inputs)}, the top first, and `events` {id: probability or fields}."""
    return {
        "top": next(iter(gates)),
        "gates": [
            {"id": g, "type": kind, "inputs": inputs} for g, (kind, *inputs) in gates.items()
        ],
        "events": [
            {"id": e} | (given if isinstance(given, dict) else {"probability": given})
            for e, given in events.items()
        ],
    } | more


def net(parents, prior=0.1, **more):
    """Noisy-ORs, from {node: its parents}."""
    nodes = [
        {"id": node, "states": ["yes", "no"], "parents": above}
        | (
            {"noisy_or": {"links": dict.fromkeys(above, 0.5)}}
            if above
            else {"probabilities": [prior, 1 - prior]}
        )
        for node, above in parents.items()
    ]
    return {"network": {"nodes": nodes}} | more


def panel(*scores):
    sources = [{"id": f"Expert {n}", "scores": given} for n, given in enumerate(scores, 1)]
    return {"frame": list(scores[0]), "rule": "mean", "sources": sources}


def judgements(items):
    matrix = [[1] * len(items)] * len(items)
    comparison = {"items": items, "matrices": {"Ann": matrix}}
    return {"experts": [{"id": "Ann", "credibility": 1}], "comparisons": [comparison]}


def with_labels(names):
    """A request for each route, in which the names are the ids."""
    draw, few = random.Random(0), names[:16]
    ratings = {name: {psf: draw.uniform(1, 9) for psf in few} for name in names}
    pairs = {f"{name}!": ("and", name, names[n - 1]) for n, name in enumerate(names)}
    parents = {
        name: draw.sample(names[max(n - 6, 0) : n], min(n, 2)) for n, name in enumerate(names)
    }
    return {
        "/slim": study(ratings, improvements={}),
        "/bn-slim": operation(names, few[:4], evidence={"total": True}),
        "/fault-tree": tree(
            {"top": ("or", *pairs)} | pairs, {name: 10 ** draw.uniform(-5, -1) for name in names}
        ),
        "/posterior": net(
            parents, evidence={names[-1]: "yes"}, target={"node": names[-1], "state": "yes"}
        ),
        "/fuse": panel(*({name: draw.random() for name in few} for _ in range(3))),
        "/fuse/pairwise": judgements(names[:9]),
    }


_LONG = "The tug driver fails to confirm with the flight deck that the parking brake is released "
LABELS = {
    "one": ["Only"],
    "alike": [f"{_LONG * 3}at stand {n} {_LONG}" for n in range(6)],
    "unbroken": [f"WWW_MOTOR_OPERATED_VALVE{'W' * 60}{n}" for n in range(8)],
    "cjk": [f"牽引車の運転者が操縦室にブレーキの解除を確認しない{n}" for n in range(7)],
    "many": [f"Item {n}" for n in range(90)],
}
EXAMPLES = {name: (route, example(name)) for route in METHODS for name in examples.for_route(route)}
AWKWARD = {
    f"{kind}{route.replace('/', '-')}": (route, body)
    for kind, names in LABELS.items()
    for route, body in with_labels(names).items()
} | {
    "zeros": ("/fault-tree", tree({"top": ("and", "a", "b")}, {"a": 0, "b": 0.5})),
    "extremes": ("/fault-tree", tree({"top": ("or", "a", "b")}, {"a": 1e-320, "b": 1})),
    "event-as-top": ("/fault-tree", tree({"g": ("or", "a")}, {"a": 0.1}) | {"top": "a"}),
    "logic-only": (
        "/fault-tree",
        tree({"top": ("and", "a", "b")}, {"a": {}, "b": {}}, analyses=["cut_sets", "path_sets"]),
    ),
    "every-gate": (
        "/fault-tree",
        tree(
            {
                "top": ("xor", "g", "h", "i"),
                "g": ("nand", "a", "on"),
                "h": ("nor", "b", "j"),
                "i": ("not", "c"),
                "j": ("and", "a", "c"),
            },
            {"a": 0.1, "b": 0.2, "c": 0.3, "on": {"state": True}},
        ),
    ),
    "flat-line": (
        "/slim",
        study(
            {"a": {"x": 9}, "b": {"x": 1}},
            [{"sli": 1, "hep": 1}, {"sli": 9, "hep": 1}],
            improvements={"measures": [{"id": "m", "cost": 1, "ratings": {"x": 1}}], "budget": 0},
            uncertainty={"samples": 100},
        ),
    ),
    "harmful-measure": (
        "/slim",
        study(
            {"a": {"x": [2, 5], "y": 4}, "b": {"x": [3, 8], "y": 6}},
            UPWARD,
            improvements={"measures": [{"id": "m", "cost": 1, "ratings": {"x": 1}}]},
            uncertainty={"samples": 100},
        ),
    ),
    "all-observed": ("/posterior", net({"a": []}, evidence={"a": "no"})),
    "no-priors": (
        "/posterior",
        net({"a": [], "b": ["a"]}, evidence={"b": "no"}) | {"prior": False},
    ),
    "impossible-states": ("/posterior", net({"a": [], "b": ["a"], "c": []}, prior=0)),
    "many-causes": (
        "/posterior",
        net({f"c{n}": [] for n in range(28)} | {"end": [f"c{n}" for n in range(28)]}),
    ),
    "long-chain": (
        "/posterior",
        net(
            {f"n{n}": [f"n{n - 1}"] * bool(n) for n in range(40)},
            target={"node": "n39", "state": "yes"},
        ),
    ),
    "lone-expert": ("/fuse", panel({"a": 1, "b": 0})),
}
