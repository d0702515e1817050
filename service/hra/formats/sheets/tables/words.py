"""The few words that confirm what structure shows, and how a heading is matched to a word."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache

from hra.formats.sheets.grids import key

NOTES = ("note", "notes", "comment", "comments")
REMARKS = (*NOTES, "remark", "remarks", "description")
RESULTS = ("sli", "hep", "rank")

SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|[\u03c3∑\xf8\u2300]|合计|总计|"
    r"average|avg|mean|median)"
    r"( (score|rating|weight|value)s?)?:?"
)
"""Enough to pass a line over."""
STATISTIC = re.compile(r"\b(total|sum|average|mean|median|min|max|sd|std|range|rank|weights?)\b")
"""Enough only to agree with the numbers, since Max may be an expert."""
NUMBERING = frozenset(("id", "no", "number", "code", "#"))

_UNIT = re.compile(r"\s*(?:[(\[]([^()\[\]]*+)[)\]]|(%))$")
_TOKEN = re.compile(r"[^\W\d_]++|\d++|#")
_SEMICOLONS = re.compile("[;\uff1b\u061b]")
_COMMAS = re.compile("[,\n\uff0c\u3001\u060c]")
_SERIAL = re.compile(r"(\D*+)\d.*|(|.*\s)[a-z]", re.S)


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """A heading's key, without a unit in brackets."""
    name = key(text).rstrip(":* ")
    return _UNIT.sub("", name) or name


def unit(text: str) -> str:
    found = _UNIT.search(key(text))
    return (found[1] or found[2] or "") if found else ""


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    return tuple(_TOKEN.findall(bare(text)))


def says(heading: str, words: Collection[str]) -> bool:
    """Whether it is one of the words, perhaps in the plural or as in "Task ID"."""
    name = bare(heading)
    if name in words or name.removesuffix("s") in words:
        return True
    parts = tokens(heading)
    return len(parts) == 2 and parts[0] in words and parts[1] in NUMBERING


def mentions(heading: str, words: Collection[str]) -> bool:
    """Whether one of the words stands in it, perhaps with an ending."""
    parts = tokens(heading)
    phrase = f" {' '.join(parts)} "
    return any(f" {word}" in phrase if len(word) > 3 else f" {word} " in phrase for word in words)


@lru_cache(maxsize=4096)
def stem(name: str) -> str | None:
    """What is left of a key in a series, such as "t1" or "expert b", without its counter."""
    found = _SERIAL.fullmatch(name)
    return (found[1] or found[2] or "").strip() if found else None


def listed(text: str) -> list[str]:
    """The names in a list, such as `a; b`, or `['a', 'b']` as a program writes it."""
    if text[:1] + text[-1:] in ("[]", "{}"):
        return [name for part in text[1:-1].split(",") if (name := part.strip().strip("'\""))]
    marks = _SEMICOLONS if _SEMICOLONS.search(text) else _COMMAS
    return [name for part in marks.split(text) if (name := part.strip())]


class Series:
    """The pattern that most names of a list follow, if they follow one."""

    def __init__(self, names: Sequence[str]) -> None:
        stems = Counter(stem(name) for name in names)
        self._stems = {each for each, count in stems.items() if each is not None and count > 1}
        members = sum(stems[each] for each in self._stems)
        self.exists = members >= 2 and (members * 2 >= len(names) or stems[None] <= 4 >= len(stems))

    def holds(self, name: str) -> bool:
        start = stem(name)
        return self.exists and start is not None and (start in self._stems or 0 < len(start) <= 3)

    def is_broken_by(self, name: str) -> bool:
        return self.exists and not self.holds(name)
