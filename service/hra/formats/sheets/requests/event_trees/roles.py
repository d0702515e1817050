"""The roles in a table of sequences, and the headings that name them."""

import re

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.chances import EFFECTIVENESS, PROBABILITY
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Table

FORK, YES_OCCURS, NO_OCCURS = FORKS = ("fork", "yes_occurs", "no_occurs")
OF_FORKS = (PROBABILITY, EFFECTIVENESS, *chances.MEASURES, "error_factor")
"""The roles of rows that hold a number for each fork."""
COMPUTED = "it holds results of your own, which are computed anew"

SEQUENCE_WORDS = ("sequence", "seq", "seq.", "path", "scenario", "branch")
role_of = Headings(
    sequence=rf"({'|'.join(SEQUENCE_WORDS)})s?\.?( ?(id|no\.?|nr\.?|number|code|#))?|"
    r"id|no\.?|nr\.?|#",
    outcome=r"(final )?(outcome|end[ -]?state|consequence|result|ergebnis|folge|résultat|"
    r"resultado)s?( (class|category))?",
    name=r"((sequence|scenario) )?(name|title|description)",
    note="|".join(words.NOTES),
    conditions=r"when|conditions?",
    frequency=r"(initiator|initiating event|initiating|ie) freq(uency|\.)?",
    initiator=r"initiator|initiating event|ie",
).role_of
RESULT = re.compile(r"\b(prob|freq|chance|likelihood|share|rank|risk|per y|[pf]$)|%")


def is_fraction(cell: Cell) -> bool:
    return (cell.number is not None and 0 < cell.number < 1) or bool(chances.one_in(cell))


def names_an_event(text: str, table: Table, names: Names) -> bool:
    is_plain = role_of(text) or key(text) in words.REMARKS or RESULT.match(key(text))
    parts = (text, text.rstrip("? "), text.partition(":")[0], words.unit(text))
    return not is_plain and any(part and names.is_elsewhere(part, table.block) for part in parts)
