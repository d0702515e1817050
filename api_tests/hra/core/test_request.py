import copy
import json
import pickle
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hra
from api_tests.support import example, places, refusal
from hra import slim


def digest(body):
    return slim.assess(slim.Study.from_json(body)).meta.input_sha256


def test_the_hash_follows_the_content_and_not_the_layout():
    study = example("pushback")
    same = json.dumps(study | {"scale": {"min": 1.0, "max": 9}}, sort_keys=True, indent=4)
    other = json.dumps(study | {"scale": {"min": 0, "max": 9}})
    assert digest(json.dumps(study)) == digest(same) != digest(other)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_as_editors_save_it(encoding):
    text = json.dumps(example("pushback")).replace("towbar", "牵引杆")
    assert slim.Study.from_json(text.encode(encoding)).tasks[0].id == "Connect 牵引杆"


def test_faults_in_fields_and_between_fields_come_together():
    study = example("pushback")
    study["weigths"] = study.pop("weights")
    study["calibration"][0]["hep"] = 2
    study["tasks"][0]["ratings"] |= {"Training": True, "Noise": 3}
    study["tasks"][1] |= {"id": "Connect towbar", "ratings": {"Training": 60}}
    before = copy.deepcopy(study)
    assert places(refusal(slim.Study.model_validate, study)) == {
        ("unknown_field", "/weigths"),
        ("out_of_range", "/calibration/0/hep"),
        ("wrong_type", "/tasks/0/ratings/Training"),
        ("unknown_reference", "/tasks/0/ratings/Noise"),
        ("duplicate_id", "/tasks/1/id"),
        ("missing", "/tasks/1/ratings/Time pressure"),
        ("rating_outside_scale", "/tasks/1/ratings/Training"),
    }
    assert study == before


def test_an_unknown_field_is_named_with_the_nearest_known_one():
    study = example("pushback")
    study["tasks"][1]["wieghts"] = {"Training": 1}
    (error,) = refusal(slim.Study.model_validate, study)
    assert error.message == (
        'tasks["Remove bypass pin"] has no field "wieghts". Did you mean "weights"?'
    )


def test_a_flood_of_errors_is_cut_short_and_says_so():
    tasks = [{"id": str(index), "ratings": {}} for index in range(5000)]
    errors = refusal(slim.assess, slim.Study(**example("pushback") | {"tasks": tasks}))
    assert (len(errors), errors[-1].code) == (1001, "too_many_errors")


def locations(value, path=()):
    yield path
    if isinstance(value, (dict, list)):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield from locations(value[step], (*path, step))


JUNK = [None, True, "", "1", -1, 0, 1e308, 5e-324, 10**400, float("nan"), [], [[]], {}, {"": 1}]


@given(st.data())
def test_any_damage_gives_an_answer_or_our_own_refusal(data):
    study = example("turnaround")
    for _ in range(data.draw(st.integers(1, 3))):
        *path, last = data.draw(st.sampled_from(list(locations(study))[1:]))
        parent = study
        for step in path:
            parent = parent[step]
        parent[last] = copy.deepcopy(data.draw(st.sampled_from(JUNK)))
    try:
        outcome = 0 <= slim.assess(slim.Study(**study)).total_hep <= 1
    except hra.HraError as refused:
        outcome = bool(refused.errors)
    assert outcome


def test_a_refusal_survives_pickling():
    errors = refusal(slim.Study)
    assert pickle.loads(pickle.dumps(hra.InvalidInputError(errors))).errors == errors


def test_importing_the_package_loads_nothing_heavy():
    listing = "import sys, hra; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", listing], text=True).split()
    assert not {"fastapi", "starlette", "uvicorn", "hra_api", "pgmpy", "numba"} & set(loaded)


def test_a_part_refuses_as_a_whole_request_does():
    assert places(refusal(slim.Task, id=3, ratings={})) == {("wrong_type", "/id")}
    repeated = '{"min": 1, "min": 2}'
    assert places(refusal(slim.Scale.model_validate_json, repeated)) == {("duplicate_key", "/min")}


def test_edits_after_construction_are_checked_too():
    study = slim.Study(**example("pushback"))
    study.tasks[0].ratings["Training"] = 4
    assert slim.assess(study).tasks[0].sli == 4
    study.weights["Training"] = -0.5
    assert places(refusal(slim.assess, study)) == {("out_of_range", "/weights/Training")}


@pytest.mark.parametrize("maximum", ["100", None])
def test_a_faulty_scale_does_not_fault_the_ratings(maximum):
    study = example("turnaround") | {"scale": {"min": 0, "max": maximum}}
    assert places(refusal(slim.Study.model_validate, study)) == {("wrong_type", "/scale/max")}


@pytest.mark.parametrize("rule", ["mean", "Mean"])
def test_a_repeated_key_hides_no_other_fault(rule):
    sources = '[{"id": "s", "scores": {"a": 1, "a": 2, "z": 1}}]'
    body = f'{{"frame": ["a"], "rule": "{rule}", "sources": {sources}}}'
    codes = [error.code for error in refusal(hra.evidence.Panel.from_json, body)]
    assert codes == ["duplicate_key", *["unknown_choice"] * (rule == "Mean"), "unknown_reference"]
