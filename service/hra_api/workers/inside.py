"""The life of a worker process."""

import gc
import multiprocessing
import os
import pickle
import socket
import sys
import threading
from contextlib import suppress

from hra_api import logs
from hra_api.workers.answering import answer
from hra_api.workers.messages import LENGTH, TAKEN, framed
from hra_api.workers.warming import warm_up

_OBJECTS_WORTH_COLLECTING = 5_000


def prepare(*, with_kernels: bool) -> None:
    logs.configure()
    # A session of its own keeps the process from a signal that should stop the listener gently.
    with suppress(AttributeError, PermissionError):
        os.setsid()
    try:
        warm_up(with_kernels=with_kernels)
    except Exception as failure:
        # Only our own examples ran, so the message holds no caller's text.
        logs.log.exception("The warm-up failed: %s", failure)
        sys.exit(1)


def serve(channel: socket.socket, with_kernels: bool) -> None:
    """Say when it is warm, and then answer one job after another."""
    threading.Thread(target=_exit_with_the_listener, daemon=True).start()
    prepare(with_kernels=with_kernels)
    with suppress(ConnectionError), channel.makefile("rb") as incoming:
        channel.sendall(TAKEN + b"".join(framed(None)))
        while head := incoming.read(LENGTH.size):
            job = pickle.loads(incoming.read(*LENGTH.unpack(head)))
            channel.sendall(TAKEN)
            channel.sendall(b"".join(framed(answer(job))))
            del job
            if gc.get_count()[0] > _OBJECTS_WORTH_COLLECTING:
                gc.collect()


def _exit_with_the_listener() -> None:
    if listener := multiprocessing.parent_process():
        listener.join()
        os._exit(0)
