"""The OpenAPI document. `python -m hra_api.spec` prints it."""

import json
from typing import Any

from fastapi import FastAPI

from hra_api import answers, examples, problems
from hra_api.routing import is_export

_SCHEMAS = "#/components/schemas/"


def install(app: FastAPI, *, needs_key: bool) -> None:
    """Make the app serve the finished document in place of FastAPI's draft."""
    draft = app.openapi
    finished: dict[str, Any] = {}

    def openapi() -> dict[str, Any]:
        if not finished:
            finished.update(_with_keys(_finish(draft()), needs_key))
        return finished

    app.openapi = openapi  # type: ignore[method-assign]


def _finish(draft: dict[str, Any]) -> dict[str, Any]:
    spec = _with_schemas_named_by_title(draft)
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            for status, response in operation["responses"].items():
                if int(status) >= 400:
                    response["content"] = {
                        problems.MEDIA_TYPE: {"schema": {"$ref": _SCHEMAS + "Problem"}}
                    }
            if "requestBody" in operation and not is_export(path):
                operation["parameters"] = answers.PARAMETERS
                for media_type in answers.MEDIA_TYPES.values():
                    operation["responses"]["200"]["content"].setdefault(media_type, {})
            # Added last, since FastAPI would drop the nulls from an example.
            if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                body["examples"] = examples.for_route(path)
    return spec


def _with_keys(spec: dict[str, Any], needs_key: bool) -> dict[str, Any]:
    spec["components"]["securitySchemes"] = {
        "ApiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
        "Bearer": {"type": "http", "scheme": "bearer"},
    }
    ways: list[dict[str, list[str]]] = [{"ApiKey": []}, {"Bearer": []}]
    for operations in spec["paths"].values():
        for operation in operations.values():
            if "401" in operation["responses"]:
                operation["security"] = ways if needs_key else [*ways, {}]
    return spec


def _with_schemas_named_by_title(draft: dict[str, Any]) -> dict[str, Any]:
    """Generated clients take class names from these, so they must not follow our module paths."""
    text = json.dumps(draft)
    for name, schema in draft["components"]["schemas"].items():
        text = text.replace(f'"{_SCHEMAS}{name}"', f'"{_SCHEMAS}{schema["title"]}"')
    spec: dict[str, Any] = json.loads(text)
    schemas = sorted(spec["components"]["schemas"].values(), key=lambda schema: schema["title"])
    spec["components"]["schemas"] = {schema["title"]: schema for schema in schemas}
    if len(spec["components"]["schemas"]) < len(schemas):
        raise RuntimeError("Two models have one title. Set another in model_config.")
    return spec


if __name__ == "__main__":
    from hra_api.app import create_app

    print(json.dumps(create_app().openapi(), indent=1))
