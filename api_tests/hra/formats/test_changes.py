import copy
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.support import example, places, refusal
from hra import pipeline
from hra.catalogue import FAULT_TREE, SLIM
from hra.core import limits
from hra.formats.changes import changed
from hra.formats.document import Document
from hra.formats.reading import Reading


def run(body, changes, method=SLIM):
    upload = pipeline.Upload([Document("f", json.dumps(body).encode())], {}, None, changes)
    return pipeline.run(method, upload).output


def merged(fields, changes):
    return changed(Reading(fields, lambda notice: notice), changes)[0].fields


@given(st.integers(0, 35), st.integers(0, 5), st.floats(1, 9))
def test_a_change_is_the_same_as_an_edit(task, psf, rating):
    body = example("towing")
    name, edited = body["psfs"][psf]["id"], copy.deepcopy(body)
    edited["tasks"][task]["ratings"][name] = rating
    answer = run(body, {"tasks": {body["tasks"][task]["id"]: {"ratings": {name: rating}}}})
    assert answer.meta == run(edited, {}).meta
    is_other = rating != body["tasks"][task]["ratings"][name]
    told = [warning.pointer for warning in answer.warnings if warning.code == "changed"]
    assert told == [f"f#/tasks/{task}/ratings/{name}"] * is_other


@pytest.mark.parametrize(
    ("fields", "changes", "expected"),
    [
        ({"a": {"b": 1, "c": 2}}, {"a": {"b": None}}, {"a": {"c": 2}}),
        ({}, {"a": {"b": {"c": None, "d": 1}}}, {"a": {"b": {"d": 1}}}),
        ({"a": 5}, {"a": {"b": 1}}, {"a": {"b": 1}}),
        ({"a": [1, 2]}, {"a": [3]}, {"a": [3]}),
        ({"a": [1, None, 3]}, {"a": {"2": 4}}, {"a": [1, None, 4]}),
        (
            {"a": [{"id": "1"}, {"id": "0"}]},
            {"a": {"0": {"b": 1}}},
            {"a": [{"id": "1"}, {"id": "0", "b": 1}]},
        ),
    ],
)
def test_merging(fields, changes, expected):
    assert merged(fields, changes) == expected


def test_an_object_that_stands_in_two_places_is_changed_in_one():
    shared = {"x": 1}
    assert merged({"a": shared, "b": shared}, {"a": {"x": 2}}) == {"a": {"x": 2}, "b": {"x": 1}}


@pytest.mark.parametrize(
    ("changes", "code", "pointer"),
    [
        ({"events": {"Wrong tun": {}}}, "unknown_reference", "/changes/events/Wrong tun"),
        ({"events": {"No warning": None}}, "unsupported", "/changes/events/No warning"),
        ({"mission_time": 2}, "unsupported", "/changes/mission_time"),
        (
            {"events": {"No warning": {"probability": 2}}},
            "out_of_range",
            "/changes/events/No warning/probability",
        ),
        (
            {"events": {"Wrong turn": {"probability": 0.5}}},
            "unsupported",
            "/changes/events/Wrong turn/probability",
        ),
        (dict.fromkeys(map(str, range(limits.CHANGES + 1)), 1), "limit_exceeded", "/changes"),
        (json.loads('{"a":' * 14 + "1" + "}" * 14), "limit_exceeded", "/changes"),
    ],
)
def test_refusals(changes, code, pointer):
    tree = example("wing-strike")
    tree["events"][0]["draws"] = [0.001, 0.003]
    assert places(refusal(run, tree, changes, FAULT_TREE)) == {(code, pointer)}


def test_the_workbook_of_a_what_if_is_one_each_time_that_it_comes_back():
    body = json.dumps(example("pushback")).encode()
    changes = {"tasks": {"Connect towbar": {"ratings": {"Training": 4}}}}
    for _ in range(3):
        outcome = pipeline.run(SLIM, pipeline.Upload([Document("f", body)], {}, None, changes))
        (told,) = [each.message for each in outcome.output.warnings if each.code == "changed"]
        assert told.count("For this run") == told.count("Training") == 1
        body, changes = pipeline.write(outcome, pipeline.Wanted("xlsx")).body, {}
