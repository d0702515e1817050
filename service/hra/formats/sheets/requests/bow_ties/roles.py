"""The roles in a table of threats or consequences, and the headings that name them."""

import re

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.table import Column, Table

THREAT, CONSEQUENCE, LINE = IDS = ("threat", "consequence", "line")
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

NUMBERED = r"(id|no\.?|nr\.?|ref\.?|code|number|#)"
ORDINAL = r"(\d+(st|nd|rd|th|\.)?|first|second|third|fourth|fifth)"
_OWN = rf"s?( ({NUMBERED}|name|description|title))?"
_GUARD = r"(barrier|control|safeguard|defen[cs]e|mitigation|ipl|barriere|barrière|barrera)[sn]?"
BEFORE, AFTER = (
    r"prevent\w*|proactive|threat|avoidance",
    r"recovery|mitigat\w+|reactive|consequence",
)
ESCALATION_CHANCE = "escalation_probability"
_FACTOR = r"(escalation|degradation)( factor)?"
HEADINGS = Headings(
    line=r"threat ?(/|or) ?consequence|applies to|line",
    threat=rf"(threat|cause|bedrohung|menace|amenaza){_OWN}",
    consequence=rf"(consequence|outcome|folge|conséquence|consecuencia){_OWN}",
    top=r"top( event)?|loss of control|undesired (event|state)",
    escalation=r"escalations?( factors?)?|degradation factors?",
    escalation_probability=rf"({_FACTOR}|ef) (probability|chance|likelihood)|"
    rf"(probability|chance|likelihood) of (the )?{_FACTOR}",
    control=rf"(escalation|degradation|ef)( factor)? {_GUARD}( ?\d+)?",
    barrier=rf"({ORDINAL} |existing |current )?(({BEFORE}|{AFTER}) )?{_GUARD}"
    r"( ?#?\d+| [a-h])?( (id|name|description|in order|in place))?|prevention|"
    r"recovery( measures?)?( \d+)?",
    error_factor=r"(.* )?(error factor|ef)( ?\d+)?",
    matrix_severity=r"(risk )?matrix( severity| column| class)?|icao( severity)?|"
    r"severity (letter|in matrix)",
    severity=r"(sira |arms )?(severity|schwere|gravité|gravedad|severidad)"
    r"( (class|level|category))?",
    given=r"given.*|conditional (probability|chance).*|"
    r"(p|probability|chance|likelihood) (given|if) .*",
    frequency=r"(?!.*\b(risk|resid|result|mitigated|comput|top|after))(.* )?"
    r"(freq\w*\.?|likelihood|occurrences?|how often|häufigkeit|fréquence|frecuencia)\b.*|"
    r"(threat )?rate(( per | ?/).*)?|ief|"
    r"((events|times|count|number|probability) )?per .*|(1|one) in\b.*",
    unit=r"(frequency )?(units?|basis|per)",
    order=r"order|position|step|barrier (no\.?|number|order|#)",
    note="|".join(words.NOTES),
    name=r"name|description|title|item|element",
    id=NUMBERED,
)
COMPUTED = re.compile(
    r"\b(risk|resid|result|mitigated|comput|calc|total|combined|overall|top|after|ratio)"
)
_RESULT = re.compile(r"\b(resid|result|mitigated|comput|calc|ratio)|^frequency( per .*)?$")
_LIMIT = re.compile(
    r"(max(\.|imum)? |safety |risk |frequency )?"
    r"(limit|tolerable|tolerability|acceptable|allowable|allowed|target|threshold|objective|tls)"
    r"( (limit|frequency|rate|probability|likelihood|risk|level|of safety))*( ?(per |/).*)?"
)
_LABEL = re.compile(
    r"\b(owner|type|categor|class|responsib|accountab|source|reference|kind|department|hfacs|"
    r"critical|description|document|evidence|(id|ref|no|nr|code|name)\b)"
)
ABOUT_A_BARRIER = re.compile(r"\b(owner|type|status|category|responsib|source|reference|kind)")


def said_of(table: Table, column: Column) -> str:
    """By the lowest heading that says anything. "Name" under "Barrier 1" is a barrier."""
    heads = (merged.shown(table, row, column).text for row in reversed(table.head))
    roles = [role for role in map(HEADINGS.role_of, heads) if role]
    if roles[:1] in (["name"], ["id"]) and roles[1:]:
        return roles[1]
    if re.fullmatch(r"(frequency )?(units?|basis)", words.bare(column.heading)):
        return "unit"
    if re.fullmatch(r"pr? ?\(.+\|.+\)", key(column.heading)):
        return "given"
    return roles[0] if roles else ""


def heads_a_limit(column: Column) -> bool:
    return bool(_LIMIT.fullmatch(words.bare(column.heading)))


def heads_a_label(column: Column) -> bool:
    """Such as an owner or a type. Words only excuse a column: one that none fits is in doubt."""
    heading = key(column.heading)
    return bool(_LABEL.search(heading)) and "status" not in heading


def may_be_an_input(column: Column) -> bool:
    """Whether its numbers could be a consequence's limit, or its chance given the top event."""
    is_small = any(0 < n < 1 for n in column.numbers) or any(map(chances.one_in, column.body))
    return is_small and not _RESULT.search(words.bare(column.heading))


def sample_of(table: Table, column: Column) -> list[Cell]:
    """Unlike its `body`, with those that are alone in their row."""
    own = (row.cells.get(column.at) for row in table.body[:1000])
    return [cell for cell in own if cell and not cell.is_dash][:SAMPLE]


def is_numeric(table: Table, column: Column) -> bool:
    cells = sample_of(table, column)
    return 2 * sum(c.number is not None or bool(chances.one_in(c)) for c in cells) > len(cells)
