"""The table of sequences: which rows head it, and what each of its columns is."""

import re
from collections.abc import Sequence

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.event_trees import listed, marks
from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.evidence import ECHOED, HEADED, MENTIONED, PINNED, SAMPLE, SHARED
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind, Rows
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import DATA, HEADER, Column, Line, Table, once

FORK, YES_OCCURS, NO_OCCURS = FORKS = ("fork", "yes_occurs", "no_occurs")
OF_FORKS = (PROBABILITY, EFFECTIVENESS, "error_factor")
"""The roles of rows that hold a number for each fork."""
COMPUTED = "it holds results of your own, which are computed anew"

_IDS = ("sequence", "seq", "seq.", "path", "scenario", "branch")
_role_of = Headings(
    sequence=rf"({'|'.join(_IDS)})s?\.?( ?(id|no\.?|nr\.?|number|code|#))?|id|no\.?|nr\.?|#",
    outcome=r"(final )?(outcome|end[ -]?state|consequence|result|ergebnis|folge|résultat|"
    r"resultado)s?( (class|category))?",
    name=r"((sequence|scenario) )?(name|title|description)",
    note="|".join(words.NOTES),
    conditions=r"when|conditions?",
    frequency=r"(initiator|initiating event|initiating|ie) freq(uency|\.)?",
    initiator=r"initiator|initiating event|ie",
).role_of
_RESULT = re.compile(r"\b(prob|freq|chance|likelihood|share|rank|risk|per y|[pf]$)|%")
_OF_OTHER_TABLES = ("event", "gate", "barrier", "threat", "task", "expert", "psf", "setting")
_WIDEST, _DEEPEST = 1_100, 6


@once
def _find(table: Table, names: Names) -> tuple[Table, float] | None:
    if len(table.columns) > _WIDEST or not _may_be_one(table, names):
        return None
    own = table.under(_head(table, names))
    _settle_rows(own)
    if not own.head or not own.entries:
        return None
    _settle_columns(own, names)
    score = _score(own, names)
    return (own, score) if score else None


def _may_be_one(table: Table, names: Names) -> bool:
    """Told at a glance, so that other methods' tables cost little."""
    cells = [cell for row in table.rows[: _DEEPEST * 2] for cell in row.cells.values()]
    return bool(table.pins.kind) or any(
        marks.is_mark(cell)
        or _role_of(cell.text) in ("sequence", "outcome", "conditions")
        or listed.has_negation(cell.text)
        for cell in cells
    )


def _is_fraction(cell: Cell) -> bool:
    return (cell.number is not None and 0 < cell.number < 1) or bool(chances.one_in(cell))


def _holds_chances(cells: Sequence[Cell]) -> bool:
    fractions = sum(map(_is_fraction, cells))
    return bool(fractions) and not any(marks.is_mark(c) and c.number is None for c in cells)


def _names_an_event(text: str, table: Table, names: Names) -> bool:
    is_plain = _role_of(text) or key(text) in words.REMARKS or _RESULT.match(key(text))
    parts = (text, text.rstrip("? "), text.partition(":")[0], words.unit(text))
    return not is_plain and any(part and names.is_elsewhere(part, table.block) for part in parts)


def _head(table: Table, names: Names) -> list[Line]:
    if pinned := [row for row in table.rows if row.role == HEADER]:
        return pinned
    top = [row for row in table.rows[:_DEEPEST] if not row.role]
    worded = [
        row for row in top if len(row.cells) > 1 and not _holds_chances([*row.cells.values()])
    ]
    if not worded:
        return []
    below = table.rows[-SAMPLE:]
    marked = {at for row in below for at, cell in row.cells.items() if marks.is_mark(cell)}
    head = worded[:1]
    for row in worded[1:3]:
        over = [
            cell for at, cell in row.cells.items() if at in marked and at != table.columns[0].at
        ]
        texts = [c for c in over if c.number is None and not (marks.is_mark(c) or c.is_dash)]
        corner = row.cells.get(table.columns[0].at)
        is_vouched = (
            corner is None
            or _role_of(corner.text)
            or any(_names_an_event(cell.text, table, names) for cell in texts)
        )
        if 2 * len(texts) <= len(over) or not is_vouched:
            break
        head.append(row)
    return head


def _settle_rows(table: Table) -> None:
    """A row of numbers under the forks is no sequence."""
    ends = {*table.body[:_DEEPEST], *table.body[-_DEEPEST:]}
    marked = {
        column.at
        for column in table.columns
        if 2 * sum(map(marks.is_mark, own := column.body[:SAMPLE])) > len(own) - len(OF_FORKS) + 1
        and any(map(marks.is_mark, own))
        and not (column is table.columns[0] and column.numbers)
    }
    for row in table.body:
        role = DATA
        if row in ends:
            under = [cell for at, cell in row.cells.items() if at in marked]
            label = label_of(row)
            if words.says(label, ("error factor", "ef")):
                role = "error_factor"
            elif _holds_chances(under) or (
                sense.heads_a_chance(label) and len(label) > 3 and _are_numbers(under)
            ):
                role = chances.role_under(label)
        row.settle(row.role or role, row.why)


def _are_numbers(cells: Sequence[Cell]) -> bool:
    return bool(cells) and all(cell.number is not None for cell in cells)


def label_of(row: Line) -> str:
    """Of a row of numbers."""
    texts = (c.text for c in row.cells.values() if c.number is None and not chances.one_in(c))
    return next((text for text in texts if any(map(str.isalpha, text))), "")


def _cells(table: Table, column: Column) -> list[Cell]:
    own = (row.cells.get(column.at) for row in _sample(table))
    return [c for c in own if c and not (marks.is_not_asked(c) or merged.is_ditto(c))]


@once
def _sample(table: Table) -> list[Line]:
    """From all along it, since a late fork is asked in few rows."""
    entries = table.entries
    return (
        entries if len(entries) * len(table.columns) < 500_000 else entries[:: len(entries) // 400]
    )


def _settle_columns(table: Table, names: Names) -> None:
    for column in table.columns:
        if not column.role:
            _settle_column(table, column, names)
    first = table.columns[0]
    if not table.columns_of("sequence") and first.role in ("", "name"):
        first.settle("sequence")
    elif not table.columns_of("sequence"):
        for column in table.columns_of("name")[:1]:
            column.settle("sequence")
    if not table.columns_of("outcome"):
        _seek_outcomes(table)


def _settle_column(table: Table, column: Column, names: Names) -> None:
    cells = _cells(table, column)
    count = sum(map(marks.is_mark, cells))
    role = next(filter(None, (_role_of(cell.text) for cell in reversed(column.heads))), "")
    is_named = any(_names_an_event(cell.text, table, names) for cell in column.heads)
    is_first = column is table.columns[0]
    if not (role or is_named or count) or role in ("sequence", "name"):
        known = sum(listed.names_events(cell.text, names, table.block) for cell in cells[:SAMPLE])
        is_list = 2 * known > len(cells[:SAMPLE]) and not any(
            map(table.columns_of, (*FORKS, "conditions"))
        )
        is_list &= not is_first or any(listed.has_negation(cell.text) for cell in cells)
        role = (
            "conditions" if is_list and (not role or not is_first or role == "sequence") else role
        )
    if role == "sequence" and table.columns_of(role):
        _prefer_ids(table.columns_of(role)[0], column)
    elif role and not table.columns_of(role):
        column.settle(role)
    elif role:
        column.pass_over(f"another column gives the {role}", is_doubtful=role != "name")
    elif _are_results(column, cells, is_named=is_named) and not is_first:
        column.pass_over(COMPUTED)
    elif count == len(cells) > 0 or (not is_first and (is_named or 2 * count >= len(cells) > 0)):
        column.settle(FORK)


def _prefer_ids(first: Column, second: Column) -> None:
    """Of "No." and "Scenario", the second is the name."""
    if second.is_numeric or second.counts_up:
        second.pass_over("another column gives the ids")
    elif first.counts_up and words.stem(key(second.body[0].text if second.body else "")):
        first.pass_over("it only counts the rows")
        second.settle("sequence")
    else:
        second.settle("name")


def _are_results(column: Column, cells: list[Cell], *, is_named: bool) -> bool:
    if not cells or any(cell.number is None and marks.is_mark(cell) for cell in cells):
        return False
    is_headed = any(_RESULT.search(key(cell.text)) for cell in column.heads)
    has_fractions = any(map(_is_fraction, cells))
    return (is_headed and (has_fractions or not is_named)) or (has_fractions and not is_named)


def _seek_outcomes(table: Table) -> None:
    """Under an unknown heading, they are the texts after the forks that several rows share."""
    last = max((c.at for c in table.columns if c.role in (*FORKS, "conditions")), default=0)
    for column in table.columns:
        texts = [cell.text for cell in _cells(table, column)]
        is_free = not (column.role or column.is_numeric or key(column.heading) in words.REMARKS)
        if is_free and column.at > last and 2 * len(texts) > len(_sample(table)):
            is_plain = len(set(texts)) < len(texts) or words.mentions(column.heading, ("outcome",))
            column.settle(
                "outcome", "" if is_plain else "only its place says so", is_doubtful=not is_plain
            )
            return


def _score(table: Table, names: Names) -> float:
    """0 for a table that only happens to have a column of yes and no."""
    forks = [column for column in table.columns if column.role in FORKS]
    lists = table.columns_of("conditions")
    cells = [cell for column in forks for cell in _cells(table, column)[:SAMPLE]]
    purity = sum(map(marks.is_mark, cells)) / len(cells) if cells else float(bool(lists))
    if table.pins.kind or any(column.is_pinned for column in (*forks, *lists)):
        return PINNED + purity if forks or lists else 0
    ids = table.columns_of("sequence")
    is_headed = any(words.says(column.heading, _IDS) for column in table.columns)
    if not is_headed and ids and _is_another_table(table, ids[0]):
        return 0
    named = [c for c in forks if any(_names_an_event(cell.text, table, names) for cell in c.heads)]
    has_negations = any(listed.has_negation(cell.text) for c in lists for cell in c.body[:SAMPLE])
    signs = (
        HEADED * is_headed
        + MENTIONED * any(_role_of(c.heading) for c in table.columns_of("outcome"))
        + MENTIONED * any(row.role in OF_FORKS for row in table.body)
        + SHARED * (len(named) / len(forks) if forks else has_negations)
    )
    is_likely = purity > 0.5 or (is_headed and bool(named))
    return SHARED + ECHOED + signs + HEADED * purity if signs and is_likely else 0


def _is_another_table(table: Table, ids: Column) -> bool:
    if table.is_turned:
        return any(
            table.lexicon.is_field(cell) and len(cell.text) > 2 for cell in ids.body[:SAMPLE]
        )
    return any(words.says(column.heading, _OF_OTHER_TABLES) for column in table.columns[:3])


def _marked(rows: Rows) -> set[int]:
    near = (*rows[1:_DEEPEST], *rows[1:][-_DEEPEST:])
    return {cell.column for row in near for cell in row if marks.is_mark(cell)} - {
        rows[0][0].column
    }


def _joins(upper: Rows, lower: Rows) -> bool:
    """Rows of probabilities belong to the forks next to them, and rows of marks to those above."""

    def are_chances(rows: Rows, forks: set[int]) -> bool:
        numbers = [{c.column for c in row if _is_fraction(c)} for row in rows]
        is_named = any(
            words.mentions(row[0].text, ("event", "initiat", "frequency")) for row in rows
        )
        return (
            len(rows) <= 2
            and not is_named
            and any(2 * len(own & forks) > len(forks) > 0 for own in numbers)
        )

    forks = _marked(upper)
    under = [cell for cell in lower[0] if cell.column in forks]
    goes_on = bool(under) and all(marks.is_mark(c) or marks.is_not_asked(c) for c in under)
    is_below = are_chances(lower[:1], forks) and (
        len(lower) == 1 or sense.heads_a_chance(lower[0][0].text)
    )
    return goes_on or is_below or are_chances(upper, _marked(lower))


SEQUENCES = Kind(
    "sequences",
    (Axis("sequence"),),
    fields=(
        NAME,
        NOTE,
        *(Field(role, holds="anything") for role in (*FORKS, "conditions", "outcome")),
        Field("initiator", holds="anything"),
        Field("frequency"),
    ),
    told_by=("sequence",),
    also_told_by=(("seq",), ("scenario",), ("path",)),
    gives="sequences",
    spare_rows=OF_FORKS,
    has_summaries=False,
    find=_find,
    joins=_joins,
)
