"""Bounds on what one connection can hold, which uvicorn leaves open."""

import asyncio
from collections.abc import Callable
from typing import NamedTuple, cast

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from hra_api import problems
from hra_api.logs import log
from hra_api.problems import RefusedError, busy

HEAD_BYTES = 1 << 16
SECONDS_TO_SEND_A_HEAD = 30
SECONDS_TO_READ_AN_ANSWER = 120
SECONDS_WITHOUT_READING = 30
SECONDS_WITHOUT_READING_WHEN_STOPPING = 3
BYTES_OF_ALL_UNREAD_ANSWERS = 256 << 20
CONNECTIONS = 2048
PIPELINED_REQUESTS = 100

_SECONDS_BETWEEN_LOOKS = 1
# Closing at once, with input unread, would reset the connection and could lose the refusal.
_SECONDS_TO_LINGER = 1


class _LastAnswer(NamedTuple):
    """The transport as one request sees it, so that the connection decides how it ends."""

    write: Callable[[bytes], None]
    is_closing: Callable[[], bool]
    close: Callable[[], None]


class BoundedConnection(HttpToolsProtocol):
    _head_bytes = 0
    """Received since the last byte of a body. This also bounds trailers and chunk extensions."""
    _is_refused = _is_stopping = False
    _seconds_idle = _seconds_unread = _seconds_stalled = _last_unread = 0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._next_look = self.loop.call_later(_SECONDS_BETWEEN_LOOKS, self._look)
        if len(self.connections) > CONNECTIONS:
            self._refuse(busy("The service has too many open connections."))

    def connection_lost(self, exc: Exception | None) -> None:
        self._next_look.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        start = 0
        while start < len(data) and not (self._is_refused or self.transport.is_closing()):
            part = data[start : start + HEAD_BYTES - self._head_bytes]
            start, self._head_bytes = start + len(part), self._head_bytes + len(part)
            super().data_received(part)
            if self._head_bytes >= HEAD_BYTES:
                message = f"The request line and headers may have at most {HEAD_BYTES:,} bytes."
                self._refuse(RefusedError(431, "too_large", message))
            elif len(self.pipeline) > PIPELINED_REQUESTS:
                self._drop("It sent too many requests without waiting for their answers.")

    def on_headers_complete(self) -> None:
        self._head_bytes = self._seconds_idle = 0
        super().on_headers_complete()
        if self.cycle and not self.cycle.keep_alive:
            last = _LastAnswer(self.transport.write, self.transport.is_closing, self._close)
            self.cycle.transport = cast("asyncio.Transport", last)

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def send_400_response(self, msg: str) -> None:
        self._refuse(RefusedError(400, "unreadable", "This is not a valid HTTP/1.1 request."))

    def pause_writing(self) -> None:
        """An answer begins to wait for its reader. Those that have waited longest make room."""
        super().pause_writing()
        others = cast("set[BoundedConnection]", self.connections - {self})
        room = BYTES_OF_ALL_UNREAD_ANSWERS - self._unread
        for other in sorted(filter(lambda each: each._unread, others), key=_seconds_unread):
            if (room := room - other._unread) < 0:
                other._drop("Its answer was unread, and others needed the memory.")

    def shutdown(self) -> None:
        self._is_stopping = True
        super().shutdown()

    @property
    def _unread(self) -> int:
        return self.transport.get_write_buffer_size()

    def _look(self) -> None:
        self._next_look = self.loop.call_later(_SECONDS_BETWEEN_LOOKS, self._look)
        unread, before = self._unread, self._last_unread
        is_idle = not unread and (self.cycle is None or self.cycle.response_complete)
        self._last_unread = unread
        self._seconds_idle = self._seconds_idle + 1 if is_idle else 0
        self._seconds_unread = self._seconds_unread + 1 if unread else 0
        self._seconds_stalled = self._seconds_stalled + 1 if unread == before > 0 else 0
        patience = (
            SECONDS_WITHOUT_READING_WHEN_STOPPING if self._is_stopping else SECONDS_WITHOUT_READING
        )
        if self._seconds_stalled >= patience or self._seconds_unread >= SECONDS_TO_READ_AN_ANSWER:
            self._drop("It did not read its answer in time.")
        elif self._seconds_idle >= SECONDS_TO_SEND_A_HEAD:
            self._refuse(RefusedError(408, "timed_out", "The headers took too long to arrive."))

    def _refuse(self, refusal: RefusedError) -> None:
        if self._is_refused or self.transport.is_closing():
            return
        log.info("request", extra={"fields": {"route": "other", "status": refusal.status}})
        if self.cycle and not self.cycle.response_complete:
            self.cycle.disconnected = True
            self.cycle.message_event.set()
        headers = {"Content-Type": problems.MEDIA_TYPE, "Content-Length": len(refusal.body)}
        headers |= {"Connection": "close", **(refusal.headers or {})}
        lines = [f"HTTP/1.1 {refusal.status} {problems.title_of(refusal.status)}"]
        lines += [f"{name}: {value}" for name, value in headers.items()]
        self.transport.write("\r\n".join([*lines, "", ""]).encode() + refusal.body)
        self._linger()

    def _close(self) -> None:
        if self.cycle.more_body and not self.transport.is_closing():
            self._linger()
        else:
            self.transport.close()

    def _linger(self) -> None:
        self._is_refused = True
        self.transport.write_eof()
        self.loop.call_later(_SECONDS_TO_LINGER, self.transport.abort)

    def _drop(self, reason: str) -> None:
        log.warning("A connection was dropped. %s", reason)
        self.transport.abort()


def _seconds_unread(connection: BoundedConnection) -> int:
    return connection._seconds_unread
