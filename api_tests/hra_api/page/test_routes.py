import json
import re

import pytest

from api_tests.hra_api.page import studies
from api_tests.support import close, example, problem
from hra.catalogue import METHODS

STUDY = {"file": ("study.xlsx", studies.workbook())}


def test_the_page_has_a_strict_policy_and_is_linked_with_swagger(client):
    page = client.get("/app/", follow_redirects=True)
    policy = page.headers["content-security-policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert not re.search(r"unsafe|\*|http|data:", policy)
    assert 'href="docs"' in page.text
    assert "](app)" in client.get("/openapi.json").json()["info"]["description"]


@pytest.mark.parametrize("path", ["/app/none.js", "/app/..%2Fapp.py", "/examples/catalogue"])
def test_nothing_else_is_served(client, path):
    assert problem(client.get(path), 404) == [("not_found", "")]


def test_the_catalogue_leads_to_every_example_and_template(client):
    methods = client.get("/methods").json()["methods"]
    assert [each["name"] for each in methods] == [each.name for each in METHODS]
    for method in methods:
        assert client.get(f"/{method['name']}/template").is_success == method["has_template"]
        for name in (each["name"] for each in method["examples"]):
            assert client.get(f"/examples/{name}").json() == example(name)


def test_no_report_has_a_style_that_the_pages_policy_would_block(client):
    for method in client.get("/methods").json()["methods"]:
        body = example(method["examples"][-1]["name"])
        report = client.post(f"/{method['name']}?format=html", json=body).text
        assert len(re.findall(r"<style|<[^>]* style=", report)) == 1


@pytest.mark.parametrize(
    ("query", "parts", "code"),
    [
        ("?method=slm", {}, "unknown_choice"),
        ("?format=html", {}, "unknown_field"),
        ("?method=slim&method=fuse", {}, "unknown_field"),
        ("", {"options": '{"uncertainty": {}}'}, "conflicting_fields"),
        ("?method=slim", {"changes": "[]"}, "wrong_type"),
    ],
)
def test_an_inspection_refuses_what_it_cannot_honour(client, query, parts, code):
    assert problem(client.post(f"/inspect{query}", files=STUDY, data=parts), 422) == [(code, "")]


def test_changes_go_with_a_file_route(client):
    changes = json.dumps({"tasks": {"T2": {"ratings": {"Stress": 2}}}})
    answer = client.post("/slim/file", files=STUDY, data={"changes": changes}).json()
    assert answer["tasks"][1]["hep"] == close(10**-1.5)
    (warning,) = answer["warnings"]
    assert (warning["code"], warning["pointer"]) == ("changed", "study.xlsx:Ratings!D3")
    assert "from 6 to 2" in warning["message"]
