"""Gathers the facts of arrays into entries, each with one cell for each name across."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.values import refuse_repeat, text_of
from hra.formats.sheets.tables.facts import Fact, Label, column_labels, facts, row_labels
from hra.formats.sheets.tables.table import DATA, Table


@dataclass
class Entry:
    label: Label
    first: Fact
    cells: dict[tuple[str, ...], Fact] = field(default_factory=dict)
    """By the names on the other axes that its table has."""

    def across(self) -> dict[str, Cell]:
        return {names[0]: fact.cell for names, fact in self.cells.items()}


def names_on(axis: str, tables: Iterable[Table]) -> Iterator[str]:
    for table in tables:
        down = (
            (labels for row, labels in row_labels(table) if row.role == DATA)
            if table.runs_down(axis)
            else ()
        )
        for labels in (*down, *(labels for _, labels in column_labels(table))):
            if axis in labels and labels[axis].text:
                yield labels[axis].text


def gather(
    tables: Iterable[Table], about: str, across: str, spelt: Callable[[str], str], by: str = ""
) -> list[Entry]:
    """One entry for each name on the axis `about`. Rows without one are counted off."""
    entries: dict[str, Entry] = {}
    checked: set[Cell | tuple[int, int, int]] = set()
    counted: dict[object, str] = {}
    for table in tables:
        for fact in facts(table):
            labels = fact.labels
            for axis, label in labels.items():
                if label.line and (not label.text or label.cell.fault or label.cell.date):
                    _refuse(label, axis, fact, checked)
            if (own := labels.get(about)) is None:
                name = counted.setdefault(fact.row, f"{about.title()} {len(counted) + 1}")
                own = Label(name, next(iter(fact.row.cells.values())), None)
            if not all(label.text for label in labels.values()):
                continue
            entry = entries.get(spaced := " ".join(own.text.split()))
            if entry is None:
                entry = entries[spaced] = Entry(own, fact)
            names = (spelt(labels[across].text), *([labels[by].text] if by in labels else []))
            first = entry.cells.setdefault(names, fact)
            if first is not fact or len(names) != len(next(iter(entry.cells))):
                _refuse_repeat(
                    fact, first if first is not fact else entry.first, about, across, checked
                )
    _doubt_near_twins(entries, about, by)
    return list(entries.values())


def _is_new(cell: Cell, checked: set[Cell | tuple[int, int, int]]) -> bool:
    place = (id(cell.grid), cell.row, cell.column)
    is_new = place not in checked
    checked.add(place)
    return is_new


def _refuse(label: Label, axis: str, fact: Fact, checked: set[Cell | tuple[int, int, int]]) -> None:
    if label.line is fact.column and not label.cell.text:
        if fact.cell.text:
            fact.cell.error(
                "wrong_shape", "This number is under no header. Has a comma split one in two?"
            )
    elif _is_new(label.cell, checked):
        if label.cell.text and not label.text:
            label.cell.error(
                "invalid_value",
                f"{quote(label.cell.text)} does not name the {axis}, as its neighbours do.",
            )
        else:
            text_of(label.cell, axis)


def _refuse_repeat(
    fact: Fact, first: Fact, about: str, across: str, checked: set[Cell | tuple[int, int, int]]
) -> None:
    axis = across if fact.row is first.row or about not in fact.labels else about
    if _is_new(fact.labels[axis].cell, checked):
        refuse_repeat(
            fact.labels[axis].cell, first.labels.get(axis, first.labels[across]).cell, axis
        )


def _doubt_near_twins(entries: dict[str, Entry], about: str, by: str) -> None:
    """Where several rows make one entry, a slip of case would make two of it."""
    counts = Counter(map(key, entries))
    for name, entry in reversed(entries.items()):
        is_pooled = (
            by in entry.first.labels
            or entry.first.labels.get(about, entry.label).line is not entry.first.row
        )
        if counts.pop(key(name), 1) > 1 and is_pooled and not entry.first.row.is_pinned:
            message = (
                f"{quote(name)} was read as another {about} than one that differs only in "
                "case. If they are one, spell them alike."
            )
            entry.label.cell.warn("doubtful_row", message)
