"""What a file cannot keep is said aloud."""

import json
import math

import pytest

from api_tests.hra.formats import test_open_psa as psa
from api_tests.support import close, example, places, problem
from hra import fault_tree, formats
from hra.core.request import admit
from hra.formats.networks.files import NetworkExport, export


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


@psa.needs_scram
@pytest.mark.parametrize(("alpha", "beta"), [(2, 3), (0.5, 0.5), (5, 1)])
def test_scram_takes_a_wide_beta(client, tmp_path, alpha, beta):
    body = tree_of(beta={"alpha": alpha, "beta": beta})
    exported = client.post("/fault-tree/export", json=body).content
    assert psa.by_scram(exported, tmp_path)["top"] == close(alpha / (alpha + beta), 1e-5)
    assert upload(client, exported).json()["probability"] == close(alpha / (alpha + beta))


@pytest.mark.parametrize("name", ["HFACS", "hra-humna"])
def test_an_attribute_that_is_nearly_ours_is_pointed_out(client, name):
    exported = client.post("/fault-tree/export", json=tree_of(probability=0.1, human=True)).text
    assert codes(upload(client, exported.replace("hra-human", name)).json()) == ["passed_over"]


def test_doubtful_definitions_are_pointed_out(client):
    house = psa.model(psa.gate("top", '<event name="h"/>'), '<define-house-event name="h"/>')
    assert "taken_as_false" in codes(upload(client, house).json())
    group = psa.common_cause("alpha-factor", 1, 0.5, 0.07, 0.02, 0.01)
    assert codes(upload(client, group).json()) == ["rescaled"]


def pair(first, second):
    events = [{"id": "a", "draw_group": "one doubt", **first}]
    events.append({"id": "b", "draw_group": "one doubt", **second})
    gates = [{"id": "top", "type": "and", "inputs": ["a", "b"]}]
    return {"top": "top", "gates": gates, "events": events}


def sigma(error_factor):
    return math.log(error_factor) / 1.6448536269514722


LOGNORMAL, BETA = {"probability": 1e-3, "error_factor": 2}, {"beta": {"alpha": 2, "beta": 8}}


@pytest.mark.parametrize(
    ("first", "second", "mean", "warned"),
    [
        (LOGNORMAL, {"median": 0.01, "error_factor": 2}, 1e-5 * math.exp(1.5 * sigma(2) ** 2), ""),
        (BETA, BETA, 2 * 3 / (10 * 11), ""),
        (
            LOGNORMAL,
            {"probability": 0.01, "error_factor": 3},
            1e-5 * math.exp(sigma(2) * sigma(3)),
            "not_exported",
        ),
    ],
)
def test_a_draw_group_returns(client, first, second, mean, warned):
    exported = client.post("/fault-tree/export", json=pair(first, second))
    assert exported.headers.get("HRA-Warnings", "") == warned
    answer = upload(client, exported.content, uncertainty={"samples": 40_000}).json()
    assert answer["uncertainty"]["total"]["mean"] == close(mean, 0.03)


@psa.needs_scram
def test_scram_takes_a_shared_parameter(client, tmp_path):
    body = pair({"probability": 0.5, "error_factor": 5}, {"probability": 0.01, "error_factor": 5})
    exported = client.post("/fault-tree/export", json=body).content
    assert psa.by_scram(exported, tmp_path)["top"] == close(0.005, 1e-5)


@pytest.mark.parametrize("source", [{"probability": 0.1}, {}])
def test_marks_and_notes_return_with_or_without_probabilities(source):
    note = ' <THERP> "20-7"\n100% é\0'
    body = tree_of(human=True, note=note, hfacs="own", **source)
    body["gates"][0]["note"] = note
    body["hfacs_categories"] = [{"id": "own", "level": "x", "name": "Own", "note": note}]
    tree = fault_tree.Tree(**body)
    assert formats.read_fault_tree(formats.write_fault_tree(tree).encode()) == tree


def test_the_doubt_of_judgements_is_not_dropped_in_silence(client):
    body = {k: v for k, v in example("shipyard").items() if k in fault_tree.Tree.model_fields}
    assert "not_exported" in client.post("/fault-tree/export", json=body).headers["HRA-Warnings"]
    mapped = client.post("/posterior/export", json={"fault_tree": body, "format": "bif"})
    assert "not_exported" in mapped.headers["HRA-Warnings"]
    with pytest.warns(UserWarning, match="judgements"):
        formats.write_fault_tree(fault_tree.Tree(**body))


@pytest.mark.parametrize("format", ["bif", "xdsl", "json"])
@pytest.mark.parametrize(
    ("event", "lost"),
    [
        ({"probability": 0.1}, None),
        (LOGNORMAL, "doubt"),
        (BETA, "doubt"),
        ({"probability": 0.1, "human": True}, "human"),
        ({"probability": 0.1, "hfacs": "decision_errors"}, "HFACS"),
    ],
)
def test_a_network_export_keeps_notes_and_names_what_it_loses(format, event, lost):
    exported = export(admit(NetworkExport(fault_tree=tree_of(note="a; b", **event), format=format)))
    assert [lost in warning.message for warning in exported.warnings] == [True] * bool(lost)
    assert formats.read_network(exported.text.encode()).nodes[0].note == "a; b"


def test_a_network_export_names_the_doubt_of_anchors():
    operation = example("three-tasks-network")["bn_slim"]
    operation["calibration"][0]["error_factor"] = 3
    exported = export(admit(NetworkExport(bn_slim=operation, format="bif")))
    assert ("not_exported", "/bn_slim/calibration") in places(exported.warnings)
