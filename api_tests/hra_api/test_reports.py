import csv
import io
import json
import subprocess
import sys

import lxml.html
import openpyxl
import pytest

from api_tests.hra.reports.samples import EXAMPLES
from api_tests.support import as_written, close, example, problem

HOSTILE = '=1+1</text></svg><script>alert("$x$")</script>'


def report(client, route, body, format, **query):
    response = client.post(route, json=body, params={"format": format, **query})
    assert response.status_code == 200, response.text
    return response


def rows(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def sheets(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_page_that_may_run_nothing(client, name):
    response = report(client, *EXAMPLES[name], "html")
    assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert lxml.html.fromstring(response.content).xpath("//figure/svg")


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


@pytest.mark.parametrize("query", ["format=pdf", "fromat=csv", "format=csv&table=x", "table=HEPs"])
def test_a_query_that_cannot_be_honoured_is_refused(client, query):
    assert problem(client.post(f"/slim?{query}", json=example("pushback")), 422)


def test_report_libraries_load_only_when_needed():
    code = "import sys, hra_api.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"jinja2", "openpyxl", "xlsxwriter"} & set(loaded)
