"""A legend such as "1 = success, 0 = failure", which says outright what yes and no mean."""

import re
from collections.abc import Iterable, Iterator

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.event_trees import marks
from hra.formats.sheets.requests.event_trees.marks import Manner, Mark

_ENTRY = re.compile(
    r"""(?:^|[;,:(*/]|\. ) ?["']?(\w+|[\u2713-\u2718])["']? ?"""
    r"(?=(?:=|:(?!\w)|means) ?([^\d;,=:.()/]+))"
)
_MOST_WORDS = 3
"""Of a meaning. "1: failure of the left brake" is a footnote."""
_LONGEST = 300
_DENIALS = frozenset(("no", "not", "never"))


class Legend:
    def __init__(self, remarks: Iterable[Cell]) -> None:
        self._entries = [entry for cell in remarks for entry in _entries_in(cell)]

    def apply(self, meanings: dict[str, Mark], used: set[str]) -> dict[str, Mark]:
        """One entry settles its opposite too. A legend about words that are not used is idle."""
        found = dict(meanings)
        said: dict[Manner, tuple[bool, Cell]] = {}
        for word, fails, cell in self._entries:
            mark = meanings[word]
            if word in used and mark.manner in (Manner.ANSWER, Manner.TRUTH):
                yes_fails, first = said.setdefault(mark.manner, (fails == mark.holds, cell))
                if yes_fails != (fails == mark.holds):
                    message = f"This legend does not agree with {quote(first.text)}. Write "
                    cell.error("ambiguous_value", message + '"fails" and "works" under the forks.')
        for manner, (yes_fails, cell) in said.items():
            cell.warn("converted", "This legend was applied to all forks.")
            for word, mark in meanings.items():
                if mark.manner is manner:
                    found[word] = Mark(mark.holds == yes_fails, Manner.RESULT)
        return found


def _entries_in(cell: Cell) -> Iterator[tuple[str, bool, Cell]]:
    """Each word, and whether it means failing."""
    known = marks.meanings(())
    for word, meaning in _ENTRY.findall(key(cell.text[:_LONGEST])):
        parts = meaning.split()
        ways = {
            m.holds
            for p in parts
            if len(p) > 1 and (m := known.get(p)) and m.manner is Manner.RESULT
        }
        if word in known and len(ways) == 1 and len(parts) <= _MOST_WORDS:
            yield word, ways.pop() != bool(_DENIALS.intersection(parts[:-1])), cell
