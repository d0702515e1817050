"""Reads a computing request's body, within bounds, and has a worker answer it."""

import asyncio
from collections.abc import Collection
from dataclasses import dataclass

from starlette.types import ASGIApp, Receive, Scope, Send

from hra_api.gateway.prefix import route_of
from hra_api.problems import simple_problem
from hra_api.settings import Settings
from hra_api.workers.inside import call
from hra_api.workers.messages import Job, RefusedError, Reply, busy
from hra_api.workers.pool import Pool

_LARGEST_BODIES_HELD = 8
_SMALL_BODY = 1 << 16
_SECONDS_TO_SEND_A_BODY = 120
_LIGHT_BYTES = 12_000
_MAY_BE_HEAVY = (b"masses", b"pcr6", b"dubois_prade", b"uncertainty", b"improvements", b"\\", b"\0")


def _is_light(job: Job) -> bool:
    """Whether a request is sure to take less time than the trip to a worker and back.

    That is a small /slim with no part that can blow up. An escape or UTF-16 could hide such a part.
    """
    if job.route != "/slim" or job.query or len(job.body) > _LIGHT_BYTES:
        return False
    return not any(word in job.body for word in _MAY_BE_HEAVY)


class _HungUpError(Exception):
    pass


@dataclass
class Dispatch:
    app: ASGIApp
    computing: Collection[str]
    pool: Pool
    settings: Settings
    _bytes_held: int = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Starlette would match a final line feed too, and must not compute it in this process.
        route = (route_of(scope) or "").rstrip("\n")
        if route not in self.computing or scope["method"] != "POST":
            await self.app(scope, receive, send)
            return
        chunks: list[bytes] = []
        try:
            await self._read(scope, receive, chunks)
            chunks[:] = [b"".join(chunks)]
            content_type = dict(scope["headers"]).get(b"content-type", b"")
            reply = await self._answer(
                Job(route, scope["query_string"], content_type, chunks[0]), receive
            )
        except RefusedError as refusal:
            headers = {"Retry-After": "2"} if refusal.status == 503 else None
            await simple_problem(refusal.status, refusal.code, refusal.message, headers)(
                scope, receive, send
            )
        except _HungUpError:
            pass
        else:
            if reply.defect:
                scope["log_fields"]["exception"] = reply.defect
            await send(
                {"type": "http.response.start", "status": reply.status, "headers": reply.headers}
            )
            await send({"type": "http.response.body", "body": reply.body})
        finally:
            self._bytes_held -= sum(map(len, chunks))

    async def _read(self, scope: Scope, receive: Receive, chunks: list[bytes]) -> None:
        most, size, more = self.settings.max_body_bytes, 0, True
        announced = int(dict(scope["headers"]).get(b"content-length", 0))
        try:
            async with asyncio.timeout(_SECONDS_TO_SEND_A_BODY):
                while more and max(size, announced) <= most:
                    message = await receive()
                    if message["type"] == "http.disconnect":
                        raise _HungUpError
                    chunks.append(message.get("body", b""))
                    size, more = size + len(chunks[-1]), message.get("more_body", False)
                    self._bytes_held += len(chunks[-1])
                    if size > _SMALL_BODY and self._bytes_held > _LARGEST_BODIES_HELD * most:
                        raise busy("The service holds too many large requests.")
        except TimeoutError:
            raise RefusedError(408, "timed_out", "The body took too long to arrive.") from None
        if max(size, announced) > most:
            raise RefusedError(413, "too_large", f"The body may have at most {most:,} bytes.")

    async def _answer(self, job: Job, receive: Receive) -> Reply:
        if _is_light(job):
            return await call(self.app, job)
        work = asyncio.ensure_future(self.pool.run(job))
        # With the body read, the only message left to come is that the caller has gone.
        hang_up = asyncio.ensure_future(receive())
        try:
            await asyncio.wait([work, hang_up], return_when=asyncio.FIRST_COMPLETED)
            if not work.done():
                raise _HungUpError
            return work.result()
        finally:
            work.cancel()
            hang_up.cancel()
