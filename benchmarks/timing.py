"""Timing that holds up on a shared machine."""

import gc
import time
from collections.abc import Callable, Sequence


def best_times(*calls: Callable[[], object], rounds: int = 7, budget: float = 10) -> list[float]:
    """The least seconds that each call takes. They take turns, so noise falls on all alike."""
    best = [float("inf")] * len(calls)
    deadline = time.perf_counter() + budget
    for _ in range(rounds):
        for index, call in enumerate(calls):
            gc.collect()
            started = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - started)
        if time.perf_counter() > deadline:
            break
    return best


def print_header(*names: str) -> None:
    print_row(names)
    print("|---" * len(names) + "|")


def print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(_shown, cells)) + " |", flush=True)


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
