"""A sequence's conditions in one cell: "A; /B", "A and not B" or "A fails, B works"."""

import re
from collections.abc import Callable

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.event_trees import marks
from hra.formats.sheets.requests.event_trees.marks import Manner, Mark
from hra.formats.sheets.tables.blocks import Block
from hra.formats.sheets.tables.names import Names

Condition = tuple[str, Mark]
Find = Callable[[str], str | None]

_NEGATED = re.compile(r"(?:[/\\~!\xac]|not[ (]|nicht ) ?\(?(.+?)\)?", re.I)
_NEGATION = re.compile(r"(?:^|[ ;,*&])(?:[/~!\xac]|not )\w", re.I)
_WORDED = re.compile(r"(.+?)(?: ?[=:] ?| \(| )(does not \w+|\w+)\)?")
_ANDS = tuple(
    re.compile(marks, re.I)
    for marks in (r"[;\n]", ",", r"\sand\s|[*&\xb7\u2227\u2192]|->", r"\s(?=[/~!\xac])")
)
_WORD = re.compile(r"(?:not\s+|[/~!\xac]\s*)?\S+", re.I)
_LONGEST = 20_000


def has_negation(text: str) -> bool:
    return bool(_NEGATION.search(text[:_LONGEST]))


def names_events(text: str, names: Names, block: Block) -> bool:
    """Before the events are known: whether it lists only names that stand elsewhere."""
    found = _split(text, lambda name: name if names.is_elsewhere(name, block) else None, 0)
    return all(isinstance(each, tuple) for each in found)


def conditions_in(cell: Cell, find: Find) -> list[Condition | str]:
    """A part that names no gate or event stays text."""
    found = _split(cell.text, find, 0)
    if cell.wrapped and any(isinstance(each, str) for each in found):
        return _split(cell.wrapped, find, 0)
    return found


def may_be_negated(name: str, find: Find) -> bool:
    """Whether an event's own name, such as "Not warned", could also deny another event."""
    denied = _NEGATED.fullmatch(name)
    return bool(denied and find(denied[1]))


def _split(text: str, find: Find, level: int) -> list[Condition | str]:
    """By the strongest mark first, since a name may hold a comma or an "and"."""
    text = text.strip()
    if ";" not in text and (whole := _condition(text, find)):
        return [whole]
    if level == len(_ANDS):
        spaced = [_condition(word, find) for word in _WORD.findall(text[:_LONGEST])]
        is_whole = spaced and all(spaced) and len(text) <= _LONGEST
        return [each for each in spaced if each] if is_whole else [text]
    parts = [part for part in _ANDS[level].split(text) if part.strip()] or [text]
    return [each for part in parts for each in _split(part, find, level + 1)]


def _condition(text: str, find: Find) -> Condition | None:
    if len(text) > 500:
        return None
    worded = _WORDED.fullmatch(text)
    mark = marks.meanings(()).get(key(worded[2])) if worded and len(worded[2]) > 1 else None
    # "A (fails)" would otherwise pass for A with a remark.
    is_remark = mark and (text.endswith(")") or ":" in text)
    denied = _NEGATED.fullmatch(text)
    if not is_remark and (event := find(text)):
        return event, Mark(True, Manner.LOGIC)
    if denied and not is_remark and (event := find(denied[1])):
        return event, Mark(False, Manner.LOGIC)
    if worded and mark and (event := find(worded[1])):
        return event, mark
    return None
