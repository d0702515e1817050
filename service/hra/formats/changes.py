"""What if? Changes values of the request that files amount to, and says which."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hra.core import limits
from hra.core.errors import invalid, limit_exceeded
from hra.core.notices import short_pointer
from hra.core.schema import Notice
from hra.core.wording import Step, quote, suggestion
from hra.formats.reading import Reading

Path = tuple[Step, ...]

_DEEPEST = 12


def changed(reading: Reading, changes: Mapping[str, Any]) -> tuple[Reading, list[Notice]]:
    """`changes` is a JSON merge patch (RFC 7396), which also reaches into lists by `keys_of`."""
    if not changes:
        return reading, []
    _require_within_limits(changes)
    warnings: list[Notice] = []
    fields = _merged(reading.fields, changes, (), (), warnings)
    return replace(reading, fields=fields), list(map(reading.locate, warnings))


def keys_of(items: list[Any]) -> list[str]:
    """Their ids or, where those do not tell them apart, their positions from 0."""
    ids = [item.get("id") if isinstance(item, dict) else None for item in items]
    if len(named := dict.fromkeys(each for each in ids if isinstance(each, str))) == len(items):
        return list(named)
    return list(map(str, range(len(items))))


def _require_within_limits(changes: Mapping[str, Any]) -> None:
    level, count = [changes], 0
    for _ in range(_DEEPEST):
        values = [value for each in level for value in each.values()]
        level = [value for value in values if isinstance(value, dict) and value]
        if (count := count + len(values) - len(level)) > limits.CHANGES:
            raise limit_exceeded(f"There are over {limits.CHANGES:,} changes.", "/changes")
    if level:
        raise limit_exceeded(f"The changes nest over {_DEEPEST} levels deep.", "/changes")


def _merged(old: Any, new: Any, place: Path, keys: Path, warnings: list[Notice]) -> Any:
    """`place` counts the items of lists, as a pointer does, and `keys` names them."""
    if not isinstance(new, Mapping):
        if old is not None and old != new:
            warnings.append(_told(old, new, place, keys))
        return new
    if isinstance(old, list):
        items = list(old)
        for key, index in _positions(old, new, keys):
            items[index] = _merged(old[index], new[key], (*place, index), (*keys, key), warnings)
        return items
    # A copy, since a reader may have put one object in several places.
    fields = dict(old) if isinstance(old, dict) else _merged(old, None, place, keys, warnings) or {}
    for key, value in new.items():
        _require_still_open(fields, key, keys)
        fields[key] = _merged(fields.get(key), value, (*place, key), (*keys, key), warnings)
        if value is None:
            del fields[key]
    return fields


def _positions(items: list[Any], new: Mapping[str, Any], keys: Path) -> Iterator[tuple[str, int]]:
    known = {key: index for index, key in enumerate(keys_of(items))}
    for key in new:
        pointer = short_pointer(("changes", *keys, key))
        if key not in known:
            message = f"In the changes, {_named(keys)} has no {quote(key)}. "
            raise invalid("unknown_reference", message + suggestion(key, known), pointer)
        if new[key] is None:
            # The items after it would move up, and notices would name the wrong cells.
            message = f"The changes cannot remove {quote(key)} from a list. Edit the file."
            raise invalid("unsupported", message, pointer)
        yield key, known[key]


def _require_still_open(fields: dict[str, Any], key: str, keys: Path) -> None:
    """An Open-PSA reader has worked these into other numbers, which a change would not reach."""
    pointer = short_pointer(("changes", *keys, key))
    if key == "mission_time" and keys in ((), ("fault_tree",)):
        raise invalid("unsupported", 'Give "mission_time" in the options instead.', pointer)
    if isinstance(fields.get("draws"), list) and key != "draws":
        message = f"{_named(keys)} has draws of its own, which would not follow the change. "
        raise invalid("unsupported", message + "Ask for it without uncertainty.", pointer)


def _told(old: Any, new: Any, place: Path, keys: Path) -> Notice:
    was = f" from {_shown(old)}" if _shown(old) else ""
    now = f" to {_shown(new)}" if _shown(new) else ""
    what = "removed" if new is None else f"changed{was}{now}"
    message = f"For this run, {_named(keys)} was {what}."
    return Notice(code="changed", message=message, pointer=short_pointer(place))


def _named(keys: Path) -> str:
    return quote(" / ".join(map(str, keys)))


def _shown(value: Any) -> str:
    """Empty for what is too long to show."""
    if isinstance(value, str):
        return quote(value)
    return repr(value).lower().removesuffix(".0")[:30] if isinstance(value, int | float) else ""
