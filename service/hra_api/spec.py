"""The OpenAPI document."""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.encoders import jsonable_encoder
from fastapi.openapi.models import Schema
from pydantic.json_schema import models_json_schema

from hra.catalogue import ENTRIES
from hra_api import examples, problems
from hra_api.operations import SCHEMAS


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
    spec, inputs = _with_schemas_named_by_title(draft), _with_schemas_named_by_title(_inputs())
    schemas = spec["components"]["schemas"]
    for title, schema in inputs["components"]["schemas"].items():
        if schemas.setdefault(title, schema) != schema:
            raise RuntimeError(f"Two models have the title {title}. Set another in model_config.")
    spec["components"]["schemas"] = dict(sorted(schemas.items()))
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            for status, response in operation["responses"].items():
                if int(status) >= 400:
                    response["content"] = {
                        problems.MEDIA_TYPE: {"schema": {"$ref": SCHEMAS + "Problem"}}
                    }
            # Added last, since FastAPI would drop the nulls from an example.
            if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                body["examples"] = examples.for_route(path)
    return spec


def _inputs() -> dict[str, Any]:
    """The schemas of the bodies, which FastAPI is not told of, written as it writes its own."""
    models = [entry.input for entry in ENTRIES.values()]
    _, found = models_json_schema(
        [(model, "validation") for model in models], ref_template=SCHEMAS + "{model}"
    )
    schemas = {name: Schema(**schema) for name, schema in found["$defs"].items()}
    return {"components": {"schemas": jsonable_encoder(schemas, exclude_none=True)}}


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
        text = text.replace(f'"{SCHEMAS}{name}"', f'"{SCHEMAS}{schema["title"]}"')
    spec: dict[str, Any] = json.loads(text)
    schemas = list(spec["components"]["schemas"].values())
    spec["components"]["schemas"] = {schema["title"]: schema for schema in schemas}
    if len(spec["components"]["schemas"]) < len(schemas):
        raise RuntimeError("Two models have one title. Set another in model_config.")
    return spec
