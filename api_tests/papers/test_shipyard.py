"""Liu, Ma, Qiao, Luo and He (2022)."""

import pytest

from api_tests.support import as_written, close, doc_table, example

# Table 6, with the one set that it leaves out.
CUT_SETS = [{1}, {2}, {5}, {8}, {9}, {11}, {12}, {3, 4}, {7, 13}] + [
    {a, b, 14, 15, c} for a in (4, 7, 13) for b in (6, 10) for c in (16, 17, 18, 19)
]


@pytest.fixture(scope="module")
def answer(client):
    return client.post("/fault-tree", json=example("shipyard")).json()


def test_the_credibilities_of_table_4(answer):
    ours = [expert["credibility"] for expert in answer["judgements"]["experts"]]
    assert ours == close([0.2375, 0.175, 0.1875, 0.2375, 0.1625])


def test_the_weights_of_table_5(answer):
    weights = {item["id"]: item["local_weight"] for item in answer["judgements"]["items"]}
    for item, printed, ours, within in doc_table("validation.md", "Shipyard"):
        assert weights[item] == as_written(ours)
        if within != "see above":
            assert weights[item] == pytest.approx(float(printed), abs=float(within))
    assert [warning["code"] for warning in answer["warnings"]] == ["not_reciprocal"] * 4


def test_onisawas_conversion_in_table_5(client):
    printed = {0.0853: 8.41e-6, 0.0919: 1.15e-5, 0.0346: 1.05e-7, 0.3456: 1.42e-3}
    events = [{"id": str(weight), "possibility": weight} for weight in printed]
    answer = client.post(
        "/fault-tree", json={"top": "0.0853", "gates": [], "events": events}
    ).json()
    assert [event["probability"] for event in answer["events"]] == close(
        list(printed.values()), 0.015
    )


def test_the_sets_of_table_6(answer):
    ours = [sorted(int(name[1:]) for name in each["events"]) for each in answer["cut_sets"]["sets"]]
    assert sorted(ours) == sorted(map(sorted, CUT_SETS))
    assert (answer["path_sets"]["count"], answer["path_sets"]["count_by_order"]["13"]) == (17, 4)
