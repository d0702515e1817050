"""The roles of the columns in a table of threats or consequences."""

import re
from itertools import pairwise

from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.bow_ties.barrier_columns import (
    settle_barriers,
    settle_chances,
    settle_sides,
)
from hra.formats.sheets.requests.bow_ties.id_columns import settle_ids
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIER,
    COMPUTED,
    CONSEQUENCE,
    ESCALATION_CHANCE,
    NO_TICKS,
    SIDES,
    TICKED,
    TICKS,
    heads_a_limit,
    is_numeric,
    said_of,
    sample_of,
)
from hra.formats.sheets.requests.bow_ties.value_columns import settle_frequency, settle_severities
from hra.formats.sheets.requests.safeguards import sense
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Column, Table


def settle(table: Table, names: Names) -> None:
    said = {column: said_of(table, column) for column in table.columns}
    _settle_limit(table, said)
    _settle_controls(table, said)
    for column in table.columns:
        if not column.role:
            _by_itself(table, column, said[column], names)
    _settle_further_ticks(table, said)
    settle_ids(table, said)
    settle_barriers(table, said, names)
    settle_chances(table, said)
    settle_frequency(table, said)
    settle_severities(table)
    settle_sides(table)


def _settle_limit(table: Table, said: dict[Column, str]) -> None:
    if {"severity", CONSEQUENCE}.isdisjoint(said.values()):
        return
    for before, column in pairwise(table.columns):
        cells = sample_of(table, column)
        is_a_barriers = said[before] == BARRIER and sense.heads_a_chance(column.heading)
        if column.role or is_a_barriers or not heads_a_limit(column):
            continue
        if table.columns_of("limit"):
            column.pass_over("another column gives the limit", is_doubtful=bool(column.numbers))
        elif any(character.isdigit() for cell in cells for character in cell.text):
            column.settle("limit")


def _settle_controls(table: Table, said: dict[Column, str]) -> None:
    """Right after an escalation they are its own, unless the barriers are called controls too."""
    first = next((column for column in table.columns if said[column] == BARRIER), None)
    if first is None or "control" in key(first.heading):
        return
    for before, column in pairwise(table.columns):
        follows = said[before] in ("escalation", ESCALATION_CHANCE, "control")
        if follows and re.fullmatch(r"controls?( ?\d+)?", words.bare(column.heading)):
            said[column] = "control"


def _settle_further_ticks(table: Table, said: dict[Column, str]) -> None:
    """Ticks like the others, under a name that is not known, are refused and not dropped."""
    ticks = {key(c.text) for column in table.columns_of(TICKED) for c in sample_of(table, column)}
    for column in table.columns if ticks else ():
        texts = {key(cell.text) for cell in sample_of(table, column)}
        if not (column.role or said[column]) and texts & TICKS and texts <= ticks:
            column.settle(TICKED)


def _by_itself(table: Table, column: Column, said: str, names: Names) -> None:
    texts = {key(cell.text) for cell in sample_of(table, column)}
    heading = key(merged.heading(table, column))
    is_typed = (
        said not in ("severity", "matrix_severity", BARRIER) and texts and texts <= SIDES.keys()
    )
    if is_typed and (texts != {"c"} or "type" in heading) and not table.columns_of("type"):
        column.settle("type")
    elif not said and texts and all(len(t) < 30 and t.startswith("per ") for t in texts):
        column.settle("unit")
    elif (
        texts & TICKS
        and texts <= TICKS | NO_TICKS
        and not said
        and names.is_elsewhere(column.heading, table.block)
    ):
        column.settle(TICKED)
    elif said in (
        "top",
        "given",
        "unit",
        "order",
        "note",
        "escalation",
        ESCALATION_CHANCE,
        "control",
        "severity",
        "matrix_severity",
    ):
        is_taken = said != "control" and table.columns_of(said)
        if said == "top" and is_numeric(table, column):
            column.pass_over("it holds results of your own, which are computed anew")
        elif not is_taken or said == "severity":
            column.settle(said)
        else:
            column.pass_over(f'another column gives the "{said}"', is_doubtful=said != "note")
    elif not said and COMPUTED.search(heading) and is_numeric(table, column):
        column.pass_over("it holds results of your own, which are computed anew")
