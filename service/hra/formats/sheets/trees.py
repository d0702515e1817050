"""The tables of /fault-tree."""

import re

from hra.core.wording import quote
from hra.formats.reading import only_top
from hra.formats.sheets import panels, studies
from hra.formats.sheets.book import Book, Fields, Place
from hra.formats.sheets.cells import key
from hra.formats.sheets.headers import Layouts
from hra.formats.sheets.tables import Row, text_of

FAULT_TREE: Layouts = {
    "gates": ("gate", "type"),
    "events": ("event",),
    **panels.PAIRWISE,
    **studies.BN_SLIM,
}

_EVENT_NUMBERS = ("probability", "median", "rate", "possibility", "error factor")
_EVENT_TEXTS = (
    "event",
    "name",
    "hfacs",
    "task",
    "state",
    "human",
    "draw group",
    "depends on",
    "level",
    "after success",
)
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def tree(book: Book) -> Fields:
    fields: Fields = {"gates": (gates := _gates(book))}
    fields["events"] = _events(book, {name for gate in gates for name in gate["inputs"]})
    settings = book.settings
    if book.tables("matrices") or book.tables("experts"):
        method = {"method": settings.pop("method")} if "method" in settings else {}
        fields["judgements"] = panels.judgements(book, ("judgements",)) | method
    if any(map(book.tables, studies.BN_SLIM)):
        own = {name: settings.pop(name) for name in ("scale", "discretization") if name in settings}
        fields["bn_slim"] = studies.operation(book, ("bn_slim",)) | own
    if "top" not in settings and "top" not in book.options:
        book.raise_errors()
        fields["top"] = only_top(fields["gates"])
    return fields


def _gates(book: Book) -> list[Fields]:
    gates: list[Fields] = []
    for table in book.tables("gates", required=True):
        columns = [column for column in table.header if column.startswith("input")]
        table.require_only(["gate", "name", "type", "min", "hfacs", *(columns or ["inputs"])])
        for row in table.rows(["type", *columns]):
            here = ("gates", len(gates))
            gate: Fields = (
                book.identity(here, row, "gate")
                | _texts(row, "hfacs")
                | book.optional_numbers(here, row, ["min"])
            )
            if gate.get("min", 0.5).is_integer():
                gate["min"] = int(gate["min"])
            inputs = [text_of(row[column], "input") for column in columns if row[column].text]
            if columns == ["inputs"] and inputs:
                inputs = [
                    part.strip()
                    for part in re.split(r"[;\n]" if ";" in inputs[0] else r"[,\n]", inputs[0])
                ]
            gates.append(
                gate
                | {
                    "type": key(row["type"].text).replace(" ", ""),
                    "inputs": [*filter(None, inputs)],
                }
            )
    return gates


def _events(book: Book, used: set[str]) -> list[Fields]:
    events: list[Fields] = []
    for table in book.tables("events", required=True):
        table.require_only([*_EVENT_TEXTS, *_EVENT_NUMBERS, "alpha", "beta"])
        for row in table.rows([], numbers=_EVENT_NUMBERS):
            first, *others = [cell for cell in row.values() if cell.text] or [row["event"]]
            if first.text in used or (others and key(first.text) != "total"):
                events.append(_event(book, row, ("events", len(events))))
            elif first.text:
                first.warn("passed_over", f"The row {quote(first.text)} was passed over.")
    return events


def _event(book: Book, row: Row, place: Place) -> Fields:
    event: Fields = book.identity(place, row, "event") | _texts(row, "hfacs", "task")
    if _texts(row, "median") and _texts(row, "probability", "rate"):
        message = "The median was passed over, since the row has a probability or a rate."
        row.pop("median").warn("passed_over", message)
    event |= book.optional_numbers(place, row, _EVENT_NUMBERS)
    if beta := book.optional_numbers((*place, "beta"), row, ["alpha", "beta"]):
        event["beta"] = beta
    if link := _texts(row, "depends on", "level", "after success"):
        if not link.keys() >= {"depends on", "level"}:
            row["event"].error("missing", 'A dependence needs both "depends on" and "level".')
        dependence = {"event": link.get("depends on"), "level": key(link.get("level", ""))}
        if "after success" in link:
            book.note((*place, "depends_on", "after_success"), row["after success"])
            dependence["after_success"] = key(link["after success"])
        event["depends_on"] = dependence
    if group := _texts(row, "draw group"):
        event["draw_group"] = group["draw group"]
    for column, text in _texts(row, "state", "human").items():
        event[column] = _TRUTH.get(key(text))
        if event[column] is None:
            message = f'Under "{column}", {quote(text)} must be "true" or "false".'
            row[column].error("invalid_value", message)
    return event


def _texts(row: Row, *columns: str) -> dict[str, str]:
    return {
        column: text_of(row[column], column)
        for column in columns
        if column in row and row[column].text
    }
