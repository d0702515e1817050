"""How a gate's type is written: as a word, a symbol, a vote, or a formula with its inputs."""

import re
from typing import NamedTuple

from hra.formats.sheets.grids import key

# A gate's type is a value, which no structure can stand in for. No word is on both lines.
_AND = "und et en och og ja és ve dan și και и 与 与门 かつ 그리고 & \u2227 y e i a"
_OR = "oder ou of eller tai vagy veya atau sau ή или 或 或门 または 또는 lub nebo \u2228 o ≥1 >=1"
_SYNONYMS = (
    dict.fromkeys(_AND.split(), "and")
    | dict.fromkeys(_OR.split(), "or")
    | dict.fromkeys(("vote", "voting", "koon", "k/n"), "atleast")
)
TYPES = ("and", "or", "atleast", "not", "xor", "nand", "nor")
SHORT = frozenset(word for word in _SYNONYMS if re.fullmatch("[a-z]{1,2}", word))
"""Types only where nothing else can be meant, since events are named so too."""

_WORDS = "|".join(word for word in _SYNONYMS if word not in SHORT)
_VOTE = r"(\d{1,4})(?: ?(?:oo|/|-?(?:out[ -]?)?of-?) ?| [^\W\d]{1,3} )(\d{1,4})"
TYPE = re.compile(rf"(and|or|at ?least|not|xor|nand|nor|{_WORDS}|{_VOTE})(?:[ -]?gate)?")

_CALL = re.compile(r"([^(]{1,20}?) ?\((.+)\)", re.S)
_INFIXES = {
    "and": re.compile(r"\sand\s|[*&\xb7\u2227\u2229]", re.I),
    "or": re.compile(r"\sor\s|[+|\u2228\u222a]", re.I),
}


class Logic(NamedTuple):
    type: str
    least: int | None = None
    size: int | None = None
    """How many inputs it says that it has."""


def is_type(text: str) -> bool:
    return bool(TYPE.fullmatch(key(text)))


def of_type(text: str) -> Logic:
    """An unknown one is kept, for the request to refuse."""
    name = key(text)
    found = TYPE.fullmatch(name)
    if found and found[2]:
        return Logic("atleast", int(found[2]), int(found[3]))
    name = found[1] if found else name
    return Logic(_SYNONYMS.get(name, name.replace(" ", "")))


def of_formula(text: str) -> tuple[Logic, list[str]] | None:
    """As in "A AND B" or "OR(A, B)". None if it has no operator, or two different ones."""
    if (call := _CALL.fullmatch(text)) and is_type(call[1]):
        return of_type(call[1]), [part.strip() for part in re.split("[;,]", call[2])]
    used = [name for name, infix in _INFIXES.items() if infix.search(text)]
    if len(used) != 1:
        return None
    return Logic(used[0]), [part.strip() for part in _INFIXES[used[0]].split(text)]


def has_operator(text: str) -> bool:
    return bool(of_formula(text)) or any(infix.search(text) for infix in _INFIXES.values())


def operands(text: str) -> list[str]:
    """Of any formula, however nested."""
    call = _CALL.fullmatch(text)
    rest = call[2] if call and is_type(call[1]) else text
    for infix in _INFIXES.values():
        rest = infix.sub(",", rest)
    return [name for part in re.split("[;,]", rest) if (name := part.strip("() "))]
