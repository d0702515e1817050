"""Timing that holds up on a shared machine."""

import multiprocessing
import re
import resource
import time
from collections.abc import Callable, Sequence
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import httpx


def best_times(*calls: Callable[[], object], rounds: int = 7, budget: float = 10) -> list[float]:
    """The least seconds that each call takes. They take turns, so noise falls on all alike."""
    best = [float("inf")] * len(calls)
    deadline = time.perf_counter() + budget
    for _ in range(rounds):
        for index, call in enumerate(calls):
            started = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - started)
        if time.perf_counter() > deadline:
            break
    return best


def isolated(call: Callable[[], float], seconds: float, gigabytes: int = 8) -> float | str:
    """What a call returns in a process of its own, or the bound that stopped it."""
    context = multiprocessing.get_context("spawn")
    report = context.SimpleQueue()
    process = context.Process(target=_call_within, args=(call, gigabytes, report))
    process.start()
    process.join(seconds)
    timed_out = process.is_alive()
    process.kill()
    if not report.empty():
        return report.get()
    return f"over {seconds} s" if timed_out else f"fails in {gigabytes} GB"


def _call_within(call: Callable[[], float], gigabytes: int, report: Any) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (gigabytes << 30, gigabytes << 30))
    report.put(call())


class Poster:
    """Sends one prepared request again and again, with little of the client's own time in it."""

    def __init__(self, url: str, **content: Any) -> None:
        request = httpx.Request("POST", url, **content)
        self._request = "POST", request.url.raw_path.decode(), request.read(), dict(request.headers)
        self._connection = HTTPConnection(request.url.host, request.url.port)
        self._last_used = 0.0

    def __call__(self) -> bytes:
        if time.monotonic() - self._last_used > 2:
            self._connection.close()  # the server may have, too
        self._connection.request(*self._request)
        response = self._connection.getresponse()
        body = response.read()
        self._last_used = time.monotonic()
        if response.status != 200:
            raise RuntimeError(body[:500])
        return body


def peak_megabytes(pid: int) -> int:
    """The most memory that a process, or any of its descendants, has held. Linux only."""
    own = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    children = " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
    return max(
        [int(own[1]) // 1024 if own else 0, *map(peak_megabytes, map(int, children.split()))]
    )


def print_header(*names: str) -> None:
    print_row(names)
    print("|---" * len(names) + "|")


def print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(_shown, cells)) + " |", flush=True)


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
