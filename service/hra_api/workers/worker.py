"""One worker process, seen from the listener."""

import asyncio
import multiprocessing
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, Self

import psutil
from pebble import ProcessPool

from hra_api.workers import inside
from hra_api.workers.messages import Job, Reply

Fate = Literal["deadline", "memory", "lost"]

_SECONDS_BETWEEN_LOOKS = 0.025


@dataclass(eq=False)
class Worker:
    """Each has a pool to itself: a process that dies holding a pool's lock breaks the pool."""

    _pool: ProcessPool
    _process: psutil.Process

    @classmethod
    def start(cls) -> Self:
        """Blocks until the process is warm."""
        context: Any
        if "forkserver" in multiprocessing.get_all_start_methods():
            context = multiprocessing.get_context("forkserver")
            context.set_forkserver_preload(["hra_api.workers.warm", "hra_api.cli", "pebble"])
        else:
            context = multiprocessing.get_context("spawn")
        pool = ProcessPool(max_workers=1, context=context)
        try:
            return cls(pool, psutil.Process(pool.schedule(inside.begin).result()))
        except BaseException:
            pool.stop()
            raise

    @property
    def megabytes(self) -> float | None:
        """None if the process is gone."""
        try:
            return self._process.memory_info().rss / 2**20 or None
        except psutil.Error:
            return None

    async def answer(self, job: Job, seconds: float, megabytes: float) -> Reply | Fate:
        """The reply, or why there is none. Then, or if cancelled, the worker must be killed."""
        deadline = time.monotonic() + seconds
        try:
            future = asyncio.wrap_future(self._pool.schedule(inside.answer, [job]))
        except RuntimeError:
            return "lost"
        try:
            while (left := deadline - time.monotonic()) > 0:
                await asyncio.wait([future], timeout=min(left, _SECONDS_BETWEEN_LOOKS))
                if future.done():
                    return "lost" if future.exception() else future.result()
                if (used := self.megabytes) is None or used > megabytes:
                    return "lost" if used is None else "memory"
            return "deadline"
        finally:
            future.cancel()

    def kill(self) -> threading.Thread:
        """At once. The thread that is returned tidies up."""
        self._pool.stop()
        # The pool's own SIGTERM would wait for a compiled kernel to return.
        with suppress(psutil.Error):
            self._process.kill()
        tidying = threading.Thread(target=self._pool.join, daemon=True)
        tidying.start()
        return tidying
