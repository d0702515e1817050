"""Abrishami, Khakzad, Hosseini and van Gelder (2020)."""

import pytest

from api_tests.support import as_written, close, doc_table, example


def figures(answer):
    totals = [answer["total_hep"], answer["total_hep_independent"]]
    return (
        [t["hep"] for t in answer["tasks"]]
        + totals
        + [p["posterior"]["mean"] for p in answer["psfs"]]
    )


@pytest.fixture(scope="module")
def answer(client):
    return client.post("/bn-slim", json=example("three-tasks")).json()


def test_the_first_scenario(client, answer):
    exact = client.post("/bn-slim", json=example("three-tasks-exact")).json()
    rows = doc_table("validation.md", "Three tasks")
    for (_, printed, *ours), *values in zip(rows, figures(answer), figures(exact), strict=True):
        assert values[0] == close(float(printed), rel=0.02)
        assert values == [as_written(each) for each in ours]
    assert [psf["rank"] for psf in answer["psfs"]] == [2, 1, 3]


def test_the_intervals_of_table_3(answer):
    task = answer["tasks"][1]
    assert [each["high"] for each in task["intervals"]] == close(
        [2.2, 3, 3.8, 4.6, 5.4, 6.2, 7, 7.8, 9]
    )
    assert [each["count"] for each in task["intervals"]] == [10, *[9] * 7, 8]
    assert task["made"] == as_written("0.018")


def test_table_a2_with_the_anchors_that_it_really_uses(client):
    body = example("three-tasks") | {"calibration": [{"sli": 1, "hep": 1}, {"sli": 9, "hep": 1e-4}]}
    intervals = client.post("/bn-slim", json=body).json()["tasks"][0]["intervals"]
    printed = [0.4097, 0.0944, 0.0376, 0.0188, 0.0101, 0.0053, 0.0027, 0.0011, 0.0003]
    assert [each["hep"] for each in intervals] == pytest.approx(printed, abs=1.1e-4)
