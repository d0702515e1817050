"""Failures, as RFC 9457 problem details."""

from collections.abc import Callable, Coroutine, Mapping
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from hra import HraError, Notice, UnreadableInputError
from hra.core.layout import Layout
from hra.core.schema import Model
from hra.core.wording import quote

MEDIA_TYPE = "application/problem+json"
CALLER_HUNG_UP = 499
DEFECT = Notice(
    code="internal_error",
    message="The service failed on this request. That is a defect: please report it.",
    pointer="",
)

# Python's own phrases differ between its versions.
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}


class Problem(Model):
    """Why a request was refused (RFC 9457)."""

    type: str
    """Always `about:blank`. The `code` of each error tells its kind."""
    title: str
    """The phrase of the HTTP status."""
    status: int
    """The HTTP status."""
    detail: str
    """The first error, and how many more there are."""
    errors: list[Notice]
    """Every fault that was found."""
    reading: Layout | None = None
    """How the tables of an upload had been read. Absent if it did not come to that."""


@dataclass
class RefusedError(Exception):
    """A request that the service itself turns down, whatever its content means."""

    status: int
    code: str
    message: str
    headers: Mapping[str, str] | None = None

    @property
    def body(self) -> bytes:
        return body(self.status, [Notice(code=self.code, message=self.message, pointer="")])

    def response(self) -> Response:
        return Response(self.body, self.status, self.headers, MEDIA_TYPE)


def busy(reason: str) -> RefusedError:
    return RefusedError(503, "busy", f"{reason} Try again shortly.", {"Retry-After": "2"})


def status_of(refusal: HraError) -> int:
    return 400 if isinstance(refusal, UnreadableInputError) else 422


def title_of(status: int) -> str:
    return _TITLES.get(status) or HTTPStatus(status).phrase


def body(status: int, errors: list[Notice], reading: Layout | None = None) -> bytes:
    more = f" ({len(errors) - 1:,} more in errors.)" if len(errors) > 1 else ""
    problem = Problem(
        type="about:blank",
        title=title_of(status),
        status=status,
        detail=errors[0].message + more,
        errors=errors,
        reading=reading,
    )
    return problem.model_dump_json(exclude=None if reading else {"reading"}).encode()


async def _turned_down(_: Request, refusal: RefusedError) -> Response:
    return refusal.response()


async def _refused(_: Request, refusal: HraError) -> Response:
    status = status_of(refusal)
    return Response(body(status, refusal.errors), status, media_type=MEDIA_TYPE)


async def _not_served(request: Request, failure: HTTPException) -> Response:
    path, status = quote(request.url.path), failure.status_code
    code, message = "unreadable", failure.detail
    if status == 404:
        code, message = "not_found", f"There is no route {path}. /docs lists them."
    elif status == 405:
        code = "method_not_allowed"
        message = f"{path} does not take {request.method}. /docs shows how to call it."
    return RefusedError(status, code, message, failure.headers).response()


async def _hung_up(_: Request, __: ClientDisconnect) -> Response:
    """No one reads this but the log."""
    return Response(status_code=CALLER_HUNG_UP)


async def _crashed(_: Request, __: Exception) -> Response:
    return Response(body(500, [DEFECT]), 500, media_type=MEDIA_TYPE)


HANDLERS: dict[int | type[Exception], Callable[[Request, Any], Coroutine[Any, Any, Response]]] = {
    RefusedError: _turned_down,
    HraError: _refused,
    HTTPException: _not_served,
    ClientDisconnect: _hung_up,
    Exception: _crashed,
}
