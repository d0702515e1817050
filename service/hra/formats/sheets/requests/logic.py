"""How a gate's type is written: as a word, a symbol, a vote, or a formula with its inputs."""

import re
from typing import NamedTuple

from hra.formats.sheets.grids import key

# A gate's type is a value, which no structure can stand in for. No word means both.
_AND_OR = (
    "und:oder et:ou en:of och:eller og:eller ja:tai és:vagy ve:veya dan:atau și:sau và:hoặc "
    "y:o e:o i:lub i:ili a:nebo a:alebo και:ή и:или \u0456:\u0430\u0431\u043e و:أو และ:หรือ "
    "与:或 与门:或门 かつ:または 그리고:또는 \u2227:\u2228 &:≥1 &:>=1"
)
_SYNONYMS = dict.fromkeys(("vote", "voting", "koon", "k/n"), "atleast") | {
    word: meant
    for pair in _AND_OR.split()
    for word, meant in zip(pair.split(":"), ("and", "or"), strict=True)
}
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
    "xor": re.compile(r"\sxor\s|\u2295", re.I),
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
        own, parts = of_type(call[1]), [part.strip() for part in re.split("[;,]", call[2])]
        is_counted = own == Logic("atleast") and bool(re.fullmatch(r"\d{1,4}", parts[0]))
        return (own._replace(least=int(parts[0])), parts[1:]) if is_counted else (own, parts)
    used = [name for name, infix in _INFIXES.items() if infix.search(text)]
    if not used and text.startswith("NOT "):
        return Logic("not"), [text[4:]]
    if len(used) != 1:
        return None
    return Logic(used[0]), [part.strip() for part in _INFIXES[used[0]].split(text)]


def has_operator(text: str) -> bool:
    return bool(of_formula(text)) or any(infix.search(text) for infix in _INFIXES.values())


def operands(text: str) -> list[str]:
    """Of any formula, however nested."""
    call = _CALL.fullmatch(text)
    rest = call[2] if call and is_type(call[1]) else text.removeprefix("NOT ")
    for infix in _INFIXES.values():
        rest = infix.sub(",", rest)
    return [name for part in re.split("[;,]", rest) if (name := part.strip("() "))]
