"""The whole of the search, in order."""

from collections.abc import Mapping, Sequence

from hra.formats.sheets.tables import columns, rows, siblings, squares, strands
from hra.formats.sheets.tables.blocks import Block
from hra.formats.sheets.tables.decoys import Hearing
from hra.formats.sheets.tables.facts import Fact, facts
from hra.formats.sheets.tables.kind import Axis, Kind, Lexicon
from hra.formats.sheets.tables.names import Names, spellings
from hra.formats.sheets.tables.recognition import recognise
from hra.formats.sheets.tables.table import DATA, PASSED_OVER, Pins, Table


def find(
    blocks: Mapping[Block, Pins], lexicon: Lexicon, names: Names, wanted: Sequence[str]
) -> list[Table]:
    tables = recognise(blocks, lexicon, names, wanted)
    siblings.tell_by_caption(tables)
    by_kind = {kind: [table for table in tables if table.kind is kind] for kind in lexicon.kinds}
    for kind, own in by_kind.items():
        for table in own:
            columns.sift(table, names)
            rows.sift(table)
        if kind.square:
            squares.drop_workings(kind, own)
        elif kind.value:
            siblings.drop_rescaled(own)
        own[:] = [table for table in own if table.kind]
        siblings.label(kind, own, names)
    found = {
        kind: [list(facts(table)) for table in own]
        for kind, own in by_kind.items()
        if kind.has_summaries
    }
    given = {
        t.kind.gives
        for t in tables
        if t.kind
        and (t.kind.value or any(c.is_numeric and c.role != PASSED_OVER for c in t.columns))
    }
    given |= {row.role for table in tables for row in table.body if row.is_pinned}
    # Records first, since their lists are the likelier to be clean.
    for kind in sorted(found, key=lambda kind: (bool(kind.value), kind.gives == wanted[0])):
        if kind.square:
            squares.sift(kind, found[kind])
        for axis in reversed(kind.all_axes if kind.value else kind.axes):
            if axis in (kind.square or ()) or axis.is_inherited:
                continue
            listed = _listed(axis, kind, found, names) if axis.is_shared else set()
            is_open = axis is kind.axes[0] and kind.margin in wanted and kind.margin not in given
            for together in strands.along(axis, kind, found[kind]):
                Hearing(together, kind, axis, listed, kind.margin if is_open else None).hold()
    return tables


def _listed(
    axis: Axis, but: Kind, found: Mapping[Kind, list[list[Fact]]], names: Names
) -> set[str]:
    texts = {
        fact.labels[axis.name].text
        for kind, tables in found.items()
        if kind is not but and axis in kind.axes
        for own in tables
        for fact in own
        if fact.row.role == DATA and fact.column.role != PASSED_OVER
    }
    return {each for text in (*texts, *names.given.get(axis.name, ())) for each in spellings(text)}
