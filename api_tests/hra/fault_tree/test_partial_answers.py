"""Trees with no probabilities, and analyses that are out of reach."""

import random

import pytest

from api_tests.hra.fault_tree import oracle
from api_tests.hra.fault_tree.test_analysis import EVERYTHING, analyse, random_trees, tree_of
from api_tests.support import close, example, places, refusal
from hra import fault_tree, network
from hra.core import limits
from hra.fault_tree.gates import probabilities_of

BARE = tree_of({"top": ("or", "g", "c"), "g": ("and", "a", "b")}, a=None, b=None, c=None)
MISSING = {("missing", f"/events/{position}") for position in range(3)}


def test_minimal_sets_need_no_probabilities():
    for seed, _, tree in random_trees(30):
        table = oracle.truth_table(tree)
        events = [
            event | {"probability": None, "hfacs": "decision_errors"} for event in tree["events"]
        ]
        result = analyse(tree, events=events, analyses=["cut_sets", "path_sets"])
        expected = oracle.minimal(s for s in table if tree["top"] in table[s])
        listed = [frozenset(each.events) for each in result.cut_sets.sets]
        assert (set(listed), [*map(len, listed)]) == (set(expected), [*map(len, expected)]), seed
        figures = [result, *result.events, *result.cut_sets.sets, *result.hfacs.categories]
        assert {each.probability for each in figures} == {None}


@pytest.mark.parametrize(
    "asked",
    [{}, {"analyses": []}, {"analyses": ["gates"]}, {"analyses": ["cut_sets"], "uncertainty": {}}],
)
def test_anything_else_needs_them(asked):
    assert places(refusal(analyse, BARE, **asked)) == MISSING


def test_a_network_and_a_cutoff_need_them():
    errors = refusal(network.diagnose, network.Query(fault_tree=BARE))
    assert places(errors) == {(code, "/fault_tree" + place) for code, place in MISSING}
    errors = refusal(analyse, BARE, analyses=["cut_sets"], list={"cutoff": 0.1})
    assert places(errors) == {("conflicting_fields", "/list/cutoff")}


def test_leaving_out_only_some_is_refused():
    events = [*BARE["events"][:2], {"id": "c", "probability": 0.1}]
    errors = refusal(analyse, BARE, events=events, analyses=["cut_sets"])
    assert places(errors) == MISSING - {("missing", "/events/2")}


@pytest.mark.parametrize("limit", ["COUNTING_CELLS", "LISTING_BRANCHES"])
def test_sets_out_of_reach_leave_the_rest(limit, monkeypatch):
    whole = analyse(example("wing-strike"), analyses=EVERYTHING)
    monkeypatch.setattr(limits, limit, 1)
    result = analyse(example("wing-strike"), analyses=EVERYTHING)
    assert (result.cut_sets, result.path_sets) == (None, None)
    assert (result.events, result.gates) == (whole.events, whole.gates)
    assert places(result.warnings) == {("not_computed", "/analyses")}


def with_a_hard_branch():
    """The top is easy, since it does not use that branch."""
    draw, events = random.Random(0), {f"e{i}": 0.1 for i in range(120)}
    gates = {f"g{i}": ("and", *draw.sample(list(events), 3)) for i in range(300)}
    return tree_of({"top": ("or", "e0", "e1"), "hard": ("or", *gates)} | gates, **events)


def test_gates_and_hfacs_out_of_reach_leave_the_rest(monkeypatch):
    monkeypatch.setattr(limits, "DIAGRAM_STEPS", 1 << 16)
    tree = with_a_hard_branch()
    tree["gates"][1]["hfacs"], tree["events"][0]["hfacs"] = "decision_errors", "routine_violations"
    result = analyse(tree, analyses=EVERYTHING)
    assert (result.probability, result.cut_sets.count) == (close(0.19), 2)
    assert {gate.probability for gate in result.gates} == {None}
    assert [(each.probability, each.top_without) for each in result.hfacs.categories] == [
        (None, close(0.19)),
        close((0.1, 0.1)),
    ]
    assert ("not_computed", "/analyses") in places(result.warnings)


def test_draws_and_measures_out_of_reach_leave_the_rest(monkeypatch):
    tree = example("towing-collision")
    exact = analyse(tree, uncertainty=None).probability
    monkeypatch.setattr(limits, "SWEPT_CELLS", 1000)
    result = analyse(tree)
    assert (result.probability, result.uncertainty, result.improvements) == (
        close(exact, 0.01),
        None,
        None,
    )
    assert {("not_computed", "/uncertainty"), ("not_computed", "/improvements")} <= places(
        result.warnings
    )
    monkeypatch.setattr(limits, "DRAWN_VALUES", 1000)
    assert places(refusal(analyse, tree)) == {("limit_exceeded", "/uncertainty")}


def test_a_drawing_gets_the_gates_that_are_quick():
    study = fault_tree.Study(**with_a_hard_branch())
    assert probabilities_of(study, ["hard", "top", "g0", "g1"]) == close(
        {"top": 0.19, "g0": 1e-3, "g1": 1e-3}
    )
    assert probabilities_of(study, []) == probabilities_of(fault_tree.Tree(**BARE), ["top"]) == {}
