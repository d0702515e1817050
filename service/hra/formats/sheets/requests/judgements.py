"""The tables of /fuse/pairwise."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.wording import quote
from hra.evidence.fuzzy_cells import TERMS
from hra.formats.sheets.grids import BECAME_A_DATE, Cell, key, parse_number, plain
from hra.formats.sheets.requests.axes import EXPERT
from hra.formats.sheets.requests.book import Book, Fields, Place, Route
from hra.formats.sheets.requests.entries import names_on
from hra.formats.sheets.requests.experts import EXPERTS, experts
from hra.formats.sheets.requests.values import is_given, number_of, text_of
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import Fact, facts
from hra.formats.sheets.tables.kind import Axis, Kind
from hra.formats.sheets.tables.names import Spelling, phrases
from hra.formats.sheets.tables.table import Table

_DATE_SERIALS = range(30_000, 60_000)
"""From 1982 to 2064, as a spreadsheet counts days."""
_TRIANGLE = r"[(\[]? ?[\d.,/\u2044]++(?:[,; ]++[\d.,/\u2044]++)*+ ?[)\]]?"

Judgement = float | str | list[float] | list[str] | None


def _parts(text: str) -> list[str]:
    inside = plain(text).replace("\u2044", "/").strip("()[] ")
    return (
        inside.replace(",", ".").split(";")
        if ";" in inside
        else re.split(r"\s*,\s*|\s+(?=\d)", inside)
    )


def _middle(cell: Cell) -> float | None:
    if cell.number is not None or not cell.text:
        return cell.number
    parts = _parts(cell.text)
    number = parse_number(parts[len(parts) // 2])
    return number.value if number else TERMS.get(key(cell.text), (None, None))[1]


_ITEM, _AGAINST = Axis("item"), Axis("against")
_PARENT = Axis("parent", is_inherited=True)
_CORNER = Axis("corner", marks=re.compile("l|low|lower"))
MATRICES = Kind(
    "matrices",
    (_ITEM, _AGAINST),
    (EXPERT, _PARENT, _CORNER),
    value="judgement",
    told_by=("expert", "item"),
    gives="comparisons",
    vocabulary=re.compile("|".join([_TRIANGLE, *TERMS])),
    square=(_ITEM, _AGAINST),
    measure=_middle,
)
KINDS = (MATRICES, EXPERTS)


@dataclass
class _Comparison:
    parent: str
    items: list[str]
    table: Table
    cells: dict[str, dict[tuple[str, str], list[Fact]]] = field(default_factory=dict)
    """By expert and by pair: one cell, or a triangle's three."""


def judgements(book: Book, place: Place = ()) -> Fields:
    tables = book.tables(MATRICES, required=True)
    listed = experts(book, (*place, "experts"))
    known = [expert["id"] for expert in listed] or book.names.given[EXPERT.name]
    comparisons = _gather(tables, known)
    _find_parents(comparisons)
    fields: Fields = {
        "comparisons": [
            _written(book, (*place, "comparisons", i), each) for i, each in enumerate(comparisons)
        ]
    }
    if listed or place or "experts" not in book.options:
        named = dict.fromkeys(expert for each in comparisons for expert in each.cells)
        fields["experts"] = listed or [{"id": name} for name in named]
    return fields


def _gather(tables: list[Table], known: list[str]) -> list[_Comparison]:
    comparisons: dict[tuple[str, frozenset[str]], _Comparison] = {}
    spelt_expert = Spelling(known)
    for table in tables:
        spelt = Spelling(names_on(_AGAINST.name, [table]), names_on(_ITEM.name, [table]))
        for parent, items, own in _by_parent(table, spelt):
            if len(items) > limits.COMPARED_ITEMS:
                raise limit_exceeded(f"A comparison has over {limits.COMPARED_ITEMS} items.")
            comparison = comparisons.setdefault(
                (parent, frozenset(map(key, items))), _Comparison(parent, items, table)
            )
            keys, turns = set(map(key, items)), Counter[tuple[str, ...]]()
            for fact in own:
                pair = (
                    key(spelt(fact.labels[_ITEM.name].text)),
                    key(spelt(fact.labels[_AGAINST.name].text)),
                )
                corner = fact.labels[_CORNER.name].text if _CORNER.name in fact.labels else ""
                turns[*pair, corner] += 1
                if label := fact.labels.get(EXPERT.name):
                    expert = spelt_expert(label.text)
                else:
                    turn = turns[*pair, corner]
                    expert = known[turn - 1] if turn <= len(known) else f"Expert {turn}"
                cells = comparison.cells.setdefault(expert, {}).setdefault(pair, [])
                cells.append(fact)
                if fact.column is own[0].column or fact.labels[_ITEM.name].line is not fact.row:
                    _check(
                        fact,
                        expert,
                        is_known=pair[0] in keys,
                        is_repeat=len(cells) > (3 if corner else 1),
                    )
    return list(comparisons.values())


def _by_parent(table: Table, spelt: Spelling) -> Iterator[tuple[str, list[str], list[Fact]]]:
    groups: dict[str, list[Fact]] = {}
    for fact in facts(table):
        label = fact.labels.get(_PARENT.name)
        groups.setdefault(label.text if label and not label.cell.is_dash else "", []).append(fact)
    for parent, own in groups.items():
        lists_pairs = own[0].labels[_ITEM.name].line is own[0].labels[_AGAINST.name].line
        if len(groups) > 1 and not lists_pairs:
            # One wide header may serve several comparisons, each of which leaves the rest empty.
            used = {
                key(spelt(f.labels[a.name].text))
                for f in own
                for a in (_ITEM, _AGAINST)
                if f.cell.text or a is _ITEM
            }
            own = [fact for fact in own if key(spelt(fact.labels[_AGAINST.name].text)) in used]
        axes = (_ITEM, _AGAINST) if lists_pairs else (_AGAINST,)
        if own:
            yield (
                parent,
                list(dict.fromkeys(spelt(f.labels[a.name].text) for f in own for a in axes)),
                own,
            )


def _check(fact: Fact, expert: str, *, is_known: bool, is_repeat: bool) -> None:
    item = fact.labels[_ITEM.name]
    for axis, label in fact.labels.items():
        if label.line and axis != _PARENT.name:
            text_of(label.cell, axis)
    if item.text and not is_known:
        item.cell.error("unknown_reference", f"The item {quote(item.text)} has no column.")
    elif is_repeat:
        item.cell.error(
            "duplicate_id", f"Expert {quote(expert)} has a second row for {quote(item.text)}."
        )


def _find_parents(comparisons: list[_Comparison]) -> None:
    """A title may name the parent. The one parent that is no item is the goal."""
    items = {key(item): item for each in comparisons for item in each.items}
    items |= {phrase: item for item in [*items.values()] for phrase in phrases(item)[:1]}
    goals = [each for each in comparisons if key(each.parent) not in items]
    if len(goals) == 1:
        goals[0].parent = ""
    orphans = [each for each in comparisons if not each.parent and not each.table.has(_PARENT.name)]
    for each in orphans if len(comparisons) > 1 else ():
        table = each.table
        texts = [*(cell.text for cell in table.captions), table.block.grid.sheet or ""]
        named = (
            items[p]
            for text in texts
            for p in phrases(text)
            if p in items and (len(p) > 2 or p == words.bare(text) or not p.isalpha())
        )
        if table.pins.labels is None and (
            parent := next((n for n in named if n not in each.items), "")
        ):
            each.parent = parent
            for cells in each.cells.values():
                next(iter(cells.values()))[0].table.labels[_PARENT.name] = parent
    orphans = [each for each in orphans if not each.parent]
    for each in orphans[1:]:
        if not each.table.has(EXPERT.name) and each.table.pins.kind is None:
            each.table.doubt(
                "nothing says which item it divides. If it divides one, title it with "
                'that, or give it the label "parent"'
            )
    for each in comparisons:
        each.parent = items.get(key(each.parent), each.parent)


def _written(book: Book, place: Place, comparison: _Comparison) -> Fields:
    book.note(place, comparison.table.block.first)
    keys, matrices = list(map(key, comparison.items)), {}
    for expert, cells in comparison.cells.items():
        here = (*place, "matrices", expert)
        book.note(here, next(iter(cells.values()))[0].cell)
        matrices[expert] = [
            [
                _judgement(book, (*here, i, j), cells.get((one, other), []))
                for j, other in enumerate(keys)
            ]
            for i, one in enumerate(keys)
        ]
    return {"parent": comparison.parent or None, "items": comparison.items, "matrices": matrices}


def _judgement(book: Book, place: Place, given: list[Fact]) -> Judgement:
    if not any(is_given(fact.cell) for fact in given):
        if given:
            book.note(place, given[0].cell)
        return None
    book.note(place, cell := given[0].cell)
    if len(given) > 1:
        return [_number(fact.cell) for fact in given]
    is_typed = (
        cell.is_fraction
        and not cell.is_stored
        and cell.text.isascii()
        and " " not in cell.text
        and "," not in cell.text
    )
    if cell.fault or cell.date or (cell.number is not None and not is_typed):
        return _number(cell)
    parts = _parts(cell.text)
    return parts if len(parts) > 1 else parts[0]


def _number(cell: Cell) -> float:
    if cell.number is not None and cell.number.is_integer() and int(cell.number) in _DATE_SERIALS:
        cell.error(
            "invalid_value", f"{quote(cell.text)} is a day's number: a fraction {BECAME_A_DATE}."
        )
    return number_of(cell, "judgement")


ROUTE = Route(KINDS, ("comparisons",), judgements)
