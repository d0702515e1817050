"""Qin, Yao, Bai and Wei (2025). The printed values are read from docs/validation.md."""

import math

import pytest

from api_tests.support import as_written, doc_table, example


@pytest.fixture(scope="module")
def answer(client):
    return client.post("/slim", json=example("towing")).json()


def test_tables_4_and_5_and_the_calibration(answer):
    fusion, line = answer["fusion"], answer["calibration"]
    values = [*answer["weights"].values(), *fusion["step_conflicts"], fusion["conflict"]]
    values += [line["a_ln"], line["b_ln"]]
    rows = doc_table("validation.md", "Weights, conflicts and calibration")
    for (_, printed, ours), value in zip(rows, values, strict=True):
        assert value == as_written(printed)
        assert value == as_written(ours)


def test_table_6(answer):
    rows = doc_table("validation.md", "Error probabilities")
    for (name, printed_sli, sli, printed_hep, hep), task in zip(rows, answer["tasks"], strict=True):
        assert task["id"] == name
        assert task["sli"] == as_written(printed_sli)
        assert task["hep"] == as_written(printed_hep, slack=0.51 if name == "2.11" else 0.5)
        assert math.exp(-1.1381 * task["sli"] + 1.0328) == as_written(printed_hep)
        assert (task["sli"], task["hep"]) == (as_written(sli), as_written(hep))


def test_the_four_worst_tasks_of_section_4(answer):
    ranked = sorted(answer["tasks"], key=lambda task: task["rank"])
    assert [task["id"] for task in ranked[:4]] == ["3.7", "2.11", "3.6", "1.10"]


def test_five_ratings_lie_below_the_scale(answer):
    assert [warning["code"] for warning in answer["warnings"]] == ["rating_outside_scale"] * 5
