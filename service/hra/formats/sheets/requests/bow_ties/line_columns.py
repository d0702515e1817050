"""The roles of the columns in a table of threats or consequences."""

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
    NO_TICKS,
    SIDES,
    TICKED,
    TICKS,
    is_numeric,
    said_of,
    sample_of,
)
from hra.formats.sheets.requests.bow_ties.value_columns import settle_frequency, settle_severities
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Column, Table


def settle(table: Table, names: Names) -> None:
    said = {column: said_of(table, column) for column in table.columns}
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
