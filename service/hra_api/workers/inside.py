"""What runs inside a worker. The heavy parts are imported there, and not by the listener."""

import asyncio
import gc
import multiprocessing
import os
import threading
from functools import cache

from starlette.types import ASGIApp, Message

from hra_api.logs import outline
from hra_api.workers.messages import Job, Reply

_OBJECTS_WORTH_COLLECTING = 5_000


def begin() -> int:
    """Get warm, if the process was not forked warm, and return its id."""
    import hra_api.workers.warm  # noqa: F401

    threading.Thread(target=_exit_with_the_listener, daemon=True).start()
    return os.getpid()


def _exit_with_the_listener() -> None:
    if listener := multiprocessing.parent_process():
        listener.join()
        os._exit(0)


@cache
def _loop() -> asyncio.AbstractEventLoop:
    return asyncio.new_event_loop()


def answer(job: Job) -> Reply:
    from hra_api.workers.warm import APP

    try:
        return _loop().run_until_complete(call(APP, job))
    finally:
        if gc.get_count()[0] > _OBJECTS_WORTH_COLLECTING:
            gc.collect()


async def call(app: ASGIApp, job: Job) -> Reply:
    scope = {
        "type": "http",
        "method": "POST",
        "path": job.route,
        "query_string": job.query,
        "headers": [(b"content-type", job.content_type)],
    }
    sent: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request", "body": job.body}

    async def send(message: Message) -> None:
        sent.append(message)

    defect = None
    try:
        await app(scope, receive, send)
    except Exception as failure:
        # The app has answered 500 already, and raises only so that this can be logged.
        defect = outline(failure)
    start, *parts = sent
    return Reply(
        start["status"], start["headers"], b"".join(part["body"] for part in parts), defect
    )
