"""What the headers over experts' opinions stand for: one hypothesis, a set, or all of them."""

import re
from collections import Counter
from collections.abc import Sequence

from hra.core.wording import quote
from hra.formats.sheets.grids import key, plain
from hra.formats.sheets.requests.axes import EXPERT
from hra.formats.sheets.requests.entries import Entry
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import Axis
from hra.formats.sheets.tables.summaries import is_whole

THETA = "\u0398"
_WHOLE_FRAME = ("dk", "don't know", "dont know", "\u03b8", "theta", "\u03c9", "omega")
_WRAPPED = re.compile(r"m ?\((.*)\)|\{(.*)\}|\((.*)\)|\[(.*)\]", re.S)
_JOINS = (r"[+\u222a\u2228|]", r"[,;\u3001]", r"/", r"\s\S{1,4}\s")

_NEGATION = re.compile(r"\b(?:n\w{1,3}|ej|un\w+|can\S*t|ignor\w+|any|either)\b|\?")

HYPOTHESIS = Axis(
    "hypothesis",
    ("hypotheses",),
    marks=re.compile("|".join([*_WHOLE_FRAME, r"m\(.*\)|\{.*\}|.+(\u222a| \+ ).+"])),
)


def sets(headers: list[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The frame, and the members of each header that is made of other headers."""
    singles = {key(_unwrapped(header)): header for header in headers}
    found = {}
    mentions = Counter(key(part) for header in headers for part in _listed(header))
    whole = [header for header in headers if key(_unwrapped(header)) in _WHOLE_FRAME]
    joined = {header: _members(header, singles) for header in headers}
    has_sets = bool(whole) or any(joined.values())
    for header in headers:
        parts = _listed(header)
        # A member may have no mass of its own, and so no column.
        is_shared = [key(part) in singles or mentions[key(part)] > 1 for part in parts]
        is_set = all(is_shared) or (any(is_shared) and (has_sets or ";" in header))
        if members := joined[header] or (parts if is_set else []):
            found[header] = [singles.get(key(member), member) for member in members]
    for header in headers:
        if header.startswith("{") and header not in (*found, *whole):
            found[header] = [header]
    named = (
        name for header in headers if header not in whole for name in found.get(header, [header])
    )
    unbraced = {name: _unwrapped(name) if name.startswith("{") else name for name in named}
    frame = list(dict.fromkeys(unbraced.values()))
    return frame, {
        h: [unbraced[name] for name in some] for h, some in found.items() if h not in whole
    } | dict.fromkeys(whole, frame)


def _unwrapped(header: str) -> str:
    for _ in range(2):
        if found := _WRAPPED.fullmatch(header):
            header = next(filter(None, found.groups()), header).strip()
    return header


def _listed(header: str) -> list[str]:
    parts = [part.strip() for part in re.split(_JOINS[1], _unwrapped(header))]
    return parts if len(parts) > 1 and all(parts) else []


def _members(header: str, singles: dict[str, str]) -> list[str]:
    """Braces, " + " and a union sign make a set of any names. Other joins need known ones."""
    inside = _unwrapped(header)
    for join in _JOINS:
        parts = [p.strip() for p in re.split(join, inside if inside.isascii() else plain(inside))]
        known = [key(part) in singles for part in parts]
        is_braced = header.startswith("{") and join in _JOINS[:2]
        is_plain = is_braced or " + " in header or "\u222a" in header
        is_set = all(known) or is_plain or (any(known) and "+" in header)
        if len(parts) > 1 and all(parts) and is_set:
            return parts
    # "AB", where A and B have columns.
    is_spelt = inside.isalpha() and all(key(letter) in singles for letter in inside)
    return list(inside) if is_spelt and 1 < len(inside) == len(set(inside)) else []


def doubt_misreading(
    entries: Sequence[Entry], frame: list[str], found: dict[str, list[str]]
) -> None:
    """Shares may be masses, and no number shows whether a header means a set or "don't know"."""
    facts = {names[0]: fact for entry in entries for names, fact in entry.cells.items()}
    are_shares = all(
        is_whole([cell.number or 0 for cell in entry.across().values()], (1, 10, 100))
        for entry in entries
    )
    if not (facts and are_shares):
        return
    members = {name for some in found.values() if len(some) < len(frame) for name in some}
    has_whole = any(len(some) == len(frame) for some in found.values())
    keys = set(map(key, frame))
    for name, fact in facts.items():
        label = fact.labels[HYPOTHESIS.name]
        if name in found or name in members or (label.line and label.line.is_pinned):
            continue
        parts = [key(part) for join in _JOINS for part in re.split(join, name) if part != name]
        is_joined = not keys.isdisjoint(map(str.strip, parts))
        is_english = any(words.says(c.heading, EXPERT.words) for c in fact.table.columns[:3])
        is_english = is_english and name.isascii() and not found
        may_be_all = (
            not is_english
            or (name.isupper() and not frame[0].isupper())
            or _NEGATION.search(key(name))
        )
        is_last = name == next(reversed(facts)) and len(facts) > 2 and not has_whole
        if is_joined or (found and _listed(name)):
            mend = 'If it is a set, join its members with " + "'
        elif is_last and may_be_all and not words.Series([*map(key, facts)]).holds(key(name)):
            mend = 'If it means "don\'t know", head it "\u0398", or give it the role "whole_frame"'
        else:
            continue
        label.cell.warn(
            "doubtful_header",
            f"{quote(name)} was read as one hypothesis, but the numbers add up as masses do. "
            f"{mend}. If not, send the reading back as the layout.",
        )
