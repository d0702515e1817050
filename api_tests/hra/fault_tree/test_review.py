"""The fields and warnings that a reviewer asks for."""

import math
import random
from itertools import combinations
from statistics import NormalDist

import pytest

from api_tests.hra.fault_tree.test_extremes import analyse, single
from api_tests.support import close, places, refusal
from hra import network

ANCHORS = [{"sli": 1, "hep": 0.1}, {"sli": 9, "hep": 1e-3}]


def codes(result):
    return [warning.code for warning in result.warnings]


def human(name, p=0.01, after=None, level="zero", **link):
    event = {"id": name, "probability": p, "human": True}
    return event | ({"depends_on": {"event": after, "level": level} | link} if after else {})


def operation(**tasks):
    return {
        "psfs": [{"id": psf, "prior": {"ratings": [1, 9], "counts": [1, 1]}} for psf in "XYZ"],
        "tasks": [{"id": t, "weights": dict.fromkeys(psfs, 1)} for t, psfs in tasks.items()],
        "calibration": ANCHORS,
    }


def mapped_probability(tree):
    return network.diagnose(network.Query(fault_tree=tree)).nodes[-1].prior["yes"]


@pytest.mark.parametrize(
    ("after_success", "expected", "is_lower"),
    [("dependent", 1e-4, True), ("independent", 1e-4 + 0.9999 * 0.1, False)],
)
def test_dependence_that_lowers_the_risk_says_so(after_success, expected, is_lower):
    tree = single("or", human("b", 0.1, "a", "complete", after_success=after_success))
    tree["events"].append(human("a", 1e-4))
    result = analyse(tree)
    assert (result.probability, mapped_probability(tree)) == close((expected, expected))
    assert ("dependence_lowers_risk" in codes(result)) == is_lower


def test_a_fall_that_is_due_to_shared_psfs_is_not_blamed_on_a_link():
    tasks = [{"id": name, "task": name} for name in "ab"]
    linked = human("d", 1e-6, "c", "low", after_success="independent")
    result = analyse(
        single("or", *tasks, linked, bn_slim=operation(a="X", b="X"))
        | {"events": [*tasks, linked, human("c", 1e-6)]}
    )
    assert result.probability < result.probability_independent
    assert "dependence_lowers_risk" not in codes(result)


def test_a_median_gives_the_mean_of_its_lognormal():
    tree = single("or", {"id": "a", "median": 1e-3, "error_factor": 10})
    mean = 1e-3 * math.exp((math.log(10) / NormalDist().inv_cdf(0.95)) ** 2 / 2)
    result = analyse(tree, uncertainty={"samples": 50_000})
    assert (result.probability, mapped_probability(tree)) == close((mean, mean))
    total = result.uncertainty.total
    assert (total.p5, total.p50, total.p95) == close((1e-4, 1e-3, 1e-2), 0.05)


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"median": 0.1}, "missing", "error_factor"),
        ({"median": 0.5, "error_factor": 10}, "out_of_range", "median"),
        ({"median": 0.1, "error_factor": 2, "probability": 0.1}, "conflicting_fields", "median"),
    ],
)
def test_a_faulty_median(fields, code, field):
    errors = refusal(analyse, single("or", {"id": "a"} | fields))
    assert places(errors) == {(code, f"/events/0/{field}")}


@pytest.mark.parametrize("seed", range(40))
def test_unassessed_pairs_agree_with_trying_every_pair(seed):
    draw, names = random.Random(seed), "abcde"
    scopes = {name: draw.sample("XYZ", draw.randint(1, 2)) for name in names if draw.random() < 0.8}
    events, lines = [], {}
    for index, name in enumerate(names):
        after = draw.choice(names[:index]) if index and draw.random() < 0.6 else None
        lines[name] = [*lines.get(after, ()), name]
        events.append(human(name, after=after))
        if name in scopes:
            events[-1] |= {"probability": None, "task": name, "human": False}
    members = draw.sample(names, 3)
    tree = single("and", *({"id": name} for name in members), bn_slim=operation(**scopes))
    is_unassessed = any(
        a not in lines[b] and b not in lines[a] and not {*scopes.get(a, ())} & {*scopes.get(b, ())}
        for a, b in combinations(members, 2)
    )
    assert ("dependence_not_assessed" in codes(analyse(tree, events=events))) == is_unassessed


@pytest.mark.parametrize(
    ("events", "floor", "is_below"),
    [
        ([human("a", 1e-3), human("b", 1e-3)], 1e-6, False),
        ([human("a", 1e-3), human("b", 1e-3)], 1e-5, True),
        ([human("a", 1e-4), human("b", 1e-4, "a")], 1e-6, True),
        ([human("a", 1e-4), human("b", 1e-4, "a", "low")], 1e-6, False),
        ([human("a"), human("b"), {"id": "pump", "probability": 1e-9}], 1e-6, False),
        ([human("a", 1e-4), {"id": "pump", "probability": 1e-9}], 1e-6, False),
    ],
)
def test_the_floor_is_on_the_human_errors_alone(events, floor, is_below):
    tree = single("and", *events)
    result = analyse(tree, joint_hep_floor=floor)
    assert ("below_joint_floor" in codes(result)) == is_below
    assert result.probability == analyse(tree, joint_hep_floor=0).probability


def test_thousands_of_doubtful_sets_give_two_short_warnings():
    tree = single("atleast", *(human(f"e{i}", 1e-4) for i in range(30)))
    tree["gates"][0]["min"] = 3
    warnings = analyse(tree, list={"limit": 100_000}).warnings
    assert [warning.code for warning in warnings] == [
        "dependence_not_assessed",
        "below_joint_floor",
    ]
    assert all(f"In {math.comb(30, 3):,} " in w.message and len(w.message) < 500 for w in warnings)


@pytest.mark.parametrize(("levels", "is_assessed"), [("zero zero", False), ("low high", True)])
def test_two_errors_that_follow_a_third(levels, is_assessed):
    events = [human("a"), *map(human, "bc", (0.1, 0.1), "aa", levels.split())]
    gates = [{"id": "top", "type": "and", "inputs": ["b", "c"]}]
    result = analyse({"top": "top", "gates": gates, "events": events})
    assert ("dependence_not_assessed" not in codes(result)) == is_assessed


@pytest.mark.parametrize("question", [{"analyses": ["importance"]}, {"list": {"limit": 0}}])
def test_a_floor_that_is_not_checked_says_so(question):
    gates = [{"id": "top", "type": "and", "inputs": ["a", "b"]}]
    tree = {"top": "top", "gates": gates, "events": [human("a"), human("b")]}
    result = analyse(tree | question | {"joint_hep_floor": 1e-3})
    assert places(result.warnings) == {("unused", "/joint_hep_floor")}
