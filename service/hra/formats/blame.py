"""Keeps the files from being blamed for a value that came beside them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hra.core.notices import short_pointer
from hra.core.schema import Notice
from hra.core.wording import steps_of
from hra.formats.changes import keys_of
from hra.formats.reading import Reading


def sparing_the_files(
    reading: Reading, options: Mapping[str, Any], changes: Mapping[str, Any]
) -> Reading:
    """For errors: the cell that a change or an option replaces holds another value."""
    keys_by_list: dict[int, list[str]] = {}

    def way_in(patch: Any, steps: Sequence[str]) -> list[str]:
        """The keys to the value of the patch that the steps lead to, or into. Empty if none."""
        keys: list[str] = []
        part: Any = reading.fields
        for step in steps:
            if isinstance(part, list) and step.isdecimal() and int(step) < len(part):
                if id(part) not in keys_by_list:
                    keys_by_list[id(part)] = keys_of(part)
                key, part = keys_by_list[id(part)][int(step)], part[int(step)]
            else:
                key, part = step, part.get(step) if isinstance(part, dict) else None
            if (patch := patch.get(key)) is None:
                break
            keys.append(key)
            if not isinstance(patch, Mapping):
                return keys
        return []

    def locate(error: Notice) -> Notice:
        steps = steps_of(error.pointer)
        if error.code == "missing":
            return reading.locate(error)
        if keys := way_in(changes, steps):
            message, pointer = f"In the changes: {error.message}", short_pointer(("changes", *keys))
            return Notice(code=error.code, message=message, pointer=pointer)
        return error if way_in(options, steps) else reading.locate(error)

    return replace(reading, locate=locate)
