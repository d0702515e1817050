"""The roles of the columns in a table of threats or consequences."""

import re

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.safeguards import chances, sense
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.names import OF_OPTIONS, Names
from hra.formats.sheets.tables.table import Column, Table

THREAT, CONSEQUENCE, LINE = "threat", "consequence", "line"
"""A line's row says which of the two it is."""
BARRIER, RECOVERY, TICKED = BARRIERS = ("barrier", "recovery", "ticked")
"""In a row that has both, a recovery is the consequence's. Ticks stand under a barrier's name."""
OF_BARRIERS = (PROBABILITY, EFFECTIVENESS, "barrier_error_factor")
TICKS = frozenset(("x", "y", "yes", "1", "\u2713", "\u2714", "\u25cf"))
NO_TICKS = frozenset(("n", "no", "0"))
SIDES = dict.fromkeys(
    ("threat", "threats", "t", "cause", "left", "bedrohung", "menace", "amenaza"), THREAT
) | dict.fromkeys(
    ("consequence", "consequences", "c", "right", "folge", "conséquence", "consecuencia"),
    CONSEQUENCE,
)

_ID = r"(id|no\.?|nr\.?|ref\.?|code|number|#)"
_OWN = rf"s?( ({_ID}|name|description|title))?"
_GUARD = r"(barrier|control|safeguard|defen[cs]e|mitigation|ipl|barriere|barrière|barrera)[sn]?"
_BEFORE, _AFTER = (
    r"prevent\w*|proactive|threat|avoidance",
    r"recovery|mitigat\w+|reactive|consequence",
)
HEADINGS = Headings(
    line=r"threat ?(/|or) ?consequence|applies to|line",
    threat=rf"(threat|cause|bedrohung|menace|amenaza){_OWN}",
    consequence=rf"(consequence|outcome|folge|conséquence|consecuencia){_OWN}",
    top=r"top( event)?|loss of control|undesired (event|state)",
    escalation=r"escalations?( factors?)?|degradation factors?",
    control=rf"(escalation|degradation|ef)( factor)? {_GUARD}( ?\d+)?",
    barrier=rf"(\d\w* |first |second |third |existing )?(({_BEFORE}|{_AFTER}) )?{_GUARD}"
    rf"( ?#?\d+| [a-h])?( (id|name|description|in order))?|prevention|recovery( measures?)?( \d+)?",
    error_factor=r"(.* )?(error factor|ef)( ?\d+)?",
    matrix_severity=r"(risk )?matrix( severity| column| class)?|icao( severity)?|severity (letter|in matrix)",
    severity=r"(sira |arms )?(severity|schwere|gravité|gravedad|severidad)( (class|level|category))?",
    given=r"given.*|conditional (probability|chance).*|(p|probability|chance) (given|if) .*",
    frequency=r"((?!.*\b(risk|resid|result|mitigated|comput|top|after))(.* )?)(freq\w*\.?|likelihood|"
    r"occurrences?|how often|häufigkeit|fréquence|frecuencia)\b.*|(threat )?rate( per .*)?|"
    r"((events|times|count|number|probability) )?per .*|(1|one) in\b.*",
    unit=r"(frequency )?(units?|basis|per)",
    order=r"order|position|step|barrier (no\.?|number|order|#)",
    note="|".join(words.NOTES),
    name=r"name|description|title|item|element",
    id=_ID,
)
_COMPUTED = re.compile(
    r"\b(risk|resid|result|mitigated|comput|calc|total|combined|overall|top|after|ratio)"
)
_ABOUT_A_BARRIER = re.compile(r"\b(owner|type|status|category|responsib|source|reference|kind)")
_NOT_IN_PLACE = re.compile(
    r"planned|proposed|missing|inactive|not (in place|implemented)|removed|future"
)
_ONLY_VALUES = "only its values say so"


def settle(table: Table, names: Names) -> None:
    said = {column: _said(table, column) for column in table.columns}
    for column in table.columns:
        if not column.role:
            _by_itself(table, column, said[column], names)
    _settle_ids(table, said)
    _settle_barriers(table, said, names)
    _settle_chances(table, said)
    _settle_frequency(table, said)
    _settle_severities(table)
    _settle_sides(table)


def _said(table: Table, column: Column) -> str:
    """By the lowest heading that says anything. "Name" under "Barrier 1" is a barrier."""
    heads = (merged.shown(table, row, column).text for row in reversed(table.head))
    roles = [role for role in map(HEADINGS.role_of, heads) if role]
    if roles[:1] in (["name"], ["id"]) and roles[1:]:
        return roles[1]
    if re.fullmatch(r"(frequency )?(units?|basis)", words.bare(column.heading)):
        return "unit"
    return roles[0] if roles else ""


def _cells(table: Table, column: Column) -> list[Cell]:
    """Unlike its `body`, with those that are alone in their row."""
    own = (row.cells.get(column.at) for row in table.body[:1000])
    return [cell for cell in own if cell and not cell.is_dash][:SAMPLE]


def _is_numeric(table: Table, column: Column) -> bool:
    cells = _cells(table, column)
    return 2 * sum(c.number is not None or bool(chances.one_in(c)) for c in cells) > len(cells)


def _by_itself(table: Table, column: Column, said: str, names: Names) -> None:
    texts = {key(cell.text) for cell in _cells(table, column)}
    heading = key(merged.heading(table, column))
    is_typed = (
        said not in ("severity", "matrix_severity", BARRIER) and texts and texts <= SIDES.keys()
    )
    if is_typed and (texts != {"c"} or "type" in heading) and not table.columns_of("type"):
        column.settle("type")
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
        if said == "top" and _is_numeric(table, column):
            column.pass_over("it holds results of your own, which are computed anew")
        elif not is_taken or said == "severity":
            column.settle(said)
        else:
            column.pass_over(f'another column gives the "{said}"', is_doubtful=said != "note")
    elif not said and _COMPUTED.search(heading) and _is_numeric(table, column):
        column.pass_over("it holds results of your own, which are computed anew")
    elif any(map(_NOT_IN_PLACE.fullmatch, texts)):
        column.pass_over(
            "some barriers may not be in place, and all were counted", is_doubtful=True
        )


def _settle_ids(table: Table, said: dict[Column, str]) -> None:
    """Of "Threat ID" and "Threat", the first is the id and the second its name."""
    for side, name in ((THREAT, "name"), (CONSEQUENCE, "name"), (LINE, "name")):
        own = [c for c in table.columns if said[c] == side and not c.role and _cells(table, c)]
        if table.columns_of(side) or not own:
            continue
        own.sort(key=lambda column: not re.search(f" {_ID}$", words.bare(column.heading)))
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
    free = [column for column in table.columns if not column.role and _cells(table, column)]
    if not any(map(table.columns_of, (THREAT, CONSEQUENCE, LINE))):
        texts = [c for c in free if said[c] in ("", "id", "name") and not _is_numeric(table, c)]
        for column in texts[:1]:
            column.settle(
                {"threats": THREAT, "consequences": CONSEQUENCE}.get(table.pins.kind or "", LINE)
            )
    is_one_sided = not (table.columns_of(THREAT) and table.columns_of(CONSEQUENCE))
    for before, column in zip(table.columns, table.columns[1:], strict=False):
        is_next = before.role in (THREAT, CONSEQUENCE, LINE, "type")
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


def _settle_barriers(table: Table, said: dict[Column, str], names: Names) -> None:
    for before, column in zip([None, *table.columns], table.columns, strict=False):
        cells, heading = _cells(table, column), key(merged.heading(table, column))
        if column.role or (_is_numeric(table, column) and sense.heads_a_chance(heading)):
            continue
        follows = before is not None and before.role == BARRIER
        if said[column] == BARRIER and not (column.heads and _is_no_name(column.heading)):
            if before and follows and _names_again(before, column):
                column.pass_over("it says more about the barrier before it")
            else:
                column.settle(BARRIER)
        elif not (said[column] or _is_numeric(table, column) or _ABOUT_A_BARRIER.search(heading)):
            known = sum(_names_events(cell, table, names) for cell in cells)
            if (follows and not column.heads) or 2 * known >= len(cells) > 0:
                column.settle(BARRIER)


def _is_no_name(heading: str) -> bool:
    """A lower heading, under "Barrier 1"."""
    name = key(heading)
    return not HEADINGS.role_of(heading) and bool(
        sense.heads_a_chance(name) or _ABOUT_A_BARRIER.search(name)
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


def _settle_chances(table: Table, said: dict[Column, str]) -> None:
    """A barrier's stand right after it, or one for each in their order."""
    barriers = [column for column in table.columns if column.role in (BARRIER, RECOVERY)]
    found = []
    for column in table.columns if barriers else ():
        heading = merged.heading(table, column)
        is_said = sense.of_heading(heading) is not Sense.UNSAID
        is_chance = sense.heads_a_chance(heading) or (is_said and _is_numeric(table, column))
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
            and _cells(table, column)
            and not _is_numeric(table, column)
        ):
            column.pass_over("it holds grades, and no chances")
        elif is_full or is_beside:
            column.settle(role)
        elif _cells(table, column):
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


def _settle_frequency(table: Table, said: dict[Column, str]) -> None:
    free = [column for column in table.columns if not column.role and _cells(table, column)]
    headed = [column for column in free if said[column] == "frequency"]
    headed.sort(
        key=lambda c: (
            not _is_numeric(table, c),
            not re.search(r"per flight\b", key(c.heading)),
            "likelihood" in key(c.heading),
        )
    )
    has_threats = bool(table.columns_of(THREAT) or table.columns_of(LINE))
    for column in headed:
        if not has_threats:
            is_given = "likelihood" in key(column.heading) and max(column.numbers, default=2) < 1
            column.pass_over("a consequence's frequency is computed anew", is_doubtful=is_given)
        elif table.columns_of("frequency"):
            column.pass_over(
                "another column gives the frequency", is_doubtful=_is_rival(table, column)
            )
        else:
            column.settle("frequency")
    numeric = [c for c in free if not (c.role or c.counts_up or said[c]) and _is_numeric(table, c)]
    has_severity = any(table.columns_of("severity")) or any(map(_is_severity, free))
    role = "frequency" if table.columns_of(THREAT) or not has_severity else "given"
    for column in (
        numeric[:1] if not table.columns_of(role) and (has_threats or role == "given") else ()
    ):
        if role == "frequency" or all(0 <= number <= 1 for number in column.numbers):
            is_plain = role == "frequency" and words.says(
                column.heading, ("probability", "threat probability")
            )
            column.settle(role, "" if is_plain else _ONLY_VALUES, is_doubtful=not is_plain)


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


def _is_severity(column: Column) -> bool:
    return bool(column.body) and all(key(cell.text) in SIRA_LIMITS for cell in column.body[:SAMPLE])


def _is_lettered(column: Column) -> bool:
    return bool(column.body) and all(
        re.fullmatch("[A-E]", cell.text) for cell in column.body[:SAMPLE]
    )


def _settle_severities(table: Table) -> None:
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


def _settle_sides(table: Table) -> None:
    """Which ids are whose, and which barriers, where a row has both a threat and a consequence."""
    has = {role: bool(table.columns_of(role)) for role in ("frequency", "severity", "type")}
    for column in (
        table.columns_of(LINE) if not has["type"] and has["frequency"] != has["severity"] else ()
    ):
        column.settle(THREAT if has["frequency"] else CONSEQUENCE)
    threats, consequences = table.columns_of(THREAT), table.columns_of(CONSEQUENCE)
    if not (threats and consequences):
        return
    start, end = threats[0].at, consequences[0].at
    knot = next((column.at for column in table.columns_of("top") if start < column.at < end), end)
    for column in table.columns_of(BARRIER):
        heading = key(merged.heading(table, column))
        is_before, is_after = (re.search(side, heading) for side in (_BEFORE, _AFTER))
        if is_after or (
            not is_before
            and (column.at > knot) == (start < end)
            and (start < end or column.at < start)
        ):
            column.settle(RECOVERY)
