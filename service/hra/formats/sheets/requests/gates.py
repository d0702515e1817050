"""Gates from rows, be they joined by inputs, by parents, by formulas or by an outline."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests import logic
from hra.formats.sheets.requests.book import Book, Fields
from hra.formats.sheets.requests.tree_tables import EVENT, GATES, OF_AN_EVENT, depth_of, is_outline
from hra.formats.sheets.requests.values import is_given, refuse_repeat, text_of, texts
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import Label, row_labels
from hra.formats.sheets.tables.table import DATA, Column, Line, Table

Ids = dict[str, str]
"""Each as it is spelt, by its words with single spaces."""


class Node(NamedTuple):
    table: Table
    row: Line
    label: Label

    def field(self, role: str) -> Cell | None:
        cell = self.table.field(self.row, role)
        return cell if is_given(cell) else None


def settle_links(table: Table) -> None:
    """Of several ways to join the rows, the plainest holds."""
    if any(map(table.columns_of, ("input", "parent", "formula"))):
        for column in table.columns_of("depth"):
            column.pass_over("other columns say how the gates are joined")
    ids, parents, types = (table.columns_of(role)[:1] for role in ("gate", "parent", "type"))
    if ids and parents and types and not (table.columns_of("input") or parents[0].is_pinned):
        # In a list of edges, no row is the top's, and even an event's row has a type.
        has_top = len(parents[0].body) < len(ids[0].body)
        given = {logic.of_type(table.cell(row, types[0]).text).type for row in table.entries}
        if given.issubset(logic.TYPES) and not has_top:
            parents[0].settle("gate")
            ids[0].settle("input")


def nodes_of(table: Table) -> list[Node]:
    """A row with only further inputs belongs to the gate above it."""
    assert table.kind
    found: list[Node] = []
    for row, labels in row_labels(table):
        label = labels[table.kind.axes[0].name]
        goes_on = found and not label.text and _input_cells(table, row)
        if row.role == DATA and label.cell.is_null:
            message = f'{quote(label.text)} may be an id, or mean none. Head the ids "event".'
            label.cell.error("invalid_value", message)
        if row.role == DATA:
            found.append(Node(table, row, found[-1].label if goes_on else label))
    return found


def is_gate(node: Node, parents: Collection[str]) -> bool:
    table = node.table
    if table.kind is not GATES:
        return False
    if _input_cells(table, node.row) or node.field("formula"):
        return True
    if not (cell := node.field("type")):
        return False
    if key(cell.text) in logic.SHORT:
        return node.label.text in parents
    has_events = any(map(table.columns_of, ("parent", "depth", *(f.name for f in OF_AN_EVENT))))
    return logic.of_type(cell.text).type in logic.TYPES or not (
        has_events or words.mentions(cell.text, ("basic", "event"))
    )


def links(nodes: Sequence[Node], ids: Ids) -> list[tuple[str, Label]]:
    """Each parent that a row names or stands under, with that row."""
    found = [(p, node.label) for node in nodes for p in _listed(node.field("parent"), ids)]
    for table, own in groupby(nodes, lambda node: node.table):
        for column in table.columns_of("depth")[:1]:
            placed = [(table.cell(node.row, column), node.label) for node in own]
            found += _by_number(placed) if is_outline(column) else _by_level(placed, column)
    return found


def _by_number(placed: Sequence[tuple[Cell, Label]]) -> Iterator[tuple[str, Label]]:
    """1.2.1 is under 1.2, wherever their rows are."""
    owners: dict[str, tuple[Cell, Label]] = {}
    for cell, label in placed:
        first, _ = owners.setdefault(text_of(cell, "depth").rstrip("."), (cell, label))
        if first is not cell:
            refuse_repeat(cell, first, "number")
    for number, (cell, label) in owners.items():
        if (above := number.rpartition(".")[0]) and above in owners:
            yield owners[above][1].text, label
        elif above:
            cell.error("unknown_reference", f"No row has the number {quote(above)}.")


def _by_level(placed: Sequence[tuple[Cell, Label]], column: Column) -> Iterator[tuple[str, Label]]:
    above: list[tuple[int, str]] = []
    for cell, label in placed:
        if (depth := depth_of(cell, column)) is None:
            cell.error("invalid_value", f"The depth {quote(cell.text)} is not a level such as 2.")
            continue
        while above and above[-1][0] >= depth:
            above.pop()
        if above and depth > above[-1][0] + 1:
            cell.error("wrong_shape", "This row is more than one level below the one above it.")
        yield from ((parent, label) for _, parent in above[-1:])
        above.append((depth, label.text))


def gates(
    book: Book, nodes: Sequence[Node], children: Sequence[tuple[str, Label]], ids: Ids
) -> dict[str, Fields]:
    found: dict[str, Fields] = {}
    sizes: list[tuple[Cell, int, str]] = []
    for node in nodes:
        table, row, label = node
        cell = table.field(row, "type") or table.field(row, "formula")
        assert cell
        own, inputs = _definition(node, cell, ids)
        sizes += [(cell, own.size, label.text)] if own.size else []
        if (gate := found.get(label.text)) is None:
            found[label.text] = _gate(book, node, cell, own, len(found)) | {"inputs": inputs}
        elif (len(inputs) > 1 and label.line is row) or (cell.text and own.type != gate["type"]):
            label.cell.error("duplicate_id", f"The gate {quote(label.text)} is defined twice.")
        else:
            gate["inputs"] += inputs
        for field in OF_AN_EVENT:
            if given := node.field(field.name):
                message = f"A gate has no {field.words[0]} of its own, so this was passed over."
                given.warn("passed_over", message)
    _join(found, children)
    for cell, size, name in sizes:
        if size != (count := len(found[name]["inputs"])):
            cell.error("wrong_shape", f"{quote(cell.text)} needs {size} inputs, not {count}.")
    return found


def _gate(book: Book, node: Node, cell: Cell, own: logic.Logic, position: int) -> Fields:
    (table, row, label), here = node, ("gates", position)
    gate = book.identity(here, table, row, label, "gate") | texts(table, row, "hfacs")
    least = book.numbers(here, table, row, ["min"]).get("min", own.least)
    if own.least not in (None, least):
        cell.error("conflicting_fields", f'{quote(cell.text)} does not agree with "min".')
    if least is not None:
        gate["min"] = int(least) if least == int(least) else least
    return gate | {"type": own.type}


def _definition(node: Node, cell: Cell, ids: Ids) -> tuple[logic.Logic, list[str]]:
    if cell.date or cell.fault:
        text_of(cell, "type")
    cells, is_list = _input_cells(node.table, node.row), len(node.table.columns_of("input")) == 1
    inputs = [
        name for c in cells for name in (_listed(c, ids) if is_list else [text_of(c, "input")])
    ]
    typed = logic.of_type(cell.text)
    if not (written := node.field("formula")):
        return typed, inputs
    formula = logic.of_formula(written.text)
    if not formula or any(name not in ids and re.search("[()]", name) for name in formula[1]):
        written.error(
            "unsupported",
            f'{quote(written.text)} is not one operator with its inputs, as in "A AND B" or '
            '"OR(A, B)". Give each inner part a gate of its own.',
        )
        return logic.Logic("or"), logic.operands(written.text)
    if (node.field("type") and typed.type != formula[0].type) or set(inputs or formula[1]) != set(
        formula[1]
    ):
        written.error("conflicting_fields", "This does not agree with the gate's type and inputs.")
    return formula


def _join(found: dict[str, Fields], children: Sequence[tuple[str, Label]]) -> None:
    joined = {(name, each) for name, gate in found.items() for each in gate["inputs"]}
    for parent, label in children:
        if parent not in found:
            label.cell.error("unknown_reference", f"Its parent {quote(parent)} is not a gate.")
        elif (parent, label.text) not in joined:
            joined.add((parent, label.text))
            found[parent]["inputs"].append(label.text)


def _input_cells(table: Table, row: Line) -> list[Cell]:
    return [row.cells[c.at] for c in table.columns_of("input") if is_given(row.cells.get(c.at))]


def _listed(cell: Cell | None, ids: Ids) -> list[str]:
    """Parted by semicolons, or else by commas, or else wherever that leaves only known ids."""
    if cell is None:
        return []
    if (text := text_of(cell, "list of ids")) in ids and ";" not in text:
        return [text]
    lines = cell.wrapped.split("\n")
    parts = lines if cell.wrapped and all(line in ids for line in lines) else words.listed(text)
    return [name for part in parts for name in _segmented(part, ids)]


def _segmented(text: str, ids: Ids) -> list[str]:
    if text in ids:
        return [text]
    pieces = [piece for piece in re.split(r"[\s|+]+", text) if piece][:2000]
    found: dict[int, list[str]] = {0: []}
    for end in range(1, len(pieces) + 1):
        for start in range(max(end - 12, 0), end):
            if start in found and (name := ids.get(" ".join(pieces[start:end]))):
                found.setdefault(end, [*found[start], name])
    return found.get(len(pieces)) or [text] if len(pieces) < 2000 else [text]


def doubt_spilt_inputs(book: Book, table: Table, unused: Collection[str]) -> None:
    mend = (
        "If it is an input, put the gate's inputs in quotes, or under "
        '"input 1", "input 2" and so on.'
    )
    inputs = table.columns_of("input")
    for column in table.columns if inputs else ():
        is_text = column.role in ("name", "note", "hfacs", "passed_over") and not column.is_pinned
        for cell in column.body if is_text and column.at > inputs[-1].at else ():
            is_next = column.at == inputs[-1].at + 1
            if not column.heads and (cell.text in unused or table.block.grid.delimiter):
                cell.error("wrong_shape", f"{quote(cell.text)} is under no header. {mend}")
            elif is_next and book.names.knows(EVENT.name, cell.text, table.block):
                message = f"{quote(cell.text)} is an event, but is not under the inputs. {mend}"
                cell.warn("doubtful_value", message)
