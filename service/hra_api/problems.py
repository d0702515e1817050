"""Failures, as RFC 9457 problem details."""

from collections.abc import Callable, Coroutine, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from hra import HraError, Notice, UnreadableInputError
from hra.core.schema import Model
from hra.core.wording import quote

MEDIA_TYPE = "application/problem+json"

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


def problem(
    status: int, errors: list[Notice], headers: Mapping[str, str] | None = None
) -> Response:
    more = f" ({len(errors) - 1:,} more in errors.)" if len(errors) > 1 else ""
    body = Problem(
        type="about:blank",
        title=_TITLES.get(status) or HTTPStatus(status).phrase,
        status=status,
        detail=errors[0].message + more,
        errors=errors,
    )
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)


def simple_problem(
    status: int, code: str, message: str, headers: Mapping[str, str] | None = None
) -> Response:
    return problem(status, [Notice(code=code, message=message, pointer="")], headers)


async def _refused(_: Request, refusal: HraError) -> Response:
    return problem(400 if isinstance(refusal, UnreadableInputError) else 422, refusal.errors)


async def _not_served(request: Request, failure: HTTPException) -> Response:
    path, status, headers = quote(request.url.path), failure.status_code, failure.headers
    if status == 404:
        return simple_problem(404, "not_found", f"There is no route {path}. /docs lists them.")
    if status == 405:
        message = f"{path} does not take {request.method}. /docs shows how to call it."
        return simple_problem(405, "method_not_allowed", message, headers)
    return simple_problem(status, "unreadable", failure.detail, headers)


async def _crashed(_: Request, __: Exception) -> Response:
    message = "The service failed on this request. That is a defect: please report it."
    return simple_problem(500, "internal_error", message)


HANDLERS: dict[int | type[Exception], Callable[[Request, Any], Coroutine[Any, Any, Response]]] = {
    HraError: _refused,
    HTTPException: _not_served,
    Exception: _crashed,
}
