"""Which columns hold the ids and the names of threats and consequences."""

import re
from itertools import pairwise

from hra.formats.sheets.requests.bow_ties.roles import (
    CONSEQUENCE,
    LINE,
    NUMBERED,
    THREAT,
    is_numeric,
    sample_of,
)
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import Column, Table


def settle_ids(table: Table, said: dict[Column, str]) -> None:
    """Of "Threat ID" and "Threat", the first is the id and the second its name."""
    for side, name in ((THREAT, "name"), (CONSEQUENCE, "name"), (LINE, "name")):
        own = [c for c in table.columns if said[c] == side and not c.role and sample_of(table, c)]
        if table.columns_of(side) or not own:
            continue
        own.sort(key=lambda column: not re.search(f" {NUMBERED}$", words.bare(column.heading)))
        before = [c for c in table.columns if c.at < own[0].at][-1:]
        if (
            not own[1:]
            and before
            and said[before[0]] == "id"
            and _are_codes(table, before[0], own[0])
        ):
            own.insert(0, before[0])
        own[0].settle(side)
        for column in own[1:2]:
            column.settle(
                "consequence_name" if table.columns_of(THREAT) and side == CONSEQUENCE else name
            )
    free = [column for column in table.columns if not column.role and sample_of(table, column)]
    if not any(map(table.columns_of, (THREAT, CONSEQUENCE, LINE))):
        texts = [c for c in free if said[c] in ("", "id", "name") and not is_numeric(table, c)]
        for column in texts[:1]:
            column.settle(
                {"threats": THREAT, "consequences": CONSEQUENCE}.get(table.pins.kind or "", LINE)
            )
    is_one_sided = not (table.columns_of(THREAT) and table.columns_of(CONSEQUENCE))
    for previous, column in pairwise(table.columns):
        is_next = previous.role in (THREAT, CONSEQUENCE, LINE, "type")
        if (
            is_one_sided
            and is_next
            and not (column.role or table.columns_of("name"))
            and said[column] == "name"
        ):
            column.settle("name")


def _are_codes(table: Table, codes: Column, names: Column) -> bool:
    """One for each name. A number for each row would part a threat from its further barriers."""
    pairs = {(table.cell(r, codes).text, table.cell(r, names).text) for r in table.body}
    is_paired = len(pairs) == len({code for code, _ in pairs}) == len({name for _, name in pairs})
    return (
        is_paired
        and all(bool(code) == bool(name) for code, name in pairs)
        and not codes.role
        and not codes.is_numeric
    )
