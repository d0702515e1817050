"""What a client needs to serve every method without knowing any."""

from typing import Any

from fastapi import APIRouter, Request, Response

from hra.catalogue import METHODS, Method
from hra.core.schema import Model
from hra.inspection import Inspection
from hra_api import examples
from hra_api.operations import computing_router, upload_form
from hra_api.problems import Problem, RefusedError
from hra_api.routing import inspect_files

_TAG = "Methods, examples and files"
_NAMES = [name for some in examples.described().values() for name in some]

router = APIRouter()
inspecting = computing_router(_TAG)


class ListedExample(Model):
    """A request that runs as it is."""

    name: str
    """It is served as `/examples/{name}`."""
    summary: str
    """In a line."""
    description: str
    """Where its numbers come from."""


class ListedMethod(Model):
    """One method."""

    name: str
    """Its routes are `/{name}` and `/{name}/file`."""
    summary: str
    """What it answers."""
    files: str
    """What its file route reads."""
    has_template: bool
    """Whether there is a workbook at `/{name}/template`."""
    examples: list[ListedExample]
    """The first is the one to start with."""


class Catalogue(Model):
    """What this service offers."""

    methods: list[ListedMethod]
    """All but the exports."""
    needs_key: bool
    """Whether computing needs a key."""
    max_body_bytes: int
    """The largest upload."""


@router.get(
    "/methods", summary="Every method, with its examples", operation_id="list_methods", tags=[_TAG]
)
async def list_methods(request: Request) -> Catalogue:
    settings = request.app.state.bodies.settings
    return Catalogue(
        methods=list(map(_listed, METHODS)),
        needs_key=bool(settings.api_keys),
        max_body_bytes=settings.max_body_bytes,
    )


def _listed(method: Method[Any, Any]) -> ListedMethod:
    return ListedMethod(
        name=method.name,
        summary=method.summary,
        files=method.files,
        has_template=method.template is not None,
        examples=[
            ListedExample(name=name, summary=about["summary"], description=about["description"])
            for name, about in examples.described()[f"/{method.name}"].items()
        ],
    )


@router.get(
    "/examples/{name}",
    summary="An example's request",
    operation_id="get_example",
    tags=[_TAG],
    response_class=Response,
    responses={
        200: {
            "description": "A body, which also uploads as a file.",
            "content": {"application/json": {}},
        },
        404: {"model": Problem, "description": "There is no such example."},
    },
    openapi_extra={
        "parameters": [
            {
                "name": "name",
                "in": "path",
                "required": True,
                "schema": {"type": "string", "enum": _NAMES},
            }
        ]
    },
)
async def get_example(request: Request) -> Response:
    if (name := request.path_params["name"]) not in _NAMES:
        raise RefusedError(404, "not_found", "There is no such example. /methods lists them.")
    return Response(examples.text(name), media_type="application/json")


@inspecting.post(
    "/inspect",
    summary="Tell the method from files, and show how they are read",
    response_model=Inspection,
    openapi_extra={
        "parameters": [
            {
                "name": "method",
                "in": "query",
                "description": "Read them as this method does. `options` and `layout` need it.",
                "schema": {"type": "string", "enum": [method.name for method in METHODS]},
            }
        ],
        "requestBody": {
            "required": True,
            "content": {"multipart/form-data": {"schema": upload_form("Any method's files.")}},
        },
    },
)
async def inspect(request: Request) -> Response:
    """Nothing is computed. Files that the method would refuse get 200 too, with `errors`."""
    return await inspect_files(request)


router.include_router(inspecting)
