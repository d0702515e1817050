"""Which columns hold a threat's frequency, and a consequence's severities."""

import re

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIER,
    CONSEQUENCE,
    LINE,
    THREAT,
    is_numeric,
    may_be_an_input,
    sample_of,
)
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.table import PASSED_OVER, Column, Table

_ONLY_VALUES = "only its values say so"
_MAY_BE_AN_INPUT = 'it may be a "limit", or the chance "given" the top event'


def settle_frequency(table: Table, said: dict[Column, str]) -> None:
    free = [column for column in table.columns if not column.role and sample_of(table, column)]
    headed = [column for column in free if said[column] == "frequency"]
    headed.sort(
        key=lambda c: (
            not is_numeric(table, c),
            not re.search(r"per flight\b", key(c.heading)),
            "likelihood" in key(c.heading),
        )
    )
    has_threats = bool(table.columns_of(THREAT) or table.columns_of(LINE))
    for column in headed:
        if not has_threats:
            column.pass_over("a consequence's frequency is computed anew")
        elif table.columns_of("frequency"):
            column.pass_over(
                "another column gives the frequency", is_doubtful=_is_rival(table, column)
            )
        else:
            column.settle("frequency")
    numeric = [c for c in free if not (c.role or c.counts_up or said[c]) and is_numeric(table, c)]
    has_severity = any(table.columns_of("severity")) or any(map(_is_severity, free))
    if has_severity and not table.columns_of(THREAT):
        # Guessed to be "given", it could only lower the risk.
        for column in filter(may_be_an_input, numeric):
            column.pass_over(_MAY_BE_AN_INPUT, is_doubtful=True)
    elif numeric and has_threats and not table.columns_of("frequency"):
        is_plain = words.says(numeric[0].heading, ("probability", "threat probability"))
        numeric[0].settle("frequency", "" if is_plain else _ONLY_VALUES, is_doubtful=not is_plain)


def _is_rival(table: Table, column: Column) -> bool:
    """It is not the same in another unit, a grade, or a result after the barriers."""
    (first, *_), barriers = table.columns_of("frequency"), table.columns_of(BARRIER)
    ratios = [b / a for a, b in zip(first.numbers, column.numbers, strict=False) if a]
    is_copy = (
        bool(ratios)
        and max(ratios) <= 1.05 * min(ratios)
        and words.unit(column.heading) != words.unit(first.heading)
    )
    is_grade = not any(number % 1 for number in column.numbers)
    return not (is_copy or is_grade or (barriers and first.at < barriers[-1].at < column.at))


def _is_of_a_harm(table: Table, column: Column) -> bool:
    """Where a row has a threat too, what stands on the threat's side is not."""
    threats, consequences = table.columns_of(THREAT), table.columns_of(CONSEQUENCE)
    is_near = not (threats and consequences) or (
        (column.at > consequences[0].at) == (consequences[0].at > threats[0].at)
    )
    return is_near and may_be_an_input(column)


def _is_severity(column: Column) -> bool:
    return bool(column.body) and all(key(cell.text) in SIRA_LIMITS for cell in column.body[:SAMPLE])


def _is_lettered(column: Column) -> bool:
    return bool(column.body) and all(
        re.fullmatch("[A-E]", cell.text) for cell in column.body[:SAMPLE]
    )


def settle_severities(table: Table) -> None:
    for column in table.columns if table.columns_of("severity") else ():
        if column.role == PASSED_OVER and not column.is_doubtful and _is_of_a_harm(table, column):
            column.doubt(_MAY_BE_AN_INPUT)
    free = [column for column in table.columns if not column.role]
    for column in [] if table.columns_of("severity") else list(filter(_is_severity, free))[:1]:
        column.settle("severity")
    own = sorted(
        table.columns_of("severity"),
        key=lambda c: (not c.is_pinned, not _is_severity(c), _is_lettered(c)),
    )
    for column in own[1:]:
        if _is_lettered(column) and not table.columns_of("matrix_severity"):
            column.settle("matrix_severity")
        else:
            column.pass_over("another column gives the severity", is_doubtful=True)
    for column in filter(
        _is_lettered, free if own and not table.columns_of("matrix_severity") else ()
    ):
        column.pass_over("it may be the matrix severity", is_doubtful=True)
