"""Importing this loads the routes and every compiled kernel, and compiles any that are not cached.

Workers are forked from a process that has done so, and so start warm within milliseconds.
"""

import asyncio
import gc
import json
import os
from contextlib import suppress

from hra_api import examples
from hra_api.app import create_app
from hra_api.workers.inside import call
from hra_api.workers.messages import Job

APP = create_app()

_EXERCISES: tuple[tuple[str, str, dict[str, object]], ...] = (
    ("/slim", "towing", {}),
    ("/bn-slim", "three-tasks", {}),
    ("/bn-slim", "three-tasks", {"evidence": {"total": False}}),
    ("/posterior", "evacuation", {}),
    ("/fault-tree", "shipyard", {}),
    ("/fault-tree", "wing-strike", {"uncertainty": {}}),
)


async def _exercise() -> None:
    for route, name, changes in _EXERCISES:
        body = json.dumps(examples.body(name) | changes).encode()
        reply = await call(APP, Job(route, b"", b"application/json", body))
        if reply.status != 200:
            raise RuntimeError(f"The example {name} failed: {reply.defect or reply.body!r}")


# A session of their own keeps workers from a signal that is meant to stop the listener gently.
with suppress(AttributeError, PermissionError):
    os.setsid()
asyncio.run(_exercise())
# Garbage is collected between requests only. A large one makes many objects and few cycles, and
# walking them over and over would double its time.
gc.freeze()
gc.disable()
