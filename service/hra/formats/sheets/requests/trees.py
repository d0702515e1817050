"""The tables of /fault-tree. Gates and events may share one."""

import re
from collections.abc import Collection

from hra.core.wording import quote
from hra.formats.reading import only_top
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests import bn_slim, judgements
from hra.formats.sheets.requests.anchors import ANCHORS
from hra.formats.sheets.requests.book import Book, Fields, Place, Route
from hra.formats.sheets.requests.experts import EXPERTS
from hra.formats.sheets.requests.values import is_given, text_of
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import Label, row_labels
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import DATA, Column, Line, Table

_OUT_OF = r"(\d{1,4}) ?(?:oo|/|-?(?:out[ -]?)?of-?) ?(\d{1,4})"
_SYMBOLS = {
    "&": "and",
    "\u2227": "and",
    "\u2228": "or",
    "\u22651": "or",
    ">=1": "or",
    "vote": "atleast",
    "voting": "atleast",
    "koon": "atleast",
    "k/n": "atleast",
}
_TYPE = re.compile(
    rf"(and|or|at ?least|not|xor|nand|nor|{'|'.join(_SYMBOLS)}|{_OUT_OF})(?:[ -]?gate)?"
)
_NUMBERS = ("probability", "median", "rate", "possibility", "error_factor")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

_GATE, _EVENT = Axis("gate"), Axis("event")


def _is_type(column: Column, *_: object) -> bool:
    return any(_TYPE.fullmatch(key(cell.text)) and cell.number is None for cell in column.body)


def _may_be_type(column: Column, table: Table, names: Names) -> bool:
    """Or a few short words beside lists of ids, so that they are refused for what they are."""
    if any(map(_is_type, table.columns[:20])):
        return _is_type(column)
    texts = {cell.text for cell in column.body}
    is_short = 0 < len(texts) < 5 and all(text.isalpha() and len(text) < 6 for text in texts)
    lists = (
        c
        for c in table.columns[:20]
        if c.body and all(re.search("[;,]", x.text) for x in c.body[:3])
    )
    return (
        is_short and column is not table.columns[0] and any(_refers(c, table, names) for c in lists)
    )


def _refers(column: Column, table: Table, names: Names) -> bool:
    """Most of its cells list names that stand in other columns."""
    own = {(table.block, cell.column) for cell in column.body[:1]}
    parts = [key(part) for cell in column.body[:50] for part in _pieces(cell.text, names)]
    is_known = sum(bool(names.places.get(part, set()) - own) for part in parts)
    return not column.is_numeric and 2 * is_known > len(parts)


def _pieces(text: str, names: Names) -> list[str]:
    are_spaced = " " in text and all(key(word) in names.places for word in text.split())
    return text.split() if are_spaced else re.split("[;,]", text)


def _is_parent(column: Column, table: Table, names: Names) -> bool:
    """Every row but the top has one, and it is always a row of a gate."""
    types = next((each for each in table.columns[:12] if _is_type(each)), None)
    gates = [
        row
        for row in table.body[:200]
        if types and types.at in row.cells and _TYPE.fullmatch(key(row.cells[types.at].text))
    ]
    ids = {key(c.text) for row in gates for at, c in row.cells.items() if at != column.at}
    has_top = any(not is_given(row.cells.get(column.at)) for row in gates)
    return (
        has_top
        and len(column.body) >= len(table.body) / 2
        and all(key(cell.text) in ids for cell in column.body[:10])
    )


def _are_inputs(column: Column, table: Table, names: Names) -> bool:
    is_named = words.mentions(column.heading, _GATE.words + _EVENT.words + words.REMARKS)
    # A semicolon that parts the file cannot also part a gate's inputs.
    is_spilt = not column.heads and table.block.grid.delimiter == ";"
    return not (is_named or is_spilt) and _refers(column, table, names)


def _is_least(column: Column, table: Table, _: Names) -> bool:
    """It is filled only beside gates that count their inputs."""
    rows = [row for row in table.body[:200] if is_given(row.cells.get(column.at))]
    logics = (
        {_logic(cell)[0]["type"] for cell in row.cells.values() if not (cell.date or cell.fault)}
        for row in rows
    )
    return column.is_numeric and bool(column.numbers) and all("atleast" in each for each in logics)


def _is_chance(column: Column, *_: object) -> bool:
    return (
        column.is_numeric
        and bool(column.numbers)
        and 0 <= min(column.numbers) < 1 >= max(column.numbers)
    )


_OF_AN_EVENT = (
    Field("probability", ("prob", "p", "hep"), looks=_is_chance),
    Field("rate", ("\u03bb", "lambda")),
    Field("error_factor", ("ef",)),
    *map(Field, ("median", "possibility", "alpha", "beta")),
    *(
        Field(name, holds="anything")
        for name in ("task", "state", "human", "draw_group", "depends_on", "level", "after_success")
    ),
)
_OF_BOTH = (NAME, NOTE, Field("hfacs", holds="text"))
GATES = Kind(
    "gates",
    (Axis("gate", ("event",)),),
    fields=(
        *_OF_BOTH,
        Field("type", holds="anything", looks=_may_be_type, looks_suffice=True),
        Field("parent", holds="text", looks=_is_parent, looks_suffice=True),
        Field(
            "input",
            holds="text",
            looks=_are_inputs,
            looks_suffice=True,
            is_repeated=True,
            lists=_EVENT,
        ),
        Field("min", ("k",), looks=_is_least, looks_suffice=True),
        *_OF_AN_EVENT,
    ),
    needs=(("type",), ("input", "parent")),
    told_by=("gate", "type"),
    hopes=(*_NUMBERS, "state", "task", "alpha"),
    gives="gates",
    vocabulary=_TYPE,
    has_summaries=False,
)
EVENTS = Kind(
    "events",
    (_EVENT,),
    fields=(*_OF_BOTH, Field("parent", holds="text"), *_OF_AN_EVENT),
    told_by=("event",),
    hopes=(*_NUMBERS, "state", "task", "alpha"),
    gives="events",
    has_summaries=False,
    has_bare_rows=True,
)


def tree(book: Book) -> Fields:
    book.tables(GATES, required=True)
    tables = book.tables(GATES, EVENTS)
    for column in (
        c for t in tables if not t.columns_of("depends_on") for c in t.columns_of("level")
    ):
        if column.is_numeric:
            column.pass_over("it is a depth in the tree, and no level of dependence")
    rows = [(table, row, label) for table in tables for row, label in _labelled(table)]
    ids = {" ".join(label.text.split()): label.text for _, _, label in rows}
    gates = _gates(book, [each for each in rows if _is_gate(*each[:2])], ids)
    _join_parents(rows, gates, ids)
    used = {name for gate in gates.values() for name in gate["inputs"]}
    events = _events(book, [each for each in rows if not _is_gate(*each[:2])], used, gates)
    _doubt_spilt_inputs(book, ids.keys() - used)
    fields: Fields = {"gates": list(gates.values()), "events": events} | _models(book)
    comparisons = fields.get("judgements", {}).get("comparisons", ())
    known = {*ids, *ids.values()}
    events += [
        {"id": i} for each in comparisons for i in each["items"] if i in used and i not in known
    ]
    if not events:
        book.tables(EVENTS, required=True)
    if "top" not in book.settings and "top" not in book.options:
        book.raise_errors()
        # A misspelt input leaves its gate unused, which must not be blamed on there being two tops.
        is_sound = used <= {*gates, *(event["id"] for event in events)}
        fields["top"] = only_top(fields["gates"] if is_sound else fields["gates"][:1])
    return fields


def _models(book: Book) -> Fields:
    """The judgements and the tasks that events may take their probabilities from."""
    fields: Fields = {}
    settings = book.settings
    if book.tables(judgements.MATRICES):
        method = {"method": settings.pop("method")} if "method" in settings else {}
        fields["judgements"] = judgements.judgements(book, ("judgements",)) | method
    else:
        for table in book.tables(EXPERTS):
            table.pass_over("there are no matrices for these experts")
    if book.tables(bn_slim.TASK_WEIGHTS, bn_slim.PRIORS, bn_slim.VOTES):
        own = {name: settings.pop(name) for name in ("scale", "discretization") if name in settings}
        fields["bn_slim"] = bn_slim.operation(book, ("bn_slim",)) | own
    else:
        for table in book.tables(ANCHORS):
            table.pass_over("there are no tasks for these anchors", is_doubtful=True)
    return fields


def _join_parents(
    rows: list[tuple[Table, Line, Label]], gates: dict[str, Fields], ids: dict[str, str]
) -> None:
    joined = {(name, each) for name, gate in gates.items() for each in gate["inputs"]}
    for table, row, label in rows:
        for parent in _listed(table.field(row, "parent"), ids, "parent"):
            if parent not in gates:
                label.cell.error("unknown_reference", f"Its parent {quote(parent)} is not a gate.")
            elif (parent, label.text) not in joined:
                joined.add((parent, label.text))
                gates[parent]["inputs"].append(label.text)
    for table, row, label in rows:
        cell = table.field(row, "type")
        if cell and label.text in gates and not (cell.date or cell.fault):
            size, count = _logic(cell)[1], len(gates[label.text]["inputs"])
            if size and size != count:
                cell.error("wrong_shape", f"{quote(cell.text)} needs {size} inputs, not {count}.")


def _labelled(table: Table) -> list[tuple[Line, Label]]:
    """A row with only further inputs belongs to the gate above it."""
    assert table.kind
    found: list[tuple[Line, Label]] = []
    for row, labels in row_labels(table):
        label = labels[table.kind.axes[0].name]
        goes_on = found and not label.text and _inputs(table, row)
        if row.role == DATA:
            found.append((row, found[-1][1] if goes_on else label))
    return found


def _inputs(table: Table, row: Line) -> list[Cell]:
    return [row.cells[c.at] for c in table.columns_of("input") if is_given(row.cells.get(c.at))]


def _is_gate(table: Table, row: Line) -> bool:
    if table.kind is not GATES:
        return False
    logic = table.field(row, "type")
    has_events = any(table.columns_of(field.name) for field in _OF_AN_EVENT) or table.columns_of(
        "parent"
    )
    is_typed = bool(logic and logic.text) and (
        bool(logic and _TYPE.fullmatch(key(logic.text)))
        or (not has_events and not words.mentions(logic.text if logic else "", ("basic", "event")))
    )
    return bool(_inputs(table, row)) or is_typed


def _gates(
    book: Book, rows: list[tuple[Table, Line, Label]], ids: dict[str, str]
) -> dict[str, Fields]:
    gates: dict[str, Fields] = {}
    for table, row, label in rows:
        here, cell = ("gates", len(gates)), table.field(row, "type")
        assert cell
        logic, _ = _logic(cell)
        cells = _inputs(table, row)
        is_list = len(table.columns_of("input")) == 1
        inputs = [
            name
            for each in cells
            for name in (_listed(each, ids, "input") if is_list else [text_of(each, "input")])
        ]
        if (gate := gates.get(label.text)) is None:
            gate = (
                book.identity(here, table, row, label, "gate") | _texts(table, row, "hfacs") | logic
            )
            least = book.numbers(here, table, row, ["min"]).get("min")
            if (
                least is not None
                and gate.setdefault("min", int(least) if least.is_integer() else least) != least
            ):
                cell.error("conflicting_fields", f'{quote(cell.text)} does not agree with "min".')
            gates[label.text] = gate | {"inputs": inputs}
        elif (len(inputs) > 1 and label.line is row) or (
            cell.text and logic["type"] != gate["type"]
        ):
            label.cell.error("duplicate_id", f"The gate {quote(label.text)} is defined twice.")
        else:
            gate["inputs"] += inputs
        for column in (
            c
            for f in _OF_AN_EVENT
            for c in table.columns_of(f.name)
            if is_given(row.cells.get(c.at))
        ):
            row.cells[column.at].warn(
                "passed_over",
                f"A gate has no {column.role.replace('_', ' ')} of its own, so this was "
                "passed over.",
            )
    return gates


def _logic(cell: Cell) -> tuple[Fields, int]:
    """A gate's type and `min`, and how many inputs it says that it has."""
    if cell.date or cell.fault:
        text_of(cell, "type")
    if not (found := _TYPE.fullmatch(key(cell.text))):
        return {"type": key(cell.text).replace(" ", "")}, 0
    if found[2]:
        return {"type": "atleast", "min": int(found[2])}, int(found[3])
    return {"type": _SYMBOLS.get(found[1], found[1].replace(" ", ""))}, 0


def _listed(cell: Cell | None, ids: dict[str, str], what: str) -> list[str]:
    """Parted by semicolons, or else by commas, or else wherever that leaves only known ids."""
    if cell is None or not is_given(cell):
        return []
    text = text_of(cell, what).replace("\uff1b", ";")
    parts = (
        text.split(";")
        if ";" in text
        else [text]
        if text in ids
        else re.split("[,\uff0c\u3001]", text)
    )
    return [name for part in map(str.strip, parts) if part for name in _segmented(part, ids)]


def _segmented(text: str, ids: dict[str, str]) -> list[str]:
    if text in ids:
        return [text]
    pieces = [piece for piece in re.split(r"[\s|+]+", text) if piece][:2000]
    found: dict[int, list[str]] = {0: []}
    for end in range(1, len(pieces) + 1):
        for start in range(max(end - 12, 0), end):
            if start in found and (name := ids.get(" ".join(pieces[start:end]))):
                found.setdefault(end, [*found[start], name])
    return found.get(len(pieces)) or [text] if len(pieces) < 2000 else [text]


def _doubt_spilt_inputs(book: Book, unused: Collection[str]) -> None:
    for table in book.tables(GATES):
        inputs = table.columns_of("input")
        for column in (
            c
            for c in table.columns
            if inputs
            and c.at > inputs[-1].at
            and not c.is_pinned
            and c.role in ("name", "note", "hfacs", "passed_over")
        ):
            for cell in column.body:
                mend = (
                    "If it is an input, put the gate's inputs in quotes, or under "
                    '"input 1", "input 2" and so on.'
                )
                if not column.heads and (cell.text in unused or table.block.grid.delimiter):
                    cell.error("wrong_shape", f"{quote(cell.text)} is under no header. {mend}")
                elif column.at == inputs[-1].at + 1 and book.names.knows(
                    _EVENT.name, cell.text, table.block
                ):
                    cell.warn(
                        "doubtful_value",
                        f"{quote(cell.text)} is an event, but is not under the inputs. {mend}",
                    )


def _events(
    book: Book, rows: list[tuple[Table, Line, Label]], used: set[str], gates: dict[str, Fields]
) -> list[Fields]:
    events: list[Fields] = []
    seen: dict[str, Fields] = {}
    for table, row, label in rows:
        has_more = any(
            at in row.cells
            for c in table.columns
            if c.role not in ("passed_over", "note", "event", "gate")
            for at in [c.at]
        )
        has_numbers = any(
            is_given(table.field(row, role)) for role in (*_NUMBERS, "state", "task", "alpha")
        )
        if label.text in gates and not has_numbers:
            row.pass_over("it is a gate")
        elif (
            label.text not in used
            and not row.is_pinned
            and (not has_more or words.SUMMARY.fullmatch(key(label.text)))
        ):
            row.pass_over("no gate has it as an input")
        else:
            event = _event(book, table, row, label, ("events", len(events)))
            # Where each row names one parent, an event under two gates has two rows.
            if not (
                table.columns_of("parent")
                and label.text in seen
                and (event == seen[label.text] or not has_numbers)
            ):
                seen[label.text] = event
                events.append(event)
    return events


def _event(book: Book, table: Table, row: Line, label: Label, place: Place) -> Fields:
    event: Fields = book.identity(place, table, row, label, "event") | _texts(
        table, row, "hfacs", "task", "draw_group"
    )
    event |= book.numbers(place, table, row, _NUMBERS)
    if "median" in event and ("probability" in event or "rate" in event):
        del event["median"]
        table.cell(row, table.columns_of("median")[0]).warn(
            "passed_over", "The median was passed over, since the row has a probability or a rate."
        )
    if beta := book.numbers((*place, "beta"), table, row, ["alpha", "beta"]):
        event["beta"] = beta
    if link := _texts(table, row, "depends_on", "level", "after_success"):
        if not link.keys() >= {"depends_on", "level"}:
            label.cell.error("missing", 'A dependence needs both "depends on" and "level".')
        event["depends_on"] = {"event": link.get("depends_on"), "level": key(link.get("level", ""))}
        if cell := "after_success" in link and table.field(row, "after_success"):
            book.note((*place, "depends_on", "after_success"), cell)
            event["depends_on"]["after_success"] = key(cell.text)
    for role, text in _texts(table, row, "state", "human").items():
        event[role] = _TRUTH.get(key(text))
        if event[role] is None:
            message = f'Under "{role}", {quote(text)} must be "true" or "false".'
            table.cell(row, table.columns_of(role)[0]).error("invalid_value", message)
    return event


def _texts(table: Table, row: Line, *roles: str) -> dict[str, str]:
    cells = {role: table.field(row, role) for role in roles}
    return {
        role: text_of(cell, role.replace("_", " "))
        for role, cell in cells.items()
        if cell and is_given(cell)
    }


ROUTE = Route((GATES, EVENTS, *judgements.KINDS, *bn_slim.KINDS), ("gates", "events"), tree)
