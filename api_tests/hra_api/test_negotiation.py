import pytest

from api_tests.support import example, problem
from hra.reports.spreadsheets import XLSX

BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


@pytest.mark.parametrize(
    ("query", "accept", "answered"),
    [
        ("", "text/html", "text/html"),
        ("", "Text/CSV; charset=utf-8", "text/csv"),
        ("?table=warnings", "text/csv, application/problem+json", "text/csv"),
        ("", XLSX, XLSX),
        ("", "text/html;q=0.5, text/csv", "text/csv"),
        ("", "text/html, application/json;q=0", "text/html"),
        ("?format=json", "text/html", "application/json"),
        ("?format=csv", "application/json", "text/csv"),
        *(("", other, "application/json") for other in (BROWSER, "*/*", "text/*", "", "image/png")),
        ("", "text/html, application/json", "application/json"),
        ("", "text/html;q=0", "application/json"),
    ],
)
def test_accept_counts_where_it_names_only_reports(client, query, accept, answered):
    response = client.post(f"/slim{query}", json=example("pushback"), headers={"Accept": accept})
    assert response.headers["content-type"].partition(";")[0] == answered
    assert "Accept" in response.headers["vary"]


def test_failures_and_exports_keep_their_own_type(client):
    html = {"Accept": "text/html"}
    assert problem(client.post("/slim", json={}, headers=html), 422)
    exported = client.post("/fault-tree/export", json=example("wing-strike-export"), headers=html)
    assert exported.headers["content-type"] == "application/xml"


@pytest.mark.parametrize(
    ("name", "format", "offered", "coding"),
    [
        ("towing", "json", "gzip, br", "gzip"),
        ("towing", "html", "*", "gzip"),
        ("towing", "json", "gzip;q=0, *", None),
        ("towing", "json", "br", None),
        ("towing", "xlsx", "gzip", None),
        ("pushback", "json", "gzip", None),
    ],
)
def test_large_answers_are_compressed_for_those_who_ask(client, name, format, offered, coding):
    asked, plain = (
        client.post(f"/slim?format={format}", json=example(name), headers={"Accept-Encoding": each})
        for each in (offered, "identity")
    )
    assert asked.headers.get("content-encoding") == coding
    assert asked.content == plain.content
    assert (asked.num_bytes_downloaded < plain.num_bytes_downloaded / 2) == bool(coding)
