"""What every computing route does: hand bytes to the pool, and return those that come back."""

import asyncio
from collections.abc import Callable
from functools import partial

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from hra.catalogue import AnyEntry
from hra.core.errors import unreadable
from hra_api import negotiation
from hra_api.gateway.bodies import Bodies
from hra_api.problems import busy
from hra_api.workers.messages import Job, Reply
from hra_api.workers.pool import Pool


async def answer_json(entry: AnyEntry, request: Request) -> Response:
    return await _answer(request, partial(_computation, entry, is_upload=False))


async def answer_files(entry: AnyEntry, request: Request) -> Response:
    return await _answer(request, partial(_computation, entry, is_upload=True))


async def inspect_files(request: Request) -> Response:
    return await _answer(request, _inspection)


def _computation(entry: AnyEntry, request: Request, body: bytes, *, is_upload: bool) -> Job:
    wanted = negotiation.wanted_by(request, entry)
    content_type = _require_content_type(request, is_upload)
    form_type = content_type if is_upload else None
    return Job(entry.name, body, form_type, wanted, negotiation.takes_gzip(request))


def _inspection(request: Request, body: bytes) -> Job:
    method, form_type = negotiation.method_named(request), _require_content_type(request, True)
    may_compress = negotiation.takes_gzip(request)
    return Job(method, body, form_type, may_compress=may_compress, is_inspection=True)


async def _answer(request: Request, job_of: Callable[[Request, bytes], Job]) -> Response:
    bodies: Bodies = request.app.state.bodies
    try:
        async with bodies.held(request) as body:
            reply = await _unless_hung_up(request, job_of(request, body))
    except asyncio.CancelledError:
        # Only uvicorn does this, when the time to stop is up. Another replica can still answer.
        raise busy("The service is stopping.") from None
    if reply.defect:
        request.scope["log_fields"]["exception"] = reply.defect
    return Response(reply.body, reply.status, reply.headers | negotiation.VARY, reply.media_type)


def _require_content_type(request: Request, is_upload: bool) -> str:
    content_type = request.headers.get("content-type", "")
    media_type = content_type.partition(";")[0].strip().lower()
    if is_upload and media_type != "multipart/form-data":
        raise unreadable('Send multipart form data, with the file in a part named "file".')
    if not is_upload and media_type != "application/json":
        raise unreadable('Send JSON, with the header "Content-Type: application/json".')
    return content_type


async def _unless_hung_up(request: Request, job: Job) -> Reply:
    pool: Pool = request.app.state.pool
    work = asyncio.ensure_future(pool.run(job))
    # With the body read, the only message left to come is that the caller has gone.
    hang_up = asyncio.ensure_future(request.receive())
    hang_up.add_done_callback(lambda _: work.cancel())
    try:
        return await work
    except asyncio.CancelledError:
        if hang_up.done():
            raise ClientDisconnect from None
        raise
    finally:
        hang_up.cancel()
