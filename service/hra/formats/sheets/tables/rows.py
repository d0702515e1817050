"""Rows that are no entries, as their own cells show: headings, struck-out rows and copies."""

from collections.abc import Sequence
from math import isclose

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import Labels, row_labels
from hra.formats.sheets.tables.summaries import have_same_shares
from hra.formats.sheets.tables.table import DATA, PASSED_OVER, SECTION, VALUE, Line, Table

_LONGEST_ID = 12
"""In words. Anything longer is a remark."""


def sift(table: Table) -> None:
    kind = table.kind
    assert kind
    idle = {"", PASSED_OVER, "name", "note", *(axis.name for axis in kind.all_axes)}
    holding = [c for c in table.columns if (c.role == VALUE if kind.value else c.role not in idle)]
    header = {at: key(cell.text) for row in table.head[-1:] for at, cell in row.cells.items()}
    labelled = row_labels(table)
    empty: list[tuple[Line, Labels]] = []
    above: tuple[Labels, list[Cell]] = {}, []
    for row, labels in labelled:
        values = [row.cells[column.at] for column in holding if column.at in row.cells]
        names = [label.cell for label in labels.values() if label.text]
        row.label = next((cell for cell in reversed(names) if cell in row.cells.values()), None)
        values = [] if all(cell.is_dash for cell in row.cells.values()) else values
        if any(cell.is_struck for cell in names) or (values and all(c.is_struck for c in values)):
            row.pass_over("it is struck out", is_doubtful=True)
        elif not values:
            own = sum(cell in row.cells.values() for cell in names)
            if (
                holding
                and own < 2
                and not kind.has_bare_rows
                and not (kind.square and len(names) > 1)
            ):
                empty.append((row, labels))
        elif (
            values[0].number is None
            and len(row.cells) > 1
            and all(header.get(at) == key(cell.text) for at, cell in row.cells.items())
        ):
            row.pass_over("it repeats the header")
        elif all(cell.is_formula and cell.number == 0 for cell in row.cells.values()):
            row.pass_over("its formulas only point to empty cells")
        elif kind.value and table.is_turned and all(map(table.lexicon.is_text, values)):
            row.pass_over("it holds only text")
        elif kind.value and not kind.square and (how := _derivation(labels, values, *above)):
            row.pass_over(how[0], is_doubtful=how[1])
        else:
            above = labels, values
    if empty:
        _sift_headings(table, empty, labelled)


def _derivation(
    labels: Labels, cells: list[Cell], labels_above: Labels, above: list[Cell]
) -> tuple[str, bool] | None:
    """How it follows from the rows above it, and whether that is in doubt."""
    if added := _added_to_its_group(labels, labels_above):
        return "it is named as a subtotal of the rows above it is", not words.SUMMARY.fullmatch(
            added
        )
    is_rescaled = _is_rescaled(labels, cells, labels_above, above)
    return ("it is the one before it, rescaled", False) if is_rescaled else None


def _added_to_its_group(labels: Labels, above: Labels) -> str:
    """The "total" of a pivot table's "T1 Total", which also lacks the inner name."""
    if len(labels) < 2 or labels.keys() != above.keys():
        return ""
    (own, group), *inner = ((labels[axis].text, above[axis].text) for axis in labels)
    before, found, after = f" {own} ".partition(f" {group} ")
    lacks_inner = all(other and not name for name, other in inner)
    return key(before + after) if group and found and lacks_inner else ""


def _is_rescaled(
    labels: Labels, cells: list[Cell], labels_above: Labels, above: list[Cell]
) -> bool:
    if len(cells) < 2 or any(
        label.text and (axis not in labels_above or label.text != labels_above[axis].text)
        for axis, label in labels.items()
    ):
        return False
    pairs = [
        (a.number, b.number) for a, b in zip(cells, above, strict=False) if a.number and b.number
    ]
    for some in (pairs, pairs[:-1]):  # the last may be their total
        own, other = sum(a for a, _ in some), sum(b for _, b in some)
        is_whole = any(isclose(own, whole, rel_tol=0.02) for whole in (1, 100))
        if (
            labels
            and len(some) > 1
            and is_whole
            and other
            and not isclose(own, other, rel_tol=0.02)
        ):
            return have_same_shares([a for a, _ in some], [b for _, b in some])
    return False


def _sift_headings(
    table: Table, empty: Sequence[tuple[Line, Labels]], labelled: Sequence[tuple[Line, Labels]]
) -> None:
    """A row with no values heads those below it, unless it is named as they are."""
    assert table.kind
    are_empty = {row for row, _ in empty}
    keys = [
        tuple(key(label.text) for label in labels.values())
        for row, labels in labelled
        if row not in are_empty and row.role == DATA
    ]
    lacks_axis = any(a.may_be_unnamed and not table.has(a.name) for a in table.kind.all_axes)
    is_regular = len(empty) > 1 and table.body[0] in are_empty
    if (
        lacks_axis
        and is_regular
        and table.kind.value
        and keys
        and len(set(keys)) * 3 <= len(keys) * 2
    ):
        for row, _ in empty:
            row.settle(SECTION)
        return
    ids = [each[0] for each in keys if each]
    series, known = words.Series(ids), set(ids)
    stems = {name.rpartition(mark)[0] for name in ids for mark in ".-"}
    following = dict(zip(table.body, table.body[1:], strict=False))
    for row, labels in empty:
        name = next((key(label.text) for label in labels.values() if label.text), "")
        below = following.get(row)
        is_remark = ":" in name or len(name.split()) > _LONGEST_ID or name.startswith("*")
        is_parent = name in known or name.split(" ")[0].rstrip(".") in stems
        is_among = (
            series.holds(name)
            if series.exists
            else not (is_regular and below and below not in are_empty)
        )
        if name and is_among and not (is_remark or is_parent):
            row.pass_over("it has no values, though it is named like an entry", is_doubtful=True)
        else:
            row.pass_over("it has no values, as a heading has none")
