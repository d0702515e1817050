"""Shares the workers among requests.

Beside the general workers there is an express one, which keeps small requests quick while those
are all busy. Size does not tell how long a request takes, so one that overstays there is stopped,
and goes back to wait for a general worker.

None of those can start until the kernels are compiled. Meanwhile an early worker, which loads no
compiler, serves the methods that need none.
"""

import asyncio
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from hra_api.logs import log
from hra_api.problems import RefusedError, busy
from hra_api.settings import Settings
from hra_api.workers.messages import Job, Reply
from hra_api.workers.worker import Fate, Worker, kill_all

Lane = Literal["general", "express", "early"]

_EXPRESS_BYTES = 1 << 18
_EXPRESS_SECONDS = 0.3
_LEAST_SECONDS_IN_QUEUE = 60
_SECONDS_BETWEEN_FAILED_STARTS = 5
_ADVICE = "Ask for fewer analyses, or split the model."


@dataclass(eq=False)
class _Ticket:
    may_go_express: bool
    may_go_early: bool
    turn: asyncio.Future[tuple[Lane, Worker]] = field(default_factory=asyncio.Future)


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: dict[Lane, list[Worker]] = {"general": [], "express": [], "early": []}
        self._alive: dict[Worker, Lane] = {}
        self._starting: set[asyncio.Task[None]] = set()
        self._queue: list[_Ticket] = []
        self._one_fork_at_a_time = asyncio.Lock()
        self._is_warm = False
        self.has_failed = False
        """Whether the last worker to be started did not get warm."""
        self.replaced: Counter[str] = Counter()

    @property
    def is_ready(self) -> bool:
        return self._is_warm and not self.has_failed

    @property
    def idle(self) -> int:
        return sum(map(len, self._idle.values()))

    @property
    def busy(self) -> int:
        return len(self._alive) - self.idle

    @property
    def waiting(self) -> int:
        return len(self._queue)

    def start(self) -> None:
        log.info("Warming the workers. The first start compiles for up to a minute.")
        self._add("early")
        self._add("express")
        for _ in range(self._settings.workers):
            self._add("general")

    async def stop(self) -> None:
        for task in self._starting:
            task.cancel()
        await asyncio.gather(*self._starting, return_exceptions=True)
        kill_all()

    async def run(self, job: Job) -> Reply:
        settings = self._settings
        ticket = _Ticket(len(job.body) <= _EXPRESS_BYTES, not job.needs_kernels)
        # Every worker may have died at once, and the request may overstay too.
        for _ in range(settings.workers + 3):
            lane, worker = await self._turn(ticket)
            is_brief = lane == "express" and settings.deadline_seconds > _EXPRESS_SECONDS
            seconds = _EXPRESS_SECONDS if is_brief else settings.deadline_seconds
            started = time.monotonic()
            try:
                outcome = await worker.answer(job, seconds, settings.worker_memory_mb)
            except asyncio.CancelledError:
                self._replace(lane, worker, "hang_up")
                raise
            if isinstance(outcome, Reply):
                self._release(lane, worker, may_have_grown=time.monotonic() - started > 0.05)
                return outcome
            if outcome == "unread":
                self._replace(lane, worker, "lost")
                ticket = _Ticket(ticket.may_go_express, ticket.may_go_early)
            elif is_brief and outcome == "deadline":
                self._replace(lane, worker, "overstayed")
                ticket = _Ticket(may_go_express=False, may_go_early=False)
            else:
                self._replace(lane, worker, outcome)
                raise self._refusal(outcome)
        raise self._refusal("lost")

    async def _turn(self, ticket: _Ticket) -> tuple[Lane, Worker]:
        self._queue.append(ticket)
        self._hand_out()
        if ticket.turn.done():
            return ticket.turn.result()
        try:
            # While workers start, the queue also holds the requests that they will take.
            if self.waiting > self._settings.queue_size + len(self._starting):
                raise busy("Every worker is busy, and the queue is full.")
            await asyncio.wait(
                [ticket.turn], timeout=max(self._settings.deadline_seconds, _LEAST_SECONDS_IN_QUEUE)
            )
            if not ticket.turn.done():
                raise busy("No worker came free in time.")
        except BaseException:
            if ticket.turn.done():
                self._release(*ticket.turn.result(), may_have_grown=False)
            else:
                self._queue.remove(ticket)
            raise
        return ticket.turn.result()

    def _hand_out(self) -> None:
        """The express worker takes the newest, so that a hard backlog hides no easy request."""
        for lane, idle in self._idle.items():
            while idle and (ticket := self._next_for(lane)):
                worker = idle.pop()
                if worker.is_lost:
                    self._replace(lane, worker, "lost")
                else:
                    self._queue.remove(ticket)
                    ticket.turn.set_result((lane, worker))

    def _next_for(self, lane: Lane) -> _Ticket | None:
        if lane == "general":
            return next(iter(self._queue), None)
        if lane == "early":
            return next((ticket for ticket in self._queue if ticket.may_go_early), None)
        return next((ticket for ticket in reversed(self._queue) if ticket.may_go_express), None)

    def _release(self, lane: Lane, worker: Worker, *, may_have_grown: bool) -> None:
        if lane == "early" and self._is_warm:
            self._dismiss(worker)
        # Memory that one request left behind must not count against the next.
        elif may_have_grown and worker.megabytes > max(self._settings.worker_memory_mb / 4, 280):
            self._replace(lane, worker, "grown")
        else:
            self._idle[lane].append(worker)
            self._hand_out()

    def _replace(self, lane: Lane, worker: Worker, reason: str) -> None:
        self.replaced[reason] += 1
        self._dismiss(worker)
        self._add(lane)

    def _dismiss(self, worker: Worker) -> None:
        del self._alive[worker]
        worker.kill()

    def _add(self, lane: Lane) -> None:
        task = asyncio.ensure_future(self._start_early() if lane == "early" else self._fork(lane))
        self._starting.add(task)
        task.add_done_callback(self._starting.discard)

    async def _start_early(self) -> None:
        """If it fails, requests simply wait for the other workers."""
        if not self._is_warm:
            with suppress(EOFError, OSError):
                self._enlist("early", await Worker.start(with_kernels=False))

    async def _fork(self, lane: Lane) -> None:
        async with self._one_fork_at_a_time:
            while True:
                try:
                    worker = await Worker.start(with_kernels=True)
                    break
                except (EOFError, OSError):
                    log.exception("A worker failed to start.")
                    self.has_failed = True
                    await asyncio.sleep(_SECONDS_BETWEEN_FAILED_STARTS)
        self.has_failed = False
        self._enlist(lane, worker)
        forked = sum(each != "early" for each in self._alive.values())
        if not self._is_warm and forked > self._settings.workers:
            self._is_warm = True
            log.info("Ready.")
            while self._idle["early"]:
                self._dismiss(self._idle["early"].pop())

    def _enlist(self, lane: Lane, worker: Worker) -> None:
        self._alive[worker] = lane
        self._release(lane, worker, may_have_grown=False)

    def _refusal(self, fate: Fate) -> RefusedError:
        settings = self._settings
        if fate == "lost":
            return busy("The worker that had this request was lost.")
        if fate == "deadline":
            passed = f"over {settings.deadline_seconds:g} seconds (HRA_DEADLINE_SECONDS)"
        else:
            passed = f"over {settings.worker_memory_mb:,} MB (HRA_WORKER_MEMORY_MB)"
        return RefusedError(422, "limit_exceeded", f"This request needs {passed}. {_ADVICE}")
