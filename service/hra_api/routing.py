"""What all computing routes share: strict reading of the body, and how the work is run."""

import time
from collections.abc import Callable, Coroutine
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, Request, Response
from fastapi.routing import APIRoute

from hra.core.errors import unreadable
from hra.core.request import IS_UNSHARED, Input
from hra_api.problems import Problem

Output = TypeVar("Output")


class _ParsedRequest(Request):
    """A request that hands FastAPI the body as it was read and checked under our own rules."""

    document: Any

    async def json(self) -> Any:
        return self.document


class _StrictJsonRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        model = self.body_field and self.body_field.field_info.annotation
        if not (isinstance(model, type) and issubclass(model, Input)):
            return handle

        async def read_then_handle(original: Request) -> Response:
            request = _ParsedRequest(original.scope, original.receive)
            media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
            if media_type != "application/json":
                raise unreadable('Send JSON, with the header "Content-Type: application/json".')
            request.document = model.from_json(await request.body())
            return await handle(request)

        return read_then_handle


def computing_router(tag: str) -> APIRouter:
    return APIRouter(
        tags=[tag],
        route_class=_StrictJsonRoute,
        generate_unique_id_function=lambda route: route.name,
        responses={
            400: {"model": Problem, "description": "The body cannot be read."},
            401: {"model": Problem, "description": "The service needs a valid key."},
            413: {"model": Problem, "description": "The body is too large."},
            422: {"model": Problem, "description": "The request is invalid, or too complex."},
            503: {"model": Problem, "description": "The service is busy. See `Retry-After`."},
        },
    )


class _Run:
    """Runs a computation, which has its worker to itself, and reports the time that it took."""

    def __init__(self, response: Response) -> None:
        self._response = response

    async def __call__(self, compute: Callable[..., Output], *arguments: Any) -> Output:
        IS_UNSHARED.set(True)
        started = time.perf_counter()
        result = compute(*arguments)
        milliseconds = (time.perf_counter() - started) * 1000
        self._response.headers["Server-Timing"] = f"compute;dur={milliseconds:.2f}"
        return result


async def _runner(response: Response) -> _Run:
    return _Run(response)


Runner = Annotated[_Run, Depends(_runner)]
