"""An exported event tree means the same to us and to SCRAM."""

import json
import random

import pytest

from api_tests.hra.formats import event_tree_xml as xml
from api_tests.hra.formats.test_open_psa import call, needs_scram
from api_tests.support import close, example, problem, refusal
from hra import event_tree, formats
from hra.core import limits

pytestmark = pytest.mark.filterwarnings("ignore:.*Deviates are taken")


def random_tree(seed):
    """Its paths may overlap, repeat, be empty, and meet their conditions in any order."""
    rng = random.Random(seed)
    events = [{"id": name, "probability": rng.random()} for name in ("a", "b c", "hra", "é")]
    gates = [{"id": "g", "type": rng.choice(["and", "or", "xor"]), "inputs": ["a", "b c"]}]
    names = [thing["id"] for thing in events + gates]
    whens = [
        {n: rng.random() < 0.5 for n in rng.sample(names, rng.randrange(n == 0, 5))}
        for n in range(6)
    ]
    sequences = [
        {"id": f"s{n}", "when": when, "outcome": rng.choice(["x", "y y", None])}
        for n, when in enumerate(whens)
    ]
    return event_tree.Tree(initiator={"id": "i"}, gates=gates, events=events, sequences=sequences)


def analyse(tree):
    return event_tree.analyse(event_tree.Study(**dict(tree)))


def figures(result):
    return {e.id: e.probability for e in (*result.sequences, *result.outcomes)} | {
        "": result.uncovered
    }


@pytest.mark.filterwarnings("ignore:.*no sequence uses")
@pytest.mark.parametrize("seed", range(25))
def test_any_tree_comes_back_with_its_numbers(seed):
    tree = random_tree(seed)
    again = formats.read_event_tree(formats.write_event_tree(tree).encode())
    assert [s.when for s in again.sequences] == [s.when for s in tree.sequences]
    assert figures(analyse(again)) == close(figures(analyse(tree)))


@needs_scram
@pytest.mark.parametrize("seed", range(12))
def test_scram_gives_the_same_numbers(seed, tmp_path):
    tree = random_tree(seed)
    found = xml.by_scram(formats.write_event_tree(tree).encode(), tmp_path)
    assert found == close(xml.chances(analyse(tree)), 1e-5)


def test_names_notes_outcomes_and_the_frequency_come_back():
    body = example("towing-slip")
    for event in body["events"]:
        event.pop("depends_on", None)
        event.pop("error_factor", None)
    body["sequences"][0] |= {"name": "<Well> & good", "note": "A note"}
    tree = event_tree.Tree(**body)
    assert formats.read_event_tree(formats.write_event_tree(tree).encode()) == tree


@needs_scram
def test_the_longest_path_can_be_read_and_a_longer_one_is_refused(tmp_path):
    def exported(length):
        events = [{"id": f"e{n}", "probability": 0.01} for n in range(length)]
        sequences = [{"id": "s", "when": {event["id"]: False for event in events}}]
        tree = event_tree.Tree(initiator={"id": "i"}, events=events, sequences=sequences)
        return formats.write_event_tree(tree).encode()

    data, expected = exported(limits.NESTED_FORKS), {"s": 0.99**limits.NESTED_FORKS}
    assert xml.chances(xml.answer(data)) == close(expected)
    assert xml.by_scram(data, tmp_path) == close(expected, 1e-5)
    assert refusal(exported, limits.NESTED_FORKS + 1)[0].code == "limit_exceeded"


def test_dependence_is_refused(client):
    response = client.post("/event-tree/export", json=example("towing-slip"))
    assert problem(response, 422) == [("unsupported", "/events/1/depends_on")]


def test_summed_paths_that_may_overlap_are_told(client):
    body = example("wrong-turn-export")
    for paths, warned in (
        ([{"Not warned": False}, {"Not warned": True, "Not stopped": False}], None),
        ([{"Not warned": False}, {"Not stopped": False}], "not_exported"),
    ):
        response = client.post(
            "/event-tree/export", json=body | {"sequences": [{"id": "s", "when": paths}]}
        )
        assert (response.headers.get("HRA-Warnings") or None) == warned


def convert(client, data, format):
    options = {"options": json.dumps({"format": format})}
    return client.post("/event-tree/export/file", files={"file": data}, data=options)


def test_a_file_converts_to_a_body_and_to_a_file(client):
    start = xml.fork("F", ok=xml.times(0.7) + xml.to("ok"), no=xml.times(0.3) + xml.to("bad"))
    data, expected = xml.model(xml.tree(start)), close({"ok": 0.7, "bad": 0.3})
    answer = client.post("/event-tree", json=convert(client, data, "json").json()).json()
    assert {s["id"]: s["probability"] for s in answer["sequences"]} == expected
    assert xml.chances(xml.answer(convert(client, data, "open_psa").content)) == expected


def test_deviates_are_not_converted_into_constants(client):
    data = xml.model(xml.tree(xml.times(call("uniform-deviate", 0, 1)) + xml.to("s")))
    assert problem(convert(client, data, "json"), 422) == [("unsupported", "upload:3")]
