import random
import re
from itertools import product
from math import prod

import pytest

from api_tests.hra.reports.samples import (
    AWKWARD,
    DOWNWARD,
    EXAMPLES,
    UPWARD,
    Reported,
    judgements,
    net,
    operation,
    panel,
    reported,
    study,
    tree,
)
from api_tests.support import example
from hra import Notice
from hra.reports import of_trees

SHARED = {"top": ("or", "c", "both"), "both": ("and", "a", "b")}


def test_the_towing_report_leads_with_the_papers_riskiest_task():
    first = reported(*EXAMPLES["towing"]).report.findings[0]
    assert first == "The riskiest task is “3.7 Watch for hazards and alert ATC” (HEP 0.284)."


@pytest.mark.parametrize(
    ("route", "body", "said"),
    [
        (
            "/slim",
            study({"a": {"x": 5}, "b": {"x": 5}, "c": {"x": 7}}),
            "The riskiest tasks, tied, are “a” and “b” (HEP 0.001 each).",
        ),
        ("/slim", study({"a": {"x": 5}, "b": {"x": 5}}), "Both tasks have the same HEP, 0.001."),
        ("/slim", study({"a": {"x": 5, "y": 5}}), "cost it most, tied, are “x” and “y”"),
        (
            "/slim",
            study({"a": {"x": 5, "y": 5}}, improvements={}),
            "to improve first, tied, are “x” and “y”",
        ),
        (
            "/bn-slim",
            operation("ab", "xy", evidence={"total": True}),
            "suspect PSFs, tied, are “x” and “y”",
        ),
        (
            "/fault-tree",
            tree(SHARED, {"a": 0.1, "b": 0.2, "c": 1e-4}),
            "important events, tied, are “a” and “b”",
        ),
        (
            "/fault-tree",
            tree(SHARED, {"a": 0.1, "b": 0.1, "c": 0.01}),
            "2 tie as the likeliest (probability 0.01 each): “a” and “b” together; “c”.",
        ),
        (
            "/fault-tree",
            tree({"top": ("or", *"abc")}, dict.fromkeys("abc", 0.1), list={"limit": 2}),
            "at least 2 tie",
        ),
        (
            "/posterior",
            net({"a": [], "b": [], "c": ["a", "b"]}, evidence={"c": "yes"}),
            "raises most, tied, are “a: yes” and “b: yes”",
        ),
        ("/fuse", panel({"a": 2, "b": 1, "c": 0}, {"a": 1, "b": 2, "c": 0}), "“a” and “b”, tied"),
        ("/fuse", panel(*[{"a": 1, "b": 2, "c": 4}] * 3), "The experts agree."),
        ("/fuse/pairwise", judgements(["a", "b"]), "tied, are “a” and “b” (weight 0.5 each)"),
    ],
)
def test_a_tie_is_named(route, body, said):
    assert said in reported(route, body).findings


def _with_a_task(calibration, **more):
    events = {"slip": {"task": "a"}, "b": 0.5}
    bn_slim = operation("a", "x", calibration)
    return tree({"top": ("and", "slip", "b")}, events, bn_slim=bn_slim, **more)


@pytest.mark.parametrize(
    ("calibration", "right", "wrong"), [(DOWNWARD, "higher", "lower"), (UPWARD, "lower", "higher")]
)
def test_advice_follows_the_slope_of_the_calibration(calibration, right, wrong):
    for route, body in {
        "/slim": study({"a": {"x": 5}}, calibration, improvements={}),
        "/bn-slim": operation("a", "x", calibration, improvements={}),
        "/fault-tree": _with_a_task(calibration, improvements={}),
    }.items():
        made = reported(route, body)
        assert f"rated one point {right}" in made.findings
        assert not re.search(f"(?i)one point (more|{wrong}|on)", made.page.text_content())
        assert made.column("One point more", "Change of rating") == [1 if right == "higher" else -1]


@pytest.mark.parametrize(("calibration", "best"), [(DOWNWARD, 9), (UPWARD, 1)])
def test_the_best_rating_follows_the_slope(calibration, best):
    findings = reported("/slim", study({"a": {"x": 5}}, calibration)).findings
    assert f"best rating, {best}, the HEP would be 1.00e-05" in findings


# The ratings 3 and 7 have the HEPs 1e-2 and 1e-4, so an error leaves them at 100 to 1.
@pytest.mark.parametrize(
    ("calibration", "said"), [(DOWNWARD, "falls from 5 to 3.04"), (UPWARD, "rises from 5 to 6.96")]
)
def test_a_suspect_psf_moves_toward_error(calibration, said):
    body = operation("a", "x", calibration, evidence={"total": True})
    assert said in reported("/bn-slim", body).findings
    assert said in reported("/fault-tree", _with_a_task(calibration)).findings
    assert "suspect" not in reported("/bn-slim", body | {"evidence": {"total": False}}).findings


def test_no_gain_is_promised_where_there_is_none():
    findings = reported(*AWKWARD["flat-line"]).findings
    assert "down to" not in findings
    assert "would be" not in findings
    assert "No measure alone lowers the total." in reported(*AWKWARD["harmful-measure"]).findings


@pytest.mark.parametrize("name", ["towing", "three-tasks"])
def test_a_total_counts_any_slip(name):
    assert "counts any slip, with no recovery" in reported(*EXAMPLES[name]).findings


def test_what_was_held_fixed_is_said():
    asked = {"uncertainty": {"samples": 100}}
    anchors = [DOWNWARD[0] | {"error_factor": 2}, DOWNWARD[1]]
    events = {"a": {"probability": 0.1, "error_factor": 2}, "b": 0.2, "c": 0.3}
    for route, body, fixed in [
        ("/slim", study({"a": {"x": [3, 5]}}), "the weights and the anchors' HEPs"),
        (
            "/slim",
            study({"a": {"x": 5}}, anchors),
            "the ratings, the weights and the HEP of anchor 2",
        ),
        ("/bn-slim", operation("a", "x"), "the PSFs' priors, the weights and the anchors' HEPs"),
        ("/fault-tree", tree(SHARED, events), "the probabilities of “b” and “c”"),
    ]:
        assert f"held fixed: {fixed}." in reported(route, body | asked).findings


@pytest.mark.parametrize(
    ("evidence", "said"),
    [
        ({"b": "yes"}, "“b: yes” was observed. Before the evidence, its chance was 0.05."),
        ({"b": "no"}, "“b: yes” is ruled out, since “no” was observed."),
        ({"a": "yes"}, "Given the evidence, the chance of “b: yes” rises from 0.05 to 0.5."),
        ({"a": "no"}, "Given the evidence, the chance of “b: yes” falls from 0.05 to 0."),
        ({"c": "yes"}, "Given the evidence, the chance of “b: yes” stays at 0.05."),
        ({}, "The chance of “b: yes” is 0.05."),
    ],
)
def test_the_target_is_told_of_as_it_stands(evidence, said):
    target = {"node": "b", "state": "yes"}
    body = net({"a": [], "b": ["a"], "c": []}, evidence=evidence, target=target)
    assert reported("/posterior", body).report.findings[0].startswith(said)


def test_a_state_that_is_only_taken_as_adverse_is_said_to_be():
    node = {"id": "Engine", "states": ["sound", "broken"], "probabilities": [0.9, 0.1]}
    assert "first is taken" in reported("/posterior", {"network": {"nodes": [node]}}).findings
    named = reported("/posterior", {"network": {"nodes": [node | {"adverse": "broken"}]}})
    assert named.report.findings[-1].endswith("is “Engine: broken” (chance 0.1).")


def test_a_filtered_list_of_cut_sets_claims_no_more_than_it_holds():
    body = tree(SHARED, {"a": 0.5, "b": 0.5, "c": 0.01}, list={"max_order": 1})
    findings = reported("/fault-tree", body).findings
    assert "The likeliest of the cut sets that are listed is “c”" in findings
    assert "Larger ones may be more probable" in findings


def test_each_fussell_vesely_is_said_to_be_what_it_is():
    made = reported(*EXAMPLES["wing-strike"])
    assert "seen not to occur" in made.sheets["Events"].caption
    assert "were prevented" in made.sheets["HFACS"].caption
    assert all(words in made.report.method for words in ("seen not to occur", "were prevented"))


def test_a_dependent_events_importance_is_not_taken_for_a_gain():
    follows = {"probability": 0.01, "depends_on": {"event": "a", "level": "high"}}
    body = tree({"top": ("and", "a", "b")}, {"a": 0.01, "b": follows})
    assert "also tells of other events" in reported("/fault-tree", body).findings


@pytest.mark.parametrize("seed", range(40))
def test_a_trees_findings_agree_with_enumeration(seed):
    draw = random.Random(seed)
    events = {name: draw.choice([0.1, 0.1, 0.3, 0.8]) for name in "abcd"}
    logic = {"and": all, "or": any, "nor": lambda x: not any(x), "xor": lambda x: sum(x) % 2}
    gates = {name: (draw.choice([*logic]), *draw.sample([*events], 2)) for name in "gh"}
    gates = {"top": (draw.choice(["and", "or"]), "g", "h")} | gates

    def holds(name, world):
        if name in world:
            return world[name]
        kind, *inputs = gates[name]
        return logic[kind]([holds(each, world) for each in inputs])

    def chance(given):
        worlds = (dict(zip(events, bits, strict=True)) for bits in product([0, 1], repeat=4))
        return sum(
            prod(given[e] if occurs else 1 - given[e] for e, occurs in world.items())
            for world in worlds
            if holds("top", world)
        )

    findings = reported("/fault-tree", tree(gates, events)).report.findings
    top = chance(events)
    assert float(findings[0].split()[-1][:-1]) == pytest.approx(top, rel=0.0051)

    gains = {name: top - chance(events | {name: 0}) for name in events}
    first = {name for name, gain in gains.items() if gain > max(*gains.values(), 2e-9) - 1e-9}
    told = "".join(finding for finding in findings if "most important" in finding)
    assert set(re.findall("“(.)”", told)) == first

    nothing = dict.fromkeys(events, 0)
    assert ("even when no basic event" in " ".join(findings)) == holds("top", nothing)
    singles = {name for name in events if holds("top", nothing | {name: 1})}
    told = "".join(finding for finding in findings if "top event alone" in finding)
    assert set(re.findall("“(.)”", told)) == (set() if holds("top", nothing) else singles)


def test_a_tree_with_negation_says_what_its_cut_sets_mean():
    said = "only if no other event occurs"
    assert said in reported(*AWKWARD["every-gate"]).findings
    assert said not in reported("/fault-tree", example("wing-strike")).findings


def test_a_tree_with_no_probabilities_is_told_by_its_logic():
    made = reported(*AWKWARD["logic-only"])
    assert "No probabilities were given" in made.findings
    assert "it takes at least 2 together" in made.findings
    assert made.report.results[0].title == "Cut sets"


def test_an_analysis_that_is_out_of_reach_is_among_the_findings():
    made = reported(*EXAMPLES["wing-strike"])
    notice = Notice(code="not_computed", message="The cut sets are out of reach.", pointer="")
    answer = made.answer.model_copy(update={"cut_sets": None, "warnings": [notice]})
    without = Reported(made.request, answer, of_trees.tree(made.request, answer))
    assert "Caution: The cut sets are out of reach." in without.report.findings
    assert "Leading cut sets" not in without.html


def _two_humans(gate, **dependence):
    second = {"depends_on": {"event": "a"} | dependence} if dependence else {"human": True}
    events = {"a": {"probability": 1e-4, "human": True}, "b": {"probability": 1e-3} | second}
    return tree({"top": (gate, "a", "b")}, events)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (_two_humans("or", level="complete"), "dependence_lowers_risk"),
        (_two_humans("and"), "dependence_not_assessed"),
        (_two_humans("and", level="zero"), "below_joint_floor"),
    ],
)
def test_a_warning_on_dependence_is_among_the_findings(body, code):
    made = reported("/fault-tree", body)
    (message,) = (warning.message for warning in made.answer.warnings if warning.code == code)
    assert f"Caution: {message}" in made.report.findings
