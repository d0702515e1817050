"""What all computing routes share: strict reading of the body, and how the work is run."""

import time
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, Request, Response
from fastapi.routing import APIRoute

from hra.core.errors import unreadable
from hra.core.request import Input
from hra_api.answers import Wanted
from hra_api.problems import Problem
from hra_api.uploads import read_form

Output = TypeVar("Output")


@dataclass
class _Run:
    """Runs a computation, which has its worker to itself, and notes the time that it took."""

    milliseconds: float = 0

    async def __call__(self, compute: Callable[..., Output], *arguments: Any) -> Output:
        started = time.perf_counter()
        result = compute(*arguments)
        self.milliseconds = (time.perf_counter() - started) * 1000
        return result


Runner = Annotated[_Run, Depends(lambda: _Run())]


class _ComputingRoute(APIRoute):
    """For an endpoint `(request or upload, run)`. FastAPI describes it, but we read the body.

    FastAPI's own reading would settle a repeated key in silence, and report only the first layer
    of faults.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        model: Any = self.body_field.field_info.annotation if self.body_field else None

        async def handle(request: Request) -> Response:
            run, wanted = (
                _Run(),
                Wanted.from_query(request.query_params, is_export=is_export(self.path)),
            )
            given = await (_read_json(request, model) if model else read_form(request))
            output = await self.endpoint(given, run)
            if not isinstance(output, Response):
                output = wanted.response(_request_of(given), output)
            output.headers["Server-Timing"] = f"compute;dur={run.milliseconds:.2f}"
            return output

        return handle


def _request_of(given: Any) -> Any:
    """An upload keeps the request that was read from it."""
    return given if isinstance(given, Input) else given.request


def is_export(path: str) -> bool:
    return "/export" in path


async def _read_json(request: Request, model: type[Input]) -> Input:
    if (
        request.headers.get("content-type", "").partition(";")[0].strip().lower()
        != "application/json"
    ):
        raise unreadable('Send JSON, with the header "Content-Type: application/json".')
    return model.from_json(await request.body())


def computing_router(tag: str) -> APIRouter:
    failures = {
        400: "The body cannot be read.",
        401: "The service needs a valid key.",
        413: "The body is too large.",
        422: "The request is invalid, or too complex.",
        503: "The service is busy. See `Retry-After`.",
    }
    return APIRouter(
        tags=[tag],
        route_class=_ComputingRoute,
        generate_unique_id_function=lambda route: route.name,
        responses={
            status: {"model": Problem, "description": why} for status, why in failures.items()
        },
    )
