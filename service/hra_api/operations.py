"""How a computing route is described in the specification.

FastAPI is not told of the body. It would read it in the listener, settle a repeated key in silence,
and report only the first layer of faults.
"""

from typing import Any

from fastapi import APIRouter, Response

from hra.catalogue import AnyEntry, Export
from hra.pipeline import MEDIA_TYPES
from hra.reports import writing
from hra_api.problems import Problem

SCHEMAS = "#/components/schemas/"

_FAILURES = {
    400: "The body cannot be read.",
    401: "The service needs a valid key.",
    413: "The body is too large.",
    422: "The request is invalid, or too complex.",
    503: "The service is busy. See `Retry-After`.",
}
_PARAMETERS = [
    {
        "name": "format",
        "in": "query",
        "description": "The answer as JSON, one table, a workbook, or a report to read and print.",
        "schema": {"type": "string", "enum": list(MEDIA_TYPES), "default": "json"},
    },
    {
        "name": "table",
        "in": "query",
        "description": (
            "For `csv`: the title of one of the workbook's sheets. By default the main one."
        ),
        "schema": {"type": "string"},
    },
]


def computing_router(tag: str) -> APIRouter:
    return APIRouter(
        tags=[tag],
        generate_unique_id_function=lambda route: route.name,
        responses={
            status: {"model": Problem, "description": why} for status, why in _FAILURES.items()
        },
    )


def takes_json(entry: AnyEntry) -> dict[str, Any]:
    """The arguments of `router.post`."""
    schema = {"$ref": SCHEMAS + entry.input.model_config.get("title", entry.input.__name__)}
    return {"summary": entry.summary, **_operation(entry, "application/json", schema)}


def takes_files(entry: AnyEntry) -> dict[str, Any]:
    """The same for a file route."""
    options = '{"format": "json"}' if isinstance(entry, Export) else "{}"
    schema = upload_form(entry.files, options)
    summary = f"The same as /{entry.name}, from files"
    return {"summary": summary, **_operation(entry, "multipart/form-data", schema)}


def upload_form(files: str, options: str = "{}") -> dict[str, Any]:
    properties = {
        "file": {
            "type": "array",
            "items": {"type": "string", "format": "binary"},
            "description": f"{files} The format is told from the content.",
        },
        "options": {
            "type": "string",
            "description": "The route's other fields, as a JSON object.",
            "default": options,
        },
        "layout": {
            "type": "string",
            "description": "How to read tables: all or part of an answer's `reading`, as JSON.",
            "default": "{}",
        },
        "changes": {
            "type": "string",
            "description": (
                "What if? Values in place of the files' own, as JSON. A list's items are named by "
                'their ids, as in `{"tasks": {"1.1": {"ratings": {"Training": 7}}}}`.'
            ),
            "default": "{}",
        },
        "encoding": {
            "type": "string",
            "description": "The files' encoding, such as `cp1251`, if it is not detected.",
            "default": "",
        },
    }
    return {"type": "object", "properties": properties, "required": ["file"]}


def _operation(entry: AnyEntry, media_type: str, schema: dict[str, Any]) -> dict[str, Any]:
    body = {"requestBody": {"required": True, "content": {media_type: {"schema": schema}}}}
    if isinstance(entry, Export):
        about = "The file. The header `HRA-Warnings` lists the codes of any warnings."
        content: dict[str, Any] = {each: {} for each in entry.media_types}
        return {
            "response_class": Response,
            "responses": {200: {"description": about, "content": content}},
            "openapi_extra": body,
        }
    return {
        "response_model": entry.result,
        "responses": {200: {"content": {each: {} for each in writing.MEDIA_TYPES.values()}}},
        "openapi_extra": body | {"parameters": _PARAMETERS},
    }
