"""What an answer says of its tables, and how a layout changes that."""

import pytest

from api_tests.hra.formats.sheets.uploads import as_workbook, doubts, figures, post, upload
from hra.core import limits

STUDY = """Towing
No.,Task,Training,Stress
1,T1,7,4
2,T2,3,6
3,Wichtigkeit,6,2

PSF,Training,Stress
Weight,0.6,0.4

SLI,HEP
1,0.1
9,0.0001
"""


def slis(answer):
    return {task["id"]: pytest.approx(task["sli"]) for task in answer["tasks"]}


def roles(lines):
    return {each["at"]: each["role"] for each in lines}


def with_layout(**table):
    return upload("slim", STUDY, layout={"tables": [table]})


def test_the_reading_gives_every_line_its_role():
    ratings, weights, anchors = upload("slim", STUDY)["reading"]["tables"]
    assert (ratings["file"], ratings["range"], ratings["kind"]) == ("f", "A1:D5", "ratings")
    assert roles(ratings["rows"]) == {"1": "title", "2": "psf", "3:4": "data", "5": "data"}
    assert roles(ratings["columns"]) == {"A": "passed_over", "B": "task", "C:D": "value"}
    assert (weights["orientation"], roles(weights["rows"])) == (
        "columns",
        {"7": "psf", "8": "weight"},
    )
    assert roles(anchors["columns"]) == {"A": "sli", "B": "hep"}


@pytest.mark.parametrize(("role", "more"), [("data", {"Wichtigkeit": 4.4}), ("passed_over", {})])
def test_one_row_can_be_settled_either_way(role, more):
    (doubt,) = doubts(upload("slim", STUDY))
    assert (doubt["code"], doubt["pointer"]) == ("doubtful_row", "f:5")
    answer = with_layout(rows=[{"at": "5", "role": role}])
    assert (slis(answer), doubts(answer)) == ({"T1": 5.8, "T2": 4.2} | more, [])


def test_one_column_can_be_given_a_role():
    assert list(slis(with_layout(range="B3", columns=[{"at": "A", "role": "task"}]))) == [
        "1",
        "2",
        "3",
    ]


def test_a_range_cuts_a_table_out():
    assert slis(with_layout(range="B2:D4")) == {"T1": 5.8, "T2": 4.2}


def test_a_kind_settles_what_numbered_columns_are():
    tables = "PSF,1,2,3\nA,7,7,7\n\nTask,A\nT,1\n\nSLI,HEP\n1,0.1\n9,1e-5"
    assert [doubt["code"] for doubt in doubts(upload("bn-slim", tables))] == ["doubtful_table"]
    answer = upload("bn-slim", tables, layout={"tables": [{"range": "A1", "kind": "votes"}]})
    assert (answer["total_hep"], doubts(answer)) == (pytest.approx(1e-4), [])


def test_a_sheet_can_be_passed_over():
    anchors = {
        name: [["SLI", "HEP"], [1, hep], [9, 1e-5]] for name, hep in (("Old", 0.5), ("New", 0.1))
    }
    book = as_workbook({"Ratings": [["Task", "A"], ["T", 5]], **anchors})
    layout = {"tables": [{"sheet": "Old", "kind": "passed_over"}]}
    assert doubts(upload("slim", book, options={"weights": {"A": 1}}))
    answer = upload("slim", book, options={"weights": {"A": 1}}, layout=layout)
    assert (figures(answer)["T"], doubts(answer)) == (pytest.approx(1e-3), [])


@pytest.mark.parametrize(
    ("table", "pointer"),
    [
        ({"file": "g"}, "/file"),
        ({"sheet": "Nowhere"}, "/sheet"),
        ({"range": "X50:Y60"}, "/range"),
        ({"range": "A0"}, "/range"),
        ({"kind": "gates"}, "/kind"),
        ({"rows": [{"at": "99", "role": "data"}]}, "/rows/0/at"),
        ({"rows": [{"at": "3:4", "role": "data"}, {"at": "4", "role": "title"}]}, "/rows/1/at"),
        ({"columns": [{"at": "B", "role": "colour"}]}, "/columns/0/role"),
        ({"labels": {"colour": "red"}}, "/labels"),
    ],
)
def test_a_layout_that_names_nothing_real_is_refused(table, pointer):
    assert [error["pointer"] for error in with_layout(**table)["errors"]] == [
        f"/layout/tables/0{pointer}"
    ]


def test_a_table_that_cannot_be_of_its_kind_is_refused():
    (error,) = with_layout(
        range="A7", kind="anchors", orientation="rows", columns=[{"at": "A:C", "role": "note"}]
    )["errors"]
    assert (error["code"], error["pointer"]) == ("wrong_shape", "f:7")


@pytest.mark.parametrize("cell", ["high", "70"])
def test_a_refusal_carries_the_reading(cell):
    refusal = upload("slim", STUDY.replace("T1,7", f"T1,{cell}"))
    assert refusal["errors"][0]["pointer"] == "f:3"
    assert [table["kind"] for table in refusal["reading"]["tables"]] == [
        "ratings",
        "psfs",
        "anchors",
    ]


def test_there_is_no_reading_without_tables():
    body = {"frame": ["a"], "sources": [{"id": "E", "scores": {"a": 1}}]}
    assert post("fuse", body)["reading"] is None
    assert "errors" in upload("fuse", str(body).replace("'", '"'), layout={"tables": [{}]})


def test_the_reading_of_many_rows_is_short():
    rows = "".join(f"T{n},{n % 9 + 1},{n % 7 + 1}\n" for n in range(3000))
    answer = upload(
        "slim", STUDY.replace(STUDY[: STUDY.index("\nPSF")], f"Task,Training,Stress\n{rows}")
    )
    assert roles(answer["reading"]["tables"][0]["rows"]) == {"1": "psf", "2:3001": "data"}


@pytest.mark.parametrize("limit", ["SHEET_TABLES", "LAYOUT_BYTES", "LAYOUT_STEPS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert with_layout(range="A2")["errors"][0]["code"] == "limit_exceeded"
