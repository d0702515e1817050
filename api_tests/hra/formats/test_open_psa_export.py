"""What a file cannot keep is said aloud."""

import json
import math

import pytest

from api_tests.hra.formats import test_open_psa as psa
from api_tests.support import close, problem


def tree_of(**event):
    gates = [{"id": "top", "type": "or", "inputs": ["a"]}]
    return {"top": "top", "gates": gates, "events": [{"id": "a", **event}]}


def upload(client, data, route="/fault-tree/file", **options):
    return client.post(route, files={"file": data}, data={"options": json.dumps(options)})


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def test_an_export_says_that_its_mission_time_is_fixed(client):
    exported = client.post("/fault-tree/export", json=tree_of(rate=1e-4) | {"mission_time": 500})
    assert exported.headers["HRA-Warnings"] == "time_fixed"
    assert "The mission time is 500.0." in exported.text
    answer = upload(client, exported.content, mission_time=8760).json()
    assert answer["probability"] == close(1 - math.exp(-0.05))
    assert codes(answer) == ["unused"]


@pytest.mark.parametrize("format", ["json", "open_psa"])
def test_deviates_are_not_converted_into_constants(client, format):
    data = psa.one_event(psa.call("lognormal-deviate", 1e-3, 3, 0.95))
    refused = problem(upload(client, data, "/fault-tree/export/file", format=format), 422)
    assert refused == [("unsupported", "upload:4")]


@psa.needs_scram
@pytest.mark.parametrize(("mean", "factor"), [(0.1, 5), (0.5, 30), (1e-3, 3)])
def test_scram_takes_a_lognormal_that_may_pass_one(client, tmp_path, mean, factor):
    body = tree_of(probability=mean, error_factor=factor)
    exported = client.post("/fault-tree/export", json=body).content
    assert psa.by_scram(exported, tmp_path)["top"] == close(mean, 1e-5)
    assert upload(client, exported).json()["probability"] == close(mean)


def test_doubtful_definitions_are_pointed_out(client):
    house = psa.model(psa.gate("top", '<event name="h"/>'), '<define-house-event name="h"/>')
    assert "taken_as_false" in codes(upload(client, house).json())
    group = psa.common_cause("alpha-factor", 1, 0.5, 0.07, 0.02, 0.01)
    assert codes(upload(client, group).json()) == ["rescaled"]
