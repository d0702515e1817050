import json

import pytest

from api_tests.support import ROOT

SPEC = json.loads((ROOT / "openapi/openapi.json").read_bytes())
JSON_BODIES = {
    path: body
    for path, operations in SPEC["paths"].items()
    if "post" in operations
    and (body := operations["post"]["requestBody"]["content"].get("application/json"))
}


def test_the_committed_spec_is_current(client):
    assert client.get("/openapi.json").json() == SPEC, "Run scripts/openapi."


def test_every_field_has_a_description():
    undescribed = [
        f"{name}.{field}"
        for name, schema in SPEC["components"]["schemas"].items()
        for field, details in schema.get("properties", {}).items()
        if not details.get("description")
    ]
    assert undescribed == []


@pytest.mark.parametrize("path", JSON_BODIES)
def test_every_route_has_examples_that_run_as_they_are(client, path):
    examples = JSON_BODIES[path]["examples"]
    assert examples
    for name, example in examples.items():
        response = client.post(path, json=example["value"])
        assert response.status_code == 200, f"{name}: {response.text}"
