import json

from api_tests.support import ROOT
from api_tests.trials.every_example import failures

SPEC = json.loads((ROOT / "openapi/openapi.json").read_bytes())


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


def test_every_example_and_template_runs_in_every_format(service_url):
    sent, failed = failures(service_url)
    assert failed == []
    assert sent > 150
