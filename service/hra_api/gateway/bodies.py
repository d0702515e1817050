"""Reads requests' bodies, within bounds on each and on all together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass

from starlette.requests import ClientDisconnect, Request

from hra_api.problems import RefusedError, busy
from hra_api.settings import Settings

_SMALL_BODY = 1 << 16
_SECONDS_TO_SEND_A_BODY = 120


@dataclass
class Bodies:
    settings: Settings
    _bytes_held: int = 0

    @asynccontextmanager
    async def held(self, request: Request) -> AsyncIterator[bytes]:
        """The body, which counts against the bound on all until the block ends."""
        chunks: list[bytes] = []
        try:
            try:
                async with asyncio.timeout(_SECONDS_TO_SEND_A_BODY):
                    await self._read(request, chunks)
            except TimeoutError:
                raise RefusedError(408, "timed_out", "The body took too long to arrive.") from None
            chunks[:] = [b"".join(chunks)]
            yield chunks[0]
        finally:
            self._bytes_held -= sum(map(len, chunks))

    async def _read(self, request: Request, chunks: list[bytes]) -> None:
        self._require_room_for(int(request.headers.get("content-length", 0)))
        size, has_more = 0, True
        while has_more:
            message = await request.receive()
            if message["type"] == "http.disconnect":
                raise ClientDisconnect
            chunks.append(message.get("body", b""))
            size, has_more = size + len(chunks[-1]), message.get("more_body", False)
            self._bytes_held += len(chunks[-1])
            self._require_room_for(size)
            if size > _SMALL_BODY and self._bytes_held > self.settings.bytes_of_all_bodies:
                raise busy("The service holds too many large requests.")

    def _require_room_for(self, size: int) -> None:
        if size > (most := self.settings.max_body_bytes):
            raise RefusedError(413, "too_large", f"The body may have at most {most:,} bytes.")
