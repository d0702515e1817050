import csv
import io
import json
import subprocess
import sys

import lxml.html
import openpyxl
import pytest

from api_tests.support import as_written, close, example, problem
from hra_api import examples

ROUTES = ("/slim", "/bn-slim", "/fault-tree", "/posterior", "/fuse", "/fuse/pairwise")
EXAMPLES = [(route, name) for route in ROUTES for name in examples.for_route(route)]
HOSTILE = '=1+1</text></svg><script>alert("$x$")</script>'


def report(client, route, body, format, **query):
    response = client.post(route, json=body, params={"format": format, **query})
    assert response.status_code == 200, response.text
    return response


def rows(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def sheets(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))


@pytest.mark.parametrize(("route", "name"), EXAMPLES)
def test_a_page_stands_alone_and_can_be_repeated(client, route, name):
    answer = client.post(route, json=example(name)).json()
    page = lxml.html.fromstring(report(client, route, example(name), "html").content)
    assert page.xpath("//figure/svg")
    assert page.xpath("//script | //link | //*[@src] | //a[not(starts-with(@href, '#'))]") == []
    for told in (*answer["meta"].values(), *(w["message"] for w in answer["warnings"])):
        assert told in page.text_content()
    repeated = client.post(route, json=json.loads(page.findtext(".//pre"))).json()
    assert repeated["meta"] == answer["meta"]
    assert "Summary" in sheets(report(client, route, example(name), "xlsx"))


def test_tables_hold_the_papers_values_and_keep_ids(client):
    heps = {
        row["Task"]: row["HEP"] for row in rows(report(client, "/slim", example("towing"), "csv"))
    }
    assert float(heps["3.7"]) == as_written("2.84E-01")
    header, *values = sheets(report(client, "/slim", example("towing"), "xlsx"))["HEPs"].values
    stored = {row[0]: row[header.index("HEP")] for row in values}
    assert stored == close({task: float(hep) for task, hep in heps.items()})
    assert {"1.1", "1.10"} <= stored.keys()


def test_a_csv_tells_of_its_warnings(client):
    response = report(client, "/slim", example("towing"), "csv", table="warnings")
    assert response.headers["HRA-Warnings"] == "rating_outside_scale"
    assert {row["Code"] for row in rows(response)} == {"rating_outside_scale"}


@pytest.mark.parametrize(
    ("route", "name", "word"),
    [
        ("/fuse", "incident-cause", "fatigue"),
        ("/bn-slim", "three-tasks", "Task 1"),
        ("/fault-tree", "towing-collision", "Radio fails"),
        ("/posterior", "evacuation", "Perception"),
        ("/fuse/pairwise", "shipyard-judgements", "X3"),
    ],
)
def test_users_text_stays_text(client, route, name, word):
    body = json.loads(json.dumps(example(name)).replace(f'"{word}"', json.dumps(HOSTILE)))
    page = lxml.html.fromstring(report(client, route, body, "html").content)
    assert page.xpath("//script") == []
    assert HOSTILE in page.xpath("//td/text()")
    book = sheets(report(client, route, body, "xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == HOSTILE} == {"s"}
    values = [value for row in rows(report(client, route, body, "csv")) for value in row.values()]
    assert f"'{HOSTILE}" in values
    assert HOSTILE not in values


@pytest.mark.parametrize("format", ["html", "xlsx"])
def test_the_same_request_gives_the_same_bytes(client, format):
    first, second = (report(client, "/fault-tree", example("wing-strike"), format) for _ in "12")
    assert first.content == second.content


def test_a_large_model_shows_its_leading_part_and_says_so(client):
    body = example("towing")
    body["tasks"] = [body["tasks"][0] | {"id": str(number)} for number in range(100)]
    assert "Only the leading 40 of 100 rows" in report(client, "/slim", body, "html").text
    assert len(rows(report(client, "/slim", body, "csv"))) == 100


@pytest.mark.parametrize("query", ["format=pdf", "fromat=csv", "format=csv&table=x", "table=HEPs"])
def test_a_query_that_cannot_be_honoured_is_refused(client, query):
    assert problem(client.post(f"/slim?{query}", json=example("pushback")), 422)


def test_report_libraries_load_only_when_needed():
    code = "import sys, hra_api.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "pygraphviz", "openpyxl", "xlsxwriter"} & set(loaded)


def test_a_filtered_list_of_cut_sets_says_so(client):
    body = example("wing-strike") | {"list": {"max_order": 2}}
    assert "Larger ones may be more probable" in report(client, "/fault-tree", body, "html").text


def test_no_finding_tells_of_a_change_that_did_not_happen(client):
    body = example("three-tasks") | {"evidence": {"total": False}}
    assert "ranks first" not in report(client, "/bn-slim", body, "html").text
