"""Against enumeration in exact fractions, with probabilities at and near 0 and 1."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

from api_tests.hra.fault_tree import oracle
from api_tests.support import close
from hra import fault_tree, network
from hra.fault_tree import conditioning

REPEATS = {
    "zero": 0,
    "low": Fraction(1, 20),
    "moderate": Fraction(1, 7),
    "high": Fraction(1, 2),
    "complete": 1,
}
EXTREMES = [0, 1, 1e-200, 1e-60, 1e-18, 1e-9, 1 - 1e-15, 1 - 1e-9, 0.5, 0.1, 0.003]
VANISHING = Fraction(1, 10**1000)
EVERYTHING = ["cut_sets", "path_sets", "importance", "gates"]
# The HEP is 10 to the power of 1 - rating.
ANCHORS = [{"sli": 1, "hep": 1}, {"sli": 9, "hep": 1e-8}]
MEASURE = {"id": "m", "cost": 1, "probabilities": {"a": 0}}


def analyse(tree, **fields):
    return fault_tree.analyse(fault_tree.Study(**tree | fields))


def extreme_tree(seed, *, tasks):
    """A plain tree, and the same with dependence. Earlier events come first."""
    draw = random.Random(seed)
    plain = oracle.random_tree(draw, 5, draw.randint(1, 6), negations=seed % 2)
    events = [dict(event) for event in plain["events"]]
    for index, event in enumerate(events[:5]):
        event["probability"] = draw.choice(EXTREMES)
        if index and draw.random() < 0.5:
            event["depends_on"] = {
                "event": f"e{draw.choice([index - 1, draw.randrange(index)])}",
                "level": draw.choice(list(REPEATS)),
                "after_success": draw.choice(["dependent", "independent"]),
            }
    if not tasks:
        return plain, plain | {"events": events}
    operation = {"psfs": [], "tasks": [], "calibration": ANCHORS}
    for name in "AB":
        ratings = draw.sample([1, 2, 3, 9], draw.randint(1, 2))
        counts = [draw.choice([1, 3, 1e-20]) for _ in ratings]
        operation["psfs"].append({"id": name, "prior": {"ratings": ratings, "counts": counts}})
    for event in draw.sample(events[:5], 3):
        event |= {"probability": None, "task": event["id"]}
        operation["tasks"].append({"id": event["id"], "weights": {draw.choice("AB"): 1}})
    return plain, plain | {"events": events, "bn_slim": operation}


def occasions(tree):
    """Each (probability, the events' own probabilities)."""
    own = {e["id"]: Fraction(e["probability"] or 0) for e in tree["events"][:5]}
    operation = tree.get("bn_slim", {"psfs": [], "tasks": []})
    priors = [
        [
            (rating, Fraction(count) / sum(map(Fraction, psf["prior"]["counts"])))
            for rating, count in zip(*psf["prior"].values(), strict=True)
        ]
        for psf in operation["psfs"]
    ]
    for picks in product(*priors):
        heps = {
            task["id"]: Fraction(10) ** (1 - picks["B" in task["weights"]][0])
            for task in operation["tasks"]
        }
        yield math.prod(chance for _, chance in picks), own | heps


def worlds(tree, nudged=(), prevented=()):
    """The chance of each set of events. The `nudged` move off 0 and 1, each by less again."""
    masses = {}
    for prior, own in occasions(tree):
        for depth, name in enumerate(nudged, 1):
            own[name] = min(max(own[name], VANISHING**depth), 1 - VANISHING**depth)
        partial = {frozenset(): prior}
        for event in tree["events"][:5]:
            grown = {}
            for occurred, mass in partial.items():
                p = own[event["id"]]
                if link := event.get("depends_on"):
                    d = REPEATS[link["level"]]
                    if link["event"] in occurred:
                        p = d + (1 - d) * p
                    elif link["after_success"] == "dependent":
                        p = (1 - d) * p
                p = 0 if event["id"] in prevented else p
                grown |= {occurred | {event["id"]}: mass * p, occurred: mass * (1 - p)}
            partial = {occurred: mass for occurred, mass in grown.items() if mass}
        for occurred, mass in partial.items():
            masses[occurred] = masses.get(occurred, 0) + mass
    return masses


def chance(masses, table, *true, false=()):
    return sum(
        mass
        for occurred, mass in masses.items()
        if table[occurred].issuperset(true) and table[occurred].isdisjoint(false)
    )


def chain_of(tree, name):
    link = tree["events"][int(name[1])].get("depends_on")
    return [name, *(chain_of(tree, link["event"]) if link else ())]


def near(exact, noise=0):
    return pytest.approx(float(exact), rel=1e-8, abs=max(float(noise), 1e-300))


@pytest.fixture(params=["by passes", "joint chances first", "a point at a time"])
def route(request, monkeypatch):
    """Small trees are made to go the ways that large ones do."""
    if request.param == "joint chances first":
        monkeypatch.setattr(conditioning, "_QUICK_WORK", 0)
    elif request.param == "a point at a time":
        monkeypatch.setattr(conditioning, "_CELLS_AT_ONCE", 1)


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("tasks", [False, True])
@pytest.mark.parametrize("seed", range(90))
def test_every_figure_keeps_its_digits(seed, tasks):
    plain, tree = extreme_tree(seed, tasks=tasks)
    table, masses, top = oracle.truth_table(plain), worlds(tree), tree["top"]
    result, total = analyse(tree, analyses=EVERYTHING), chance(masses, table, top)
    assert result.probability == near(total)
    for gate in result.gates:
        assert gate.probability == near(chance(masses, table, gate.id))
    for each in result.path_sets.sets if result.coherent else ():
        assert each.probability == near(chance(masses, table, false=each.events))
    for event in result.events[:5]:
        p = chance(masses, table, event.id)
        assert event.probability == near(p)
        limit = masses if 0 < p < 1 else worlds(tree, nudged=chain_of(tree, event.id))
        seen = chance(limit, table, event.id)
        with_it = chance(limit, table, top, event.id) / seen
        without = chance(limit, table, top, false=[event.id]) / (1 - seen)
        # Two kinds of difference remain: between ratings, and between causing and preventing.
        noise = Fraction(1e-12) * without if tasks or not result.coherent else 0
        assert event.birnbaum == near(with_it - without, noise)
        if total > 1e-290:
            assert event.raw == near(with_it / total, 1e-300 / total)
            assert event.posterior == near(p * with_it / total, 1e-300 / total)
            assert event.fussell_vesely == near(1 - without / total, (p * noise + 1e-300) / total)
    if total > 1e-100:
        mapped = network.diagnose(network.Query(fault_tree=tree, evidence={top: "yes"}))
        assert mapped.probability_of_evidence == near(total)


@pytest.mark.parametrize("seed", range(0, 120, 2))
def test_hfacs_shares_keep_their_digits(seed):
    plain, tree = extreme_tree(seed, tasks=seed % 4)
    members = random.Random(seed).sample(tree["events"][:5] + tree["gates"], 2)
    names = [member["id"] for member in members]
    total = chance(worlds(tree), oracle.truth_table(plain), tree["top"])
    without = chance(worlds(tree, prevented=names), oracle.truth_table(plain, names), tree["top"])
    for member in members:
        member["hfacs"] = "decision_errors"
    (group,) = analyse(tree).hfacs.categories
    assert group.top_without == near(without)
    if total > 1e-290:
        assert group.fussell_vesely == near(1 - without / total, 1e-300 / total)


@pytest.mark.parametrize("seed", range(20))
def test_zero_dependence_gives_exactly_the_independent_figures(seed):
    _, tree = extreme_tree(seed, tasks=False)
    alone = [{**event, "depends_on": None} for event in tree["events"]]
    for event in tree["events"]:
        event.get("depends_on", {})["level"] = "zero"
    linked, unlinked = (
        analyse(tree, events=events, analyses=EVERYTHING).model_dump(exclude={"warnings", "meta"})
        for events in (tree["events"], alone)
    )
    assert linked == unlinked


def single(kind, *events, **fields):
    gates = [{"id": "top", "type": kind, "inputs": [event["id"] for event in events]}]
    return {"top": "top", "gates": gates, "events": list(events)} | fields


@pytest.mark.parametrize(
    ("event", "absent"),
    [({"rate": 40}, math.exp(-40)), ({"beta": {"alpha": 1e15, "beta": 1e-3}}, 1e-18)],
)
def test_the_absence_of_a_near_certainty(event, absent):
    event = event | {"id": "a", "hfacs": "decision_errors"}
    negated = single("not", event, mission_time=1)
    assert analyse(negated).probability == close(absent)
    assert analyse(
        negated, improvements={"measures": [MEASURE], "budget": 0}
    ).improvements.best.total == close(absent)
    assert network.diagnose(network.Query(fault_tree=negated)).nodes[-1].prior["yes"] == close(
        absent
    )
    paths = analyse(single("or", event, mission_time=1), analyses=["path_sets"]).path_sets
    assert paths.sets[0].probability == close(absent)


@pytest.mark.parametrize("group", [None, "g"])
@pytest.mark.parametrize(
    ("event", "median"),
    [
        ({"rate": 50, "error_factor": 1}, math.exp(-50)),
        # With a second shape of 1 the quantile is u ** (1 / first shape).
        ({"beta": {"alpha": 1, "beta": 0.01}}, 0.5**100),
        ({"beta": {"alpha": 1e15, "beta": 1}}, math.log(2) / 1e15),
    ],
)
def test_the_drawn_absence_of_a_near_certainty(event, median, group):
    tree = single("not", event | {"id": "a", "draw_group": group}, mission_time=1)
    total = analyse(tree, uncertainty={"samples": 20_000}).uncertainty.total
    assert math.log(total.p50) == close(math.log(median), 0.03 if median < 1e-25 else 0.002)


def test_a_task_that_rarely_succeeds():
    psfs = [{"id": "A", "prior": {"ratings": [1, 2], "counts": [1, 1e-20]}}]
    operation = {"psfs": psfs, "tasks": [{"id": "t", "weights": {"A": 1}}], "calibration": ANCHORS}
    result = analyse(single("not", {"id": "a", "task": "t"}, bn_slim=operation))
    assert (result.probability, result.probability_independent) == close((0.9e-20, 0.9e-20))


def test_an_event_that_copies_a_house_event_has_the_importance_of_an_impossible_one():
    copy = {"id": "a", "probability": 0.1, "depends_on": {"event": "h", "level": "complete"}}
    tree = single("or", copy, {"id": "b", "probability": 0.2}, {"id": "h", "state": False})
    event = analyse(tree).events[0]
    assert (event.probability, event.birnbaum, event.raw) == close((0, 0.8, 5))
