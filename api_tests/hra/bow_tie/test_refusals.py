import pytest

import hra
from api_tests.hra.bow_tie.samples import CLASSES, analyse, line, one_radio
from api_tests.support import example, refusal
from hra.core import limits


def changed(pointer, value):
    model = one_radio()
    *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
    part = model
    for step in steps:
        part = part[step]
    part[last] = value
    return model


def escalation(condition, barrier, *controls):
    return {"id": condition, "barrier": barrier, "controls": list(controls)}


def classes(**edges):
    return [{"id": name.strip("_"), "at_least": edge} for name, edge in edges.items()]


def measure(**effect):
    return {"measures": [{"id": "m", "cost": 1, **effect}]}


@pytest.mark.parametrize(
    ("pointer", "value", "code", "inside", "words"),
    [
        ("/threats/0/barriers", ["No warnin"], "unknown_reference", "/0", '"No warning"?'),
        ("/consequences/0/barriers", ["x"], "unknown_reference", "/0", 'Consequence "c"'),
        ("/consequences/0/severity", "majr", "unknown_reference", "", '"major"?'),
        ("/consequences/0/matrix_severity", "F", "unknown_reference", "", '"A", "B"'),
        ("/consequences/0/given", 1.5, "out_of_range", "", "at most 1"),
        ("/threats/0/frequency", -1, "out_of_range", "", "at least 0"),
        ("/threats", [], "too_few", "", "empty"),
        ("/threats", [{"id": "t", "frequency": 1}] * 2, "duplicate_id", "/1/id", '"t"'),
        ("/threats", [{"id": "t", "frequency": 1}] * 201, "limit_exceeded", "", "200"),
        ("/limits", {"major": 0}, "out_of_range", "/major", "at least"),
        ("/flights_per_year", 0, "out_of_range", "", "0"),
        ("/matrix/likelihoods", classes(_1=1e-5, _2=1e-7), "invalid_value", "/1/at_least", "order"),
        ("/matrix/likelihoods", classes(_1=0, _2=0), "invalid_value", "/1/at_least", "order"),
        ("/matrix/likelihoods", classes(_5=0, _1=1e-3), "invalid_value", "/1/id", "order"),
        ("/matrix/likelihoods", classes(remote=0), "unknown_reference", "/0/id", '"bands"'),
        ("/matrix/bands", {"red": ["3C"], "amber": ["3C"]}, "duplicate_id", "/amber/0", "both"),
        ("/matrix/bands", {"red": ["3C", "C3"]}, "unknown_reference", "/red/1", '"1A"'),
        ("/matrix/bands", {"red": [f"1{n}" for n in range(13)]}, "limit_exceeded", "", "12"),
        ("/escalations", [escalation("Night", "No stop")], "unknown_reference", "/0/id", "Night"),
        ("/escalations", [escalation("Radio fails", "x")], "unknown_reference", "/0/barrier", "x"),
        (
            "/escalations",
            [escalation("Radio fails", "No stop", "x")],
            "unknown_reference",
            "/0/controls/0",
            "control",
        ),
        (
            "/escalations",
            [escalation("Radio fails", "No stop")] * 2,
            "duplicate_id",
            "/1/id",
            "once",
        ),
        ("/escalations", [escalation("No stop", "No stop")], "cycle", "/0/barrier", "No stop"),
        ("/escalations", [escalation("No stop", "Radio fails")], "cycle", "/0/barrier", "→"),
        (
            "/escalations",
            [
                escalation("Radio fails", "No stop", "No warning"),
                escalation("Radio fails", "No warning", "No stop"),
            ],
            "cycle",
            "/0/barrier",
            "No warning",
        ),
        (
            "/improvements",
            measure(frequencies={"u": 0}),
            "unknown_reference",
            "/measures/0/frequencies/u",
            "a threat",
        ),
        ("/improvements", measure(), "missing", "/measures/0", '"frequencies"'),
    ],
)
def test_a_fault_is_named_with_its_place(pointer, value, code, inside, words):
    (error,) = refusal(analyse, changed(pointer, value))
    assert (error.code, error.pointer) == (code, pointer + inside)
    assert words in error.message


def test_sira_never_fills_a_scale_of_ones_own():
    (error,) = refusal(analyse, one_radio(limits={"hull loss": 1e-8}))
    assert (error.code, error.pointer) == ("unknown_reference", "/consequences/0/severity")


def test_classes_need_frequencies():
    matrix = {"likelihoods": [{"id": each["id"]} for each in CLASSES]}
    assert {error.code for error in refusal(analyse, one_radio() | {"matrix": matrix})} == {
        "missing"
    }


def test_events_need_probabilities():
    assert [error.code for error in refusal(analyse, line("a", [], {"a": {}}))] == ["missing"]


@pytest.mark.parametrize("limit", ["BARRIERS", "BOW_TIE_PARTS"])
def test_too_large(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    assert [error.code for error in refusal(analyse, one_radio())] == ["limit_exceeded"]


def test_too_many_ratings_are_refused_with_the_way_out():
    psfs = [{"id": f"P{n}", "prior": {"mean": 5, "sd": 2}} for n in range(12)]
    operation = {
        "psfs": psfs,
        "tasks": [{"id": "task", "weights": {psf["id"]: 1 for psf in psfs}}],
        "calibration": [{"sli": 1, "hep": 0.5}, {"sli": 9, "hep": 1e-4}],
    }
    (error,) = refusal(analyse, line("a", [], {"a": {"task": "task"}}, bn_slim=operation))
    assert error.code == "limit_exceeded"
    assert f"fewer ratings: they have {9**12:,} combinations" in error.message


def test_only_a_bow_tie_has_frequencies_to_set():
    tree = example("wing-strike") | {"improvements": measure(frequencies={"t": 0})}
    assert refusal(hra.fault_tree.Study, **tree)[0].code == "unknown_field"
