import pytest

from api_tests.support import close, places, refusal
from hra import network

A = {"id": "a", "states": ["yes", "no"], "probabilities": [0.5, 0.5]}
B = {"id": "b", "states": ["yes", "no"], "parents": ["a"]}
TABLE = {"table": [[0.9, 0.1], [0.2, 0.8]]}
FUZZY = {"state": "yes", "membership": [0, 1, 2, 3], "scores": {"a": {"yes": 1, "no": 2}}}


def diagnose(second, first=A, **fields):
    return network.diagnose(network.Query(network={"nodes": [first, B | second]}, **fields))


def rows(*states):
    return {"rows": [{"when": when, "probabilities": [1, 0]} for when in states]}


@pytest.mark.parametrize(
    ("node", "code", "inside"),
    [
        ({}, "missing", ""),
        (TABLE | {"gate": {"type": "or"}}, "conflicting_fields", "/gate"),
        (TABLE | {"parents": ["z"]}, "unknown_reference", "/parents/0"),
        (TABLE | {"parents": ["a", "a"]}, "duplicate_id", "/parents/1"),
        (TABLE | {"parents": ["b"]}, "cycle", "/parents"),
        (TABLE | {"states": ["x", "x"]}, "duplicate_id", "/states/1"),
        (TABLE | {"adverse": "Yes"}, "unknown_reference", "/adverse"),
        ({"probabilities": [1, 0]}, "wrong_shape", "/probabilities"),
        ({"parents": [], "probabilities": {"yes": 1}}, "missing", "/probabilities/no"),
        ({"table": [[1, 0]]}, "wrong_shape", "/table"),
        ({"table": [[1, 0], [1]]}, "wrong_shape", "/table/1"),
        ({"table": [[1, 0], [1.1, -0.1]]}, "out_of_range", "/table/1/1"),
        (rows({"a": "yes"}), "missing", "/rows"),
        (rows(["yes"], ["no"], {"a": "no"}), "duplicate_id", "/rows/2/when"),
        (rows(["yes"], ["no"], {"a": "maybe"}), "unknown_reference", "/rows/2/when/a"),
        ({"gate": {"type": "atleast"}}, "missing", "/gate/min"),
        ({"gate": {"type": "atleast", "min": 2}}, "out_of_range", "/gate/min"),
        ({"gate": {"type": "or", "min": 1}}, "conflicting_fields", "/gate/min"),
        ({"gate": {"type": "or"}, "states": ["x", "y", "z"]}, "wrong_shape", "/gate"),
        ({"gate": {"type": "or"}, "parents": []}, "wrong_shape", "/gate"),
        ({"noisy_or": {"links": {}}}, "missing", "/noisy_or/links/a"),
        (
            {"noisy_max": {"links": {"a": {"x": [1, 0]}}, "absent": "no"}},
            "unknown_reference",
            "/noisy_max/links/a/x",
        ),
        ({"weighted": {"weights": {"a": 0}}}, "all_zero", "/weighted/weights"),
        ({"fuzzy": FUZZY | {"membership": [3, 2, 1, 0]}}, "invalid_value", "/fuzzy/membership"),
        ({"fuzzy": FUZZY | {"scores": {"a": {"yes": 1}}}}, "missing", "/fuzzy/scores/a/no"),
    ],
)
def test_a_faulty_node(node, code, inside):
    assert places(refusal(diagnose, node)) == {(code, "/network/nodes/1" + inside)}


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"evidence": {"z": "yes"}}, "unknown_reference", "/evidence/z"),
        ({"evidence": {"a": "YES"}}, "unknown_reference", "/evidence/a"),
        ({"likelihoods": {"a": {"yes": 1}}}, "missing", "/likelihoods/a/no"),
        ({"likelihoods": {"a": {"yes": 0, "no": 0}}}, "all_zero", "/likelihoods/a"),
        ({"target": {"node": "b", "state": "x"}}, "unknown_reference", "/target/state"),
    ],
)
def test_a_faulty_question(fields, code, pointer):
    assert places(refusal(diagnose, TABLE, **fields)) == {(code, pointer)}


def test_a_bad_row_is_named_by_its_parents_states():
    (error,) = refusal(diagnose, {"table": [[1, 0], [0.5, 0.4]]})
    assert error.message == (
        'Node "b", row 2 ("a" = "no"): the probabilities sum to 0.9, and must sum to 1.'
    )


def test_a_cycle_is_shown():
    (error,) = refusal(diagnose, TABLE, B | TABLE | {"id": "a", "parents": ["b"]})
    assert error.message == 'These form a cycle: "a" → "b" → "a".'


def test_a_row_near_one_is_rescaled():
    result = diagnose({"table": [[0.333, 0.666], [0.333, 0.666]]})
    assert result.nodes[1].prior["yes"] == close(1 / 3)
    assert [warning.code for warning in result.warnings] == ["rescaled"] * 2
