"""One worker process, seen from the listener.

It is reached over a socket that the event loop reads itself. A process-pool library passes each
job through threads and locks, which took longer than a small /slim does.
"""

import asyncio
import multiprocessing
import pickle
import socket
from contextlib import suppress
from typing import Any, Literal, Self, cast

import psutil

from hra_api.workers.inside import serve
from hra_api.workers.messages import LENGTH, TAKEN, Job, Reply, framed

Fate = Literal["deadline", "memory", "lost", "unread"]
"""A worker is `lost` with its job, or leaves it `unread` if it was dying already."""

_SECONDS_BETWEEN_LOOKS = 0.025


class Worker(asyncio.Protocol):
    _transport: asyncio.Transport
    _process: psutil.Process

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._received = bytearray()
        self._outcome: asyncio.Future[Any] = self._loop.create_future()
        self._next_look: asyncio.TimerHandle | None = None
        self.is_lost = False

    @classmethod
    async def start(cls, *, with_kernels: bool) -> Self:
        """Returns once the process is warm. Raises EOFError or OSError if it never is."""
        worker, (ours, theirs) = cls(), socket.socketpair()
        await worker._loop.create_connection(lambda: worker, sock=ours)
        try:
            with theirs:
                worker._process = await asyncio.to_thread(_launch, theirs, with_kernels)
            if await worker._outcome is not None:
                raise EOFError
        except BaseException:
            worker._transport.abort()
            raise
        return worker

    @property
    def megabytes(self) -> float:
        try:
            return self._process.memory_info().rss / 2**20
        except psutil.Error:
            return 0

    async def answer(self, job: Job, seconds: float, megabytes: float) -> Reply | Fate:
        """The reply, or why there is none. Then, or if cancelled, the worker must be killed."""
        if self.is_lost:
            return "unread"
        self._outcome = self._loop.create_future()
        self._transport.writelines(framed(job))
        self._look_later(self._loop.time() + seconds, megabytes)
        try:
            return cast("Reply | Fate", await self._outcome)
        finally:
            if self._next_look:
                self._next_look.cancel()

    def kill(self) -> None:
        """At once: SIGTERM would wait for a compiled kernel to return."""
        self._transport.abort()
        with suppress(psutil.Error):
            self._process.kill()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast("asyncio.Transport", transport)

    def data_received(self, data: bytes) -> None:
        self._received += data
        start = len(TAKEN) + LENGTH.size
        length = len(self._received) - start
        if length > 0 and (length,) == LENGTH.unpack_from(self._received, len(TAKEN)):
            whole, self._received = memoryview(self._received), bytearray()
            self._settle(pickle.loads(whole[start:]))

    def connection_lost(self, _: Exception | None) -> None:
        self.is_lost = True
        self._settle("lost" if self._received else "unread")

    def _look_later(self, deadline: float, megabytes: float) -> None:
        self._next_look = self._loop.call_later(
            _SECONDS_BETWEEN_LOOKS, self._look, deadline, megabytes
        )

    def _look(self, deadline: float, megabytes: float) -> None:
        if self.megabytes > megabytes:
            self._settle("memory")
        elif self._loop.time() >= deadline:
            self._settle("deadline")
        else:
            self._look_later(deadline, megabytes)

    def _settle(self, outcome: Reply | Fate | None) -> None:
        if not self._outcome.done():
            self._outcome.set_result(outcome)


def _launch(channel: socket.socket, with_kernels: bool) -> psutil.Process:
    """A forked worker's start blocks until the fork server has compiled or loaded the kernels."""
    context: Any = multiprocessing.get_context("spawn")
    if with_kernels and "forkserver" in multiprocessing.get_all_start_methods():
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["hra_api.cli", "hra_api.workers.preload"])
    process = context.Process(target=serve, args=(channel, with_kernels), daemon=True)
    process.start()
    try:
        return psutil.Process(process.pid)
    except psutil.Error:
        raise EOFError from None


def kill_all() -> None:
    """Also the fork server and any worker that is still starting, which may be compiling."""
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()
