"""Reads JSON, and refuses what a lenient reader would settle in silence."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from hra.core.errors import unreadable
from hra.core.findings import Findings
from hra.core.wording import Step, quote

_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


class _ObjectWithRepeats(dict[str, Any]):
    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeats = [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]


def read_json(document: bytes | str, findings: Findings) -> Any:
    """Parse, and report repeated keys. NaN gets through, for the schema to refuse by place."""
    has_repeats = False

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal has_repeats
        built = dict(pairs)
        if len(built) == len(pairs):
            return built
        has_repeats = True
        return _ObjectWithRepeats(pairs)

    try:
        text = _decoded(document)
        value = json.loads(text, object_pairs_hook=build_object)
        if _SURROGATE.search(text):
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as fault:
        place = f"line {fault.lineno}, column {fault.colno}"
        raise unreadable(f"This is not valid JSON ({place}): {fault.msg}.") from None
    except UnicodeDecodeError as fault:
        raise unreadable(f"JSON must be UTF-8, and byte {fault.start + 1} is not.") from None
    except UnicodeEncodeError:
        raise unreadable("A string holds half of a surrogate pair, which is not text.") from None
    except RecursionError:
        raise unreadable("The JSON is nested too deeply to be read.") from None
    except ValueError:
        raise unreadable("A number has too many digits to be read.") from None
    if has_repeats:
        _report_repeats(value, findings)
    return value


def _decoded(document: bytes | str) -> str:
    if isinstance(document, str):
        return document.removeprefix("\ufeff")
    return document.decode(json.detect_encoding(document))


def _report_repeats(document: Any, findings: Findings) -> None:
    for *parent, key in _repeats(document):
        message = f"The key {quote(str(key))} stands more than once in one object."
        findings.at(*parent, key).error("duplicate_key", message)


def _repeats(document: Any) -> Iterator[tuple[Step, ...]]:
    pending: list[tuple[tuple[Step, ...], Any]] = [((), document)]
    while pending:
        place, value = pending.pop()
        if isinstance(value, _ObjectWithRepeats):
            yield from ((*place, key) for key in value.repeats)
        members = value.items() if isinstance(value, dict) else enumerate(value)
        inner = [((*place, step), item) for step, item in members if isinstance(item, (dict, list))]
        pending.extend(reversed(inner))
