"""Reads a table as records: finds its ids, and which of its columns is which field."""

from collections.abc import Collection, Iterator

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import (
    ECHOED,
    HEADED,
    HINTED,
    MENTIONED,
    PINNED,
    SAMPLE,
    Fit,
    Slot,
    echo,
    weigh,
)
from hra.formats.sheets.tables.kind import Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Column, Line, Table

_WIDEST = 1_100
_IDLE_WORDS = frozenset(
    ("of", "the", "failure", "error", "basic", "known", "prior", "value", "rating")
)
"""They leave a field what it is, where "success" or "lower" would not."""


def fit(table: Table, kind: Kind, names: Names) -> Fit | None:
    if len(table.columns) > _WIDEST or not table.body:
        return None
    pinned: dict[Line, str] = {
        c: c.role for c in table.columns if c.is_pinned and c.role in kind.roles
    }
    found = Fit(table, kind, PINNED * len(pinned), pinned)
    _by_words(found, HEADED)
    if kind.axes and not _find_ids(found, names):
        return None
    _by_words(found, MENTIONED, _told_by_looks(found, names))
    _by_looks(found, names)
    roles = set(found.roles.values())
    if not all(roles.intersection(group) for group in kind.needs):
        return None
    if kind.vocabulary:
        found.score += MENTIONED
        found.is_told = True
    asks_numbers = any(f.holds == "numbers" and f.name in roles for f in kind.fields)
    is_upright = not table.is_turned and table.lexicon.told(table.block.rows[0]) is kind
    if asks_numbers and not (
        is_upright or table.pins.kind or any(c.numbers for c in table.columns)
    ):
        return None  # a glossary
    for column in _free(found):
        if column.is_numeric and not column.counts_up:
            axes = (axis.name for axis in table.lexicon.axes if axis.is_shared)
            is_named = any(names.knows(axis, column.heading, table.block) for axis in axes)
            found.score -= (
                HEADED if is_named else 2 * HINTED * (key(column.heading) not in words.RESULTS)
            )
    found.names |= _listed(found)
    return found


def _listed(found: Fit) -> dict[str, list[str]]:
    """The names that its fields refer to."""
    axes = {field.name: field.lists.name for field in found.kind.fields if field.lists}
    names: dict[str, list[str]] = {}
    for column in found.table.columns:
        if axis := axes.get(found.roles.get(column, "")):
            parts = (
                part for cell in column.body for part in cell.text.replace(",", ";").split(";")
            )
            names.setdefault(axis, []).extend(map(str.strip, parts))
    return names


def _free(found: Fit) -> list[Column]:
    return [c for c in found.table.columns if c not in found.roles and not c.is_pinned]


def _open_fields(found: Fit) -> Iterator[Field]:
    taken = set(found.roles.values())
    return (field for field in found.kind.fields if field.is_repeated or field.name not in taken)


def _find_ids(found: Fit, names: Names) -> bool:
    table, axis = found.table, found.kind.axes[0]

    def support(column: Column) -> float:
        slot = Slot(column, [cell.text for cell in column.body[:SAMPLE]], column.heading)
        own = weigh(slot, axis, table, names)
        if column.is_numeric and (own < MENTIONED or not column.numbers) and not column.is_pinned:
            return -PINNED
        rival = max(weigh(slot, each, table, names) for each in table.lexicon.rivals)
        is_headed = not table.is_turned and words.says(column.heading, axis.words)
        if rival > own and rival >= MENTIONED and not is_headed:
            return own - rival
        return (
            own
            if own >= ECHOED
            else ECHOED * bool(echo(slot, table, names)) or own * axis.may_be_unnamed
        )

    pinned = [column for column in table.columns if found.roles.get(column) == axis.name]
    # Ids may stand under "Name", or under a word that is about the columns beside them.
    spare = [
        c
        for c in table.columns[:2]
        if c in found.roles
        and not c.is_pinned
        and c.body
        and not c.is_numeric
        and (found.roles[c] == "name" or c is table.columns[0])
    ]
    filled = max(len(column.body) for column in table.columns)
    if not (candidates := pinned or [c for c in _free(found) if c.cells][:8] + spare):
        return False
    supports = {column: support(column) for column in candidates}
    ids = max(
        candidates,
        key=lambda c: (
            supports[c] - 2 * ECHOED * (len(c.body) < filled and supports[c] < MENTIONED),
            c not in spare,
        ),
    )
    if supports[ids] < 0:
        return False
    found.roles[ids] = axis.name
    found.names[axis.name] = [cell.text for cell in ids.body]
    found.score += supports[ids]
    found.is_linked = supports[ids] > 0 or found.kind.vocabulary is not None
    found.is_told = found.is_linked and (found.is_told or supports[ids] >= MENTIONED)
    return True


def _told_by_looks(found: Fit, names: Names) -> set[Column]:
    """So that "Rating 3" is one of a run of columns, and not the rating."""
    tests = [
        f.looks for f in found.kind.fields if f.looks and f.is_repeated and f.holds == "numbers"
    ]
    return {c for c in _free(found) for looks in tests if looks(c, found.table, names)}


def _by_words(found: Fit, strength: float, but: Collection[Column] = ()) -> None:
    kind = found.kind
    own = {word for axis in kind.all_axes for word in axis.words}
    for field in _open_fields(found):
        for column in _free(found):
            if strength == HEADED:
                is_said = _is_headed(column, field, own)
            else:
                is_right = field.holds == "anything" or column.is_numeric == (
                    field.holds == "numbers"
                )
                is_said = (
                    is_right
                    and field.name != "note"
                    and words.mentions(column.heading, field.words)
                )
            if not is_said or column in but:
                continue
            found.roles[column] = field.name
            if any(field.name in group for group in kind.needs) and field.name not in (
                "name",
                "note",
            ):
                is_first = list(found.roles.values()).count(field.name) == 1
                found.score += strength * is_first
                found.is_told |= not kind.axes
            else:
                found.score += HINTED / 2
            said = {token for word in field.words for token in word.split()} | own | _IDLE_WORDS
            rest = [t for t in words.tokens(column.heading) if not t.startswith(tuple(said))]
            if strength < HEADED and field.holds == "numbers" and rest:
                found.doubts[column] = "its heading says more than that"
            if not field.is_repeated:
                break


def _is_headed(column: Column, field: Field, axes: set[str]) -> bool:
    for cell in column.heads:
        parts = words.tokens(cell.text)
        if field.is_repeated and parts and parts[0].removesuffix("s") in field.words:
            return True
        if words.says(cell.text, field.words):
            return True
        if len(parts) == 2 and parts[0] in axes and parts[1] in field.words:
            return True
    return False


def _by_looks(found: Fit, names: Names) -> None:
    """Only for what is wanting, or what looks alone can prove."""
    for field in list(_open_fields(found)):
        roles = set(found.roles.values())
        is_wanting = any(
            field.name in g and not roles.intersection(g) - {"name", "note"}
            for g in (*found.kind.needs, found.kind.hopes)
        )
        if field.looks is None or not (is_wanting or field.looks_suffice):
            continue
        alike = [c for c in _free(found) if c.cells and field.looks(c, found.table, names)]
        for column in alike if field.is_repeated else alike[:1]:
            found.roles[column] = field.name
            if not field.looks_suffice:
                found.doubts[column] = "only its values say so"
            elif len(alike) > 1 and not field.is_repeated:
                found.doubts[column] = "another column could be that as well"
        found.score += (ECHOED if field.looks_suffice else HINTED / 2) * bool(alike)
