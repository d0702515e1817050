"""Which columns hold barriers, which hold their numbers, and on which side they stand."""

import re

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.bow_ties.roles import (
    ABOUT_A_BARRIER,
    AFTER,
    BARRIER,
    BEFORE,
    CONSEQUENCE,
    HEADINGS,
    LINE,
    OF_BARRIERS,
    RECOVERY,
    THREAT,
    is_numeric,
    sample_of,
)
from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.names import OF_OPTIONS, Names
from hra.formats.sheets.tables.table import Column, Table

_NOT_YET = re.compile(
    r"\b(propos|plann|recommend|additional|further|future|new\b|required|missing)"
)


def settle_barriers(table: Table, said: dict[Column, str], names: Names) -> None:
    for before, column in zip([None, *table.columns], table.columns, strict=False):
        cells, heading = sample_of(table, column), key(merged.heading(table, column))
        if column.role or (is_numeric(table, column) and sense.heads_a_chance(heading)):
            continue
        follows = before is not None and before.role == BARRIER
        if _NOT_YET.search(heading) and said[column] in ("", BARRIER) and cells:
            column.pass_over("what it names may not be in place yet", is_doubtful=True)
        elif said[column] == BARRIER and not (column.heads and _is_no_name(column.heading)):
            if before and follows and _names_again(before, column):
                column.pass_over("it says more about the barrier before it")
            else:
                column.settle(BARRIER)
        elif not (said[column] or is_numeric(table, column) or ABOUT_A_BARRIER.search(heading)):
            known = sum(_names_events(cell, table, names) for cell in cells)
            if (follows and not column.heads) or 2 * known >= len(cells) > 0:
                column.settle(BARRIER)


def _is_no_name(heading: str) -> bool:
    """A lower heading, under "Barrier 1"."""
    name = key(heading)
    return not HEADINGS.role_of(heading) and bool(
        sense.heads_a_chance(name) or ABOUT_A_BARRIER.search(name)
    )


def _names_again(before: Column, column: Column) -> bool:
    ends = [words.tokens(each.heading)[-1:] for each in (before, column)]
    return (
        ends[1] in (("name",), ("description",))
        and ends[0] != ends[1]
        and before.cells.keys()
        >= {at for at, cell in column.cells.items() if cell not in column.heads}
    )


def _names_events(cell: Cell, table: Table, names: Names) -> bool:
    """Its names start rows of other tables, as ids do."""

    def is_id(name: str) -> bool:
        places = names.places.get(key(name), ())
        starts = (b is not table.block and at <= b.first.column + 1 for b, at in places)
        return any(starts) or names.knows(OF_OPTIONS, name, table.block)

    is_severity = key(cell.text) in SIRA_LIMITS
    return not is_severity and (
        is_id(cell.text) or all(map(is_id, names.listed_in(cell)[:20] or [""]))
    )


def settle_chances(table: Table, said: dict[Column, str]) -> None:
    """A barrier's stand right after it, or one for each in their order."""
    barriers = [column for column in table.columns if column.role in (BARRIER, RECOVERY)]
    found = []
    for column in table.columns if barriers else ():
        heading = merged.heading(table, column)
        is_said = sense.of_heading(heading) is not Sense.UNSAID
        is_chance = sense.heads_a_chance(heading) or (is_said and is_numeric(table, column))
        is_free = not column.role and said[column] in ("", BARRIER)
        if is_free and is_chance and (column.at > barriers[0].at or is_said):
            found.append((column, chances.role_under(heading), is_said))
    after = {
        column.at: before for before, column in zip(table.columns, table.columns[1:], strict=False)
    }
    for column, role, is_said in found:
        is_full = sum(own == role for _, own, _ in found) == len(barriers)
        before = after.get(column.at)
        is_beside = before in barriers and (is_said or len(found) > 1)
        if (
            not column.numbers
            and role == EFFECTIVENESS
            and sample_of(table, column)
            and not is_numeric(table, column)
        ):
            column.pass_over("it holds grades, and no chances")
        elif is_full or is_beside:
            column.settle(role)
        elif sample_of(table, column):
            column.pass_over("nothing says which barrier it is about", is_doubtful=True)
    _settle_error_factors(table, said)


def _settle_error_factors(table: Table, said: dict[Column, str]) -> None:
    for before, column in zip(table.columns, table.columns[1:], strict=False):
        if column.role or said[column] != "error_factor":
            continue
        has_own = "frequency" in said.values() and not table.columns_of("error_factor")
        if before.role in OF_BARRIERS:
            column.settle("barrier_error_factor")
        elif has_own or not any(map(table.columns_of, OF_BARRIERS)):
            column.settle("error_factor")


def _pass_over_the_other_side(table: Table) -> None:
    """A recovery that is listed beside a threat does not keep the top event from happening."""
    headings = {c: key(merged.heading(table, c)) for c in table.columns_of(BARRIER)}
    if table.columns_of(THREAT):
        # Many call every barrier a mitigation.
        has_both = any("prevent" in heading for heading in headings.values())
        other = AFTER if has_both else "recovery|reactive"
    elif table.columns_of(CONSEQUENCE):
        other = BEFORE
    else:
        return
    for column, heading in headings.items():
        if re.search(other, heading) and sample_of(table, column):
            column.pass_over("it is headed as the other side of the top event", is_doubtful=True)


def settle_sides(table: Table) -> None:
    """Which ids are whose, and which barriers, where a row has both a threat and a consequence."""
    has = {role: bool(table.columns_of(role)) for role in ("frequency", "severity", "type")}
    for column in (
        table.columns_of(LINE) if not has["type"] and has["frequency"] != has["severity"] else ()
    ):
        column.settle(THREAT if has["frequency"] else CONSEQUENCE)
    threats, consequences = table.columns_of(THREAT), table.columns_of(CONSEQUENCE)
    if not (threats and consequences):
        _pass_over_the_other_side(table)
        return
    if not (has["frequency"] or has["severity"]) and table.columns[0].role == BARRIER:
        return  # a register of barriers
    start, end = threats[0].at, consequences[0].at
    knot = next((column.at for column in table.columns_of("top") if start < column.at < end), end)
    for column in table.columns_of(BARRIER):
        heading = key(merged.heading(table, column))
        is_before, is_after = (re.search(side, heading) for side in (BEFORE, AFTER))
        if is_after or (
            not is_before
            and (column.at > knot) == (start < end)
            and (start < end or column.at < start)
        ):
            column.settle(RECOVERY)
