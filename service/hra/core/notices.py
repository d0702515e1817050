"""Keeps a request from drawing far more text in notices than it holds itself."""

from collections import Counter
from collections.abc import Iterable

from hra.core import limits
from hra.core.schema import Notice
from hra.core.wording import Step, pointer


def short_pointer(steps: Iterable[Step]) -> str:
    """To the place or, if a key on the way is very long, to the part that holds that key."""
    kept, room = [], limits.POINTER_CHARACTERS
    for step in steps:
        if (room := room - 1 - len(str(step))) < 0:
            break
        kept.append(step)
    return pointer(kept)


def too_many(code: str) -> Notice:
    message = f'There are more warnings "{code}" than the {limits.WARNINGS_OF_A_CODE:,} listed.'
    return Notice(code="too_many_warnings", message=message, pointer="")


def bounded(warnings: Iterable[Notice]) -> list[Notice]:
    kept, counts = [], Counter[str]()
    for warning in warnings:
        counts[warning.code] += 1
        if counts[warning.code] <= limits.WARNINGS_OF_A_CODE:
            kept.append(warning)
        elif counts[warning.code] == limits.WARNINGS_OF_A_CODE + 1:
            kept.append(too_many(warning.code))
    return kept
