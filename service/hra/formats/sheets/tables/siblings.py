"""Tables of one kind that list the same entries, as when each expert has a block or a sheet."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from math import isclose

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import are_plainly_peers
from hra.formats.sheets.tables.facts import column_labels, row_labels
from hra.formats.sheets.tables.kind import Axis, Kind
from hra.formats.sheets.tables.names import Names, phrases
from hra.formats.sheets.tables.summaries import have_same_shares, is_whole
from hra.formats.sheets.tables.table import DATA, SECTION, VALUE, Table

_CAPTIONS = 4
_FEW = 6


def label(kind: Kind, tables: Sequence[Table], names: Names) -> None:
    """Names each after whatever tells it from the others: a title, its sheet or its file."""
    for axis in kind.all_axes:
        if axis in kind.axes and not axis.may_be_unnamed:
            for table in tables:
                if kind.value and not table.has(axis.name) and axis.name not in table.labels:
                    table.labels[axis.name] = _own_name(table, axis, names)
        elif axis.may_be_unnamed and len(tables) > 1 and (kind.value or axis in kind.optional):
            lacking = {t: _entries(t, axis) for t in tables if _lacks(t, axis)}
            counts = Counter(entry for entries in lacking.values() for entry in entries)
            copies = {
                t: own
                for t, own in lacking.items()
                if 2 * sum(counts[e] > 1 for e in own) > len(own)
            }
            if copies:
                _tell_apart(kind, axis, copies, names)


def tell_by_caption(tables: Sequence[Table]) -> None:
    """Of two kinds with the same axes, such as ratings and weights, a title may name the other."""
    counts = Counter(table.kind for table in tables)
    for table in tables:
        kind = table.kind
        if not (kind and kind.value and counts[kind] > 1) or table.pins.kind:
            continue
        title = table.names[0]
        roles = {role for line in (*table.head, *table.columns) for role in line.role.split("+")}
        for other in table.lexicon.kinds:
            is_twin = other.axes == kind.axes and roles <= {*other.roles, *other.row_roles, ""}
            is_named = other.value and words.mentions(title, [other.value])
            if is_twin and is_named and not words.mentions(title, [kind.value]):
                table.kind = other
                counts[kind] -= 1


def drop_rescaled(tables: Sequence[Table]) -> None:
    """A table whose entries are those of another, each as shares of its sum, is a calculation."""
    numbers = {table: _numbers(table) for table in tables} if 1 < len(tables) <= _FEW else {}
    for (first, raw), (table, own) in permutations(numbers.items(), 2):
        is_alike = first.kind and len(own) > 1 and own.keys() == raw.keys()
        if is_alike and all(_are_shares_of(own[entry], raw[entry]) for entry in own):
            table.pass_over("it is another table, rescaled")


def _numbers(table: Table) -> dict[tuple[str, ...], list[float]]:
    columns = table.columns_of(VALUE)
    return {
        tuple(label.text for label in labels.values()): [
            table.cell(row, c).number or 0 for c in columns
        ]
        for row, labels in (row_labels(table) if len(table.body) < 1000 else ())
        if row.role == DATA and labels
    }


def _are_shares_of(own: list[float], raw: list[float]) -> bool:
    is_rescaled = is_whole(own) and sum(raw) != 0 and not isclose(sum(own), sum(raw), rel_tol=0.02)
    return len(own) == len(raw) and is_rescaled and have_same_shares(own, raw)


def _lacks(table: Table, axis: Axis) -> bool:
    if table.pins.labels is not None or any(row.role == SECTION for row in table.body):
        return False
    return not table.has(axis.name) or (table.is_turned and len(table.entries) == 1)


def _entries(table: Table, axis: Axis) -> set[tuple[str, ...]]:
    """Its rows, by name. One nameless row stands for its columns."""
    is_one = len(table.entries) == 1 and table.kind and table.kind.axes[0] is axis
    lines = (
        column_labels(table)
        if is_one
        else [each for each in row_labels(table) if each[0].role == DATA]
    )
    own = (table.entries[0].label.text,) if is_one and table.entries[0].label else ()
    fixed = (*table.labels.values(), *own)
    return {(*fixed, *(key(label.text) for label in labels.values())) for _, labels in lines}


def _sources() -> Iterator[Callable[[Table], str]]:
    for depth in range(_CAPTIONS):
        yield lambda table, depth=depth: "".join(c.text for c in table.captions[depth : depth + 1])  # type: ignore[misc]
    yield lambda table: table.block.grid.sheet or ""
    yield lambda table: table.block.grid.document.name.rpartition(".")[0]


def _tell_apart(
    kind: Kind, axis: Axis, copies: dict[Table, set[tuple[str, ...]]], names: Names
) -> None:
    options: list[tuple[int, int, int, dict[Table, str]]] = []
    for source in _sources():
        found = {table: _shortened(source(table), table, axis, names) for table in copies}
        pairs = [(found[table], entry) for table, entries in copies.items() for entry in entries]
        if all(found.values()) and len(set(pairs)) == len(pairs):
            vouched = sum(_is_vouched(text, table, axis, names) for table, text in found.items())
            options.append((-vouched, len(set(found.values())), len(options), found))
    if options:
        vouched, _, _, found = min(options)
    else:
        vouched, seen, found = 0, Counter[tuple[str, ...]](), {}
        for table, entries in copies.items():
            seen[first := min(entries)] += 1
            found[table] = f"{axis.name.title()} {seen[first]}"
    labels = list(dict.fromkeys(found.values()))
    shapes = {frozenset(entries) for entries in copies.values()}
    titles = {tuple(c.text for each in t.columns_of("name") for c in each.body) for t in copies}
    are_counted = any(c.counts_up for t in copies for c in t.columns_of(kind.axes[0].name))
    are_alike = len(shapes) == 1 and len(titles) == 1 and not are_counted
    is_sure = -2 * vouched > len(copies) or (are_alike and are_plainly_peers(labels))
    is_sure |= bool(kind.square) and are_plainly_peers([*labels, "\0"])
    if not (is_sure or kind.value):
        return
    for table, text in found.items():
        table.labels[axis.name] = text
    if not is_sure and (last := list(found)[-1]).pins.kind is None:
        last.doubt(
            f"it repeats the entries of another, so each was taken for one {axis.name}'s. If so, "
            f'title it as in "{axis.name.title()} 2". If not, give it the kind "passed_over"'
        )


def _is_vouched(text: str, table: Table, axis: Axis, names: Names) -> bool:
    is_said = words.mentions(text, axis.words) or words.stem(key(text)) == axis.name[0]
    is_headed = any(words.mentions(cell.text, axis.words) for cell in table.captions[:_CAPTIONS])
    return is_said or is_headed or names.knows(axis.name, text, table.block)


def _shortened(text: str, table: Table, axis: Axis, names: Names) -> str:
    """The name in a title such as "Ratings by Expert 2" or "Expert: Anna"."""
    if names.knows(axis.name, text, table.block):
        return text
    for phrase in phrases(text):
        if (
            names.knows(axis.name, phrase, table.block)
            and (at := text.casefold().find(phrase)) >= 0
        ):
            return text[at : at + len(phrase)]
    found = re.search(rf"{axis.name}\s*:\s*(.+)|{axis.name}\w* ?(?:\d+|[a-z])\b", text, re.I)
    return (found[1] or found[0]) if found else text


def _own_name(table: Table, axis: Axis, names: Names) -> str:
    texts = table.names
    return next(
        (
            text
            for text in texts
            if _is_vouched(text, table, axis, names) and words.stem(key(text)) is not None
        ),
        texts[0],
    )
